#!/bin/sh
# Installs a Redis server unless one of version 6.2 or later is on PATH.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }

is_recent() { has "$1" && ! "$1" --version | grep -Eq ' v=([0-5]|6\.[01])\.'; }
has_redis() { if has redis-server; then is_recent redis-server; else is_recent valkey-server; fi; }

from_conda() {
    has "$1" || return 1
    echo "No recent Redis on PATH: installing redis-server from conda-forge into .redis/"
    "$1" create --yes --quiet --prefix "$PWD/.redis" --override-channels --channel conda-forge \
        redis-server >/dev/null && ln -sf "$PWD/.redis/bin/redis-server" .venv/bin/redis-server
}

from_debian() {
    has apt-get || return 1
    sudo=""
    [ "$(id -u)" = 0 ] || sudo="sudo"
    echo "No recent Redis on PATH: installing redis-server from Debian's packages${sudo:+, with sudo}"
    $sudo apt-get update -qq && $sudo apt-get install -y -qq redis-server >/dev/null
}

from_homebrew() {
    has brew || return 1
    echo "No recent Redis on PATH: installing redis from Homebrew"
    brew install redis
}

# conda-forge comes first: it needs no root and starts no system service.
has_redis || from_conda micromamba || from_conda mamba || from_conda conda || from_homebrew ||
    from_debian || true
hash -r
has_redis || {
    echo "Could not install Redis 6.2 or later. Put redis-server or valkey-server on PATH and try again." >&2
    exit 1
}
