import os
import platform
import subprocess
import sys

import pytest


@pytest.mark.skipif(platform.machine() != "x86_64", reason="These are levels of x86.")
@pytest.mark.parametrize(("level", "columns"), [("x86-64-v3", 16), ("x86-64-v4", 32)])
def test_the_image_s_level_of_processor_chooses_the_tile(level, columns):
    code = "from treeproof.methods.contrast import matmul; print(matmul._TILE_COLUMNS)"
    environment = os.environ | {"NUMBA_CPU_NAME": level, "NUMBA_CPU_FEATURES": ""}
    assert int(subprocess.check_output([sys.executable, "-c", code], env=environment)) == columns
