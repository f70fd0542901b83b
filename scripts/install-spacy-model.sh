#!/bin/sh
# Makes spaCy's small English model importable in .venv. It is not on PyPI, but on conda-forge.
set -eu
cd "$(dirname "$0")/.."

python=.venv/bin/python
model=en_core_web_sm

has_model() {
    $python -c "import importlib.util, sys; sys.exit(not importlib.util.find_spec('$model'))"
}

has_model && exit
for conda in micromamba mamba conda ""; do
    command -v "$conda" >/dev/null 2>&1 && break
done
if [ -z "$conda" ]; then
    echo "No micromamba, mamba or conda on PATH: the tests that need $model will be skipped." >&2
    echo "To have them run: $python -m spacy download $model" >&2
    exit
fi

echo "Installing $model from conda-forge into .venv"
prefix="$(mktemp -d)"
trap 'rm -rf "$prefix"' EXIT
"$conda" create --yes --quiet --no-deps --prefix "$prefix/env" --override-channels \
    --channel conda-forge "spacy-model-$model=3.8" >/dev/null
packages="$($python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')"
# The package and its .dist-info, by which spaCy knows it.
find "$prefix/env" -type d -name "$model*" -prune -exec cp -RL {} "$packages" \;
has_model
