#!/bin/sh
# Installs a Redis server unless one is on PATH.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }

from_conda() {
    has "$1" || return 1
    echo "No Redis on PATH: installing redis-server from conda-forge into .redis/"
    "$1" create --yes --quiet --prefix "$PWD/.redis" --override-channels --channel conda-forge \
        redis-server >/dev/null && ln -sf "$PWD/.redis/bin/redis-server" .venv/bin/redis-server
}

from_debian() {
    has apt-get || return 1
    sudo=""
    [ "$(id -u)" = 0 ] || sudo="sudo"
    echo "No Redis on PATH: installing redis-server from Debian's packages${sudo:+, with sudo}"
    $sudo apt-get update -qq && $sudo apt-get install -y -qq redis-server >/dev/null
}

from_homebrew() {
    has brew || return 1
    echo "No Redis on PATH: installing redis from Homebrew"
    brew install redis
}

# conda-forge comes first: it needs no root and starts no system service.
has redis-server || has valkey-server ||
    from_conda micromamba || from_conda mamba || from_conda conda || from_homebrew || from_debian || {
    echo "Could not install Redis. Put redis-server or valkey-server on PATH and try again." >&2
    exit 1
}
