import os
import subprocess
import sys

import pytest

from tests.support.trees import ROOT

SKIPPED = {
    "in a fixture": "@pytest.fixture\ndef data(): pytest.skip('No data.')\ndef test(data): pass",
    "by a mark": "@pytest.mark.skip('No data.')\ndef test(): pass",
    "as a module": "pytest.skip('No data.', allow_module_level=True)",
}


@pytest.mark.parametrize("source", SKIPPED.values(), ids=SKIPPED)
def test_a_skipped_test_fails_the_run_on_request(source, tmp_path):
    (tmp_path / "test_skipped.py").write_text(f"import pytest\n{source}")
    (tmp_path / "test_other.py").write_text("def test(): pass")

    def run(*options):
        command = [sys.executable, "-m", "pytest", "-c", "pyproject.toml", tmp_path, *options]
        plain = {"PYTEST_ADDOPTS": "-p no:cacheprovider", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
        return subprocess.run(command, cwd=ROOT, env=os.environ | plain, capture_output=True)

    assert run().returncode == 0
    strict = run("--fail-on-skip")
    assert strict.returncode != 0
    assert b"--fail-on-skip: Skipped: No data." in strict.stdout
