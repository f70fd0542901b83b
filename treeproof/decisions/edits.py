"""What some decisions would change in the files of a treebank."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from treeproof.decisions.apply import DecisionApplier, Outcome
from treeproof.decisions.selection import ChosenDecisions
from treeproof.files.in_place import Edit
from treeproof.formats.conll.corrections import Validator
from treeproof.formats.diffs import unified_diff


def edits_for(
    files: Mapping[str, Path],
    chosen: ChosenDecisions,
    validator: Validator | None,
    encoding: str | None,
    longest_sentence: int,
) -> tuple[list[Edit], Outcome]:
    """`files` are by the names that the user gave. A file with two names is edited once."""
    applier, seen, edits = DecisionApplier(chosen, validator, [*files]), set(), []
    for name, path in files.items():
        if (inode := ((found := path.stat()).st_dev, found.st_ino)) in seen:
            continue
        seen.add(inode)
        before = path.read_bytes()
        if (after := applier.to_file(before, name, encoding, longest_sentence)) != before:
            edits.append(Edit(path.resolve(), before, after))
    return edits, applier.outcome()


def as_diff(edits: Iterable[Edit]) -> Iterator[bytes]:
    for path, before, after in edits:
        yield from unified_diff(os.path.relpath(path), before, after)
