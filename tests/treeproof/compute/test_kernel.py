import shutil
import subprocess
import sys

from tests.support.trees import ROOT

SOURCE = """
from {module} import {name}
from treeproof.compute.kernel import kernel

@kernel
def total(pair):
    return pair.left + pair.right

print(total({name}(1, 2)), sum(total.stats.cache_hits.values()))
"""


def test_a_kernel_is_cached_and_compiled_again_when_a_type_has_moved(tmp_path):
    def install(module, name):
        for old in tmp_path.glob("*.py"):
            old.unlink()
        pair = f"from collections import namedtuple\n{name} = namedtuple('{name}', 'left right')"
        (tmp_path / f"{module}.py").write_text(pair)
        (tmp_path / "kernels.py").write_text(SOURCE.format(module=module, name=name))

    def result_and_hits():
        command = [sys.executable, "-B", "-c", "import kernels"]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    install("before", "Pair")
    assert [result_and_hits(), result_and_hits()] == [["3", "0"], ["3", "1"]]
    install("after", "Pair")
    assert result_and_hits() == ["3", "0"]
    install("after", "Couple")
    assert [result_and_hits(), result_and_hits()] == [["3", "0"], ["3", "1"]]


def test_a_kernel_is_compiled_again_when_a_helper_in_another_file_has_changed(tmp_path):
    (package := tmp_path / "treeproof").mkdir()
    shutil.copy(ROOT / "treeproof/version.py", package)
    (package / "compute").mkdir()
    (package / "__init__.py").touch()
    shutil.copy(ROOT / "treeproof/compute/kernel.py", package / "compute")
    start = "from treeproof.compute.kernel import kernel, leaf\n"
    caller = "from treeproof.helper import step\nprint(kernel(lambda x: step(x))(1))"
    (package / "caller.py").write_text(start + caller)
    for size in 1, 5:
        (package / "helper.py").write_text(f"{start}step = leaf(lambda x: x + {size})")
        command = [sys.executable, "-B", "-c", "import treeproof.caller"]
        assert int(subprocess.check_output(command, cwd=tmp_path)) == 1 + size
