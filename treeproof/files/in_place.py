"""Changing several of the user's files: either all of them, or none."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from treeproof.errors import InputError, Remark
from treeproof.files.drafts import Draft, remove_stale_drafts
from treeproof.files.signals import uninterrupted


class Edit(NamedTuple):
    path: Path
    before: bytes
    after: bytes


def clean_up_after_edits(files: Iterable[Path]) -> list[Remark]:
    """Call this before the files are read, since a run that was killed may have left one torn."""
    real = {path.resolve() for path in files}
    return remove_stale_drafts(real, "It may have changed only some of its files.")


@contextmanager
def replacing(edits: Sequence[Edit]) -> Iterator[None]:
    """Make the edits. Once the first is made, no signal interrupts them or the block."""
    drafts = [Draft(edit.path) for edit in edits]
    with ExitStack() as stack:
        stack.callback(_discard, drafts)
        try:
            for draft, edit in zip(drafts, edits, strict=True):
                _fill(draft, edit.after)
            for path, before, _ in edits:
                if path.read_bytes() != before:
                    raise InputError("It was saved meanwhile.", file=str(path))
            stack.enter_context(uninterrupted())
        except BaseException as error:
            error.add_note("No file was changed.")
            raise
        _install(drafts, edits)
        yield


def _install(drafts: Sequence[Draft], edits: Sequence[Edit]) -> None:
    for number, draft in enumerate(drafts):
        try:
            draft.install()
        except OSError as error:
            _discard(drafts)
            error.add_note(_restore(edits[: number + 1]))
            raise


def _restore(edits: Sequence[Edit]) -> str:
    """Put the old texts back, and say how that went."""
    changed = []
    for path, before, _ in edits:
        try:
            if path.read_bytes() != before:
                _fill(draft := Draft(path), before)
                draft.install()
        except (InputError, OSError):
            changed.append(str(path))
    if changed:
        return f"These files were changed, and could not be restored: {', '.join(changed)}."
    return "No file was changed."


def _fill(draft: Draft, content: bytes) -> None:
    with draft.open() as stream:
        stream.write(content)


def _discard(drafts: Sequence[Draft]) -> None:
    with uninterrupted():
        for draft in drafts:
            draft.discard()
