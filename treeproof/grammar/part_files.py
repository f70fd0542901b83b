"""A grammar as one file for each part, and a small index file that lists their checksums.

Redis and the caches keep grammars in this form. Versions that have a part in common share its file.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from treeproof.errors import LaterFormatError
from treeproof.formats import container
from treeproof.formats.container import PackedFile, Unpacked
from treeproof.grammar.version import GrammarVersion

# Of the index. In format 1 there was none: one file held the whole grammar, as an export does.
FORMAT = 2
_CHECKSUM = re.compile(r"[0-9a-f]{64}").fullmatch


class PartFiles(NamedTuple):
    index_file: PackedFile
    parts: list[PackedFile]


def split(grammar: GrammarVersion) -> PartFiles:
    files = {name: PackedFile(p.description, p.arrays) for name, p in grammar.parts.items()}
    checksums = {name: file.checksum for name, file in files.items()}
    index = PackedFile({"format": FORMAT, **grammar.describe(), "parts": checksums}, {})
    return PartFiles(index, [*files.values()])


def assemble(index: Unpacked, open_part: Callable[[str], Unpacked]) -> GrammarVersion:
    """Open a grammar from its index. `open_part` is given the checksum of each part."""
    header, arrays = index
    with container.checking():
        if "format" not in header:
            return GrammarVersion.from_one_file(header, arrays)
        if header["format"] > FORMAT:
            raise LaterFormatError("The grammar was stored by a later treeproof. Upgrade this one.")
        if not all(map(_CHECKSUM, header["parts"].values())):
            raise ValueError("a part has no checksum")
    parts = {name: open_part(checksum) for name, checksum in header["parts"].items()}
    with container.checking():
        return GrammarVersion.from_parts(header, parts)
