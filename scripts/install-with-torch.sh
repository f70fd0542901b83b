#!/bin/sh
# Makes the environment $1: all of .venv, and the requirements in the file $2 on top.
# In .venv itself, PyTorch would be loaded by spaCy, and would hide what works only with it.
set -eu
cd "$(dirname "$0")/.."

packages='import sysconfig; print(sysconfig.get_path("purelib"))'
.venv/bin/python -m venv --without-pip "$1"
echo "import site; site.addsitedir('''$(.venv/bin/python -c "$packages")''')" \
    > "$("$1/bin/python" -c "$packages")/treeproof.pth"
"$1/bin/python" -m pip install --quiet --requirement "$2" || {
    echo "If pip finds no torch +cpu, name PyTorch's index of CPU builds in PIP_EXTRA_INDEX_URL." >&2
    exit 1
}
