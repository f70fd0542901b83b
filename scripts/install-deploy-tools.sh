#!/bin/sh
# Installs what `make test-deploy` runs, into .venv.
set -eu
cd "$(dirname "$0")/.."

for conda in micromamba mamba conda ""; do
    command -v "$conda" >/dev/null 2>&1 && break
done
if [ -z "$conda" ]; then
    echo "The tests of deploy/ take their tools from conda-forge. Put micromamba on PATH." >&2
    exit 1
fi
rm -rf .venv/deploy
"$conda" create --yes --quiet --prefix "$PWD/.venv/deploy" --override-channels \
    --channel conda-forge bubblewrap docker-compose kustomize nginx >/dev/null
.venv/bin/pip install --quiet dockerfile-parse==2.0.1 kubernetes-validate==1.37.0
