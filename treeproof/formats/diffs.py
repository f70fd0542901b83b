"""A unified diff of a file in which lines were changed, and none added or removed.

difflib would search for matching lines, which we already know, and take minutes over a large
treebank.
"""

import io
import os
from collections.abc import Iterator

_CONTEXT = 3
_NO_NEWLINE = b"\n\\ No newline at end of file\n"


def unified_diff(name: str, before: bytes, after: bytes) -> Iterator[bytes]:
    """Yield a diff that `git apply` and `patch -p1` can read."""
    old, new = io.BytesIO(before).readlines(), io.BytesIO(after).readlines()
    path = os.fsencode(name) + b"\t" * (" " in name)
    yield b"--- a/%b\n+++ b/%b\n" % (path, path)
    if len(old) != len(new):  # In UTF-16, a letter may hold the byte of a line feed.
        yield b"@@ -1,%d +1,%d @@\n" % (len(old), len(new))
        yield from [*(_line(b"-", line) for line in old), *(_line(b"+", line) for line in new)]
        return
    for start, end in _hunks([n for n in range(len(old)) if old[n] != new[n]], len(old)):
        yield b"@@ -%d,%d +%d,%d @@\n" % ((start + 1, end - start) * 2)
        for was, now in zip(old[start:end], new[start:end], strict=True):
            yield _line(b" ", was) if was == now else _line(b"-", was) + _line(b"+", now)


def _hunks(changed: list[int], lines: int) -> list[tuple[int, int]]:
    hunks: list[tuple[int, int]] = []
    for line in changed:
        start = hunks.pop()[0] if hunks and line - _CONTEXT <= hunks[-1][1] else line - _CONTEXT
        hunks.append((max(0, start), min(lines, line + _CONTEXT + 1)))
    return hunks


def _line(sign: bytes, line: bytes) -> bytes:
    return sign + line + (b"" if line.endswith(b"\n") else _NO_NEWLINE)
