"""Checks on the folder of the embedded Redis, for the faults about which Redis says too little."""

import re
import shutil
import subprocess
from pathlib import Path

from treeproof_store.errors import DISK_FULL, StoreError

# A write that fails frees what it had taken, and Redis writes up to a chunk at a time.
_FULL_BYTES = 4 << 20
# Redis 7 and later keep their data in these files, which a manifest lists.
_DATA_FOLDER, _MANIFEST = "appendonlydir", "appendonly.aof.manifest"
_DATA_FILE = re.compile(r"appendonly\.aof\.(?P<number>[0-9]+)\.(?P<kind>base|incr)\.(aof|rdb)")


def require_room(folder: Path) -> None:
    """Call this after a failure, to name a full disk as its cause."""
    existing = next(each for each in (folder, *folder.resolve().parents) if each.exists())
    if shutil.disk_usage(existing).free < _FULL_BYTES:
        raise StoreError(DISK_FULL.format(folder))


def require_readable(folder: Path, server: str) -> None:
    """Refuse the data if the program `server` would overlook it, and start with an empty store."""
    data = folder / _DATA_FOLDER
    files = [
        found
        for path in sorted(data.glob("*"))
        if (found := _DATA_FILE.fullmatch(path.name)) and path.stat().st_size
    ]
    if not files:
        return
    if not (data / _MANIFEST).exists():
        in_order = sorted(files, key=lambda each: (each["kind"], int(each["number"])))
        lines = (f"    file {f[0]} seq {f['number']} type {f['kind'][0]}\n" for f in in_order)
        raise StoreError(
            f"The store's list of its files, {data / _MANIFEST}, is missing. Redis would start "
            f"empty without it. Restore it from a backup, or write it with these lines:\n\n"
            f"{''.join(lines)}"
        )
    version = subprocess.run([server, "--version"], capture_output=True, text=True).stdout
    if re.search(r" v=[0-6]\.", version):
        raise StoreError(
            f"The store in {folder} was written by Redis 7 or later, and {server} is too old to "
            "read it. Install a newer one."
        )
