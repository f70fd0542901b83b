#!/bin/sh
# Makes .venv/stanza: all of .venv, and Stanza on top. In .venv itself, spaCy would load PyTorch too.
set -eu
cd "$(dirname "$0")/.."

packages='import sysconfig; print(sysconfig.get_path("purelib"))'
.venv/bin/python -m venv --without-pip .venv/stanza
echo "import site; site.addsitedir('''$(.venv/bin/python -c "$packages")''')" \
    > "$(.venv/stanza/bin/python -c "$packages")/treeproof.pth"
.venv/stanza/bin/python -m pip install --quiet --requirement tests/integrations/requirements.txt || {
    echo "If pip finds no torch +cpu, name PyTorch's index of CPU builds in PIP_EXTRA_INDEX_URL." >&2
    exit 1
}
