#!/bin/sh
# numba reads its compiled kernels only from a folder that it may write to.
set -eu
mkdir -p "$NUMBA_CACHE_DIR"
cp -R "$(dirname "$0")/kernels/." "$NUMBA_CACHE_DIR"
exec treeproof "$@"
