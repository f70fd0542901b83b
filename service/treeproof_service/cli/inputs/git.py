"""Asking git which sentences have been edited since a commit."""

import io
import os
import subprocess
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from treeproof.audit.findings import Copy, Finding, checksum
from treeproof.errors import InputError, quote
from treeproof.formats.conll.reader import read
from treeproof.formats.decoding import unpack
from treeproof.formats.folders import is_conll
from treeproof_service.cli.inputs.corpus import FileCorpus
from treeproof_service.cli.inputs.files import InputFile


class Edits:
    """A sentence that has only moved, within its file or to another, is not edited."""

    def __init__(self, ref: str, reading: FileCorpus) -> None:
        self._reading = reading
        # The names of the inputs that differ from the commit's, and the checksums they held then.
        self._files: set[str] = set()
        self._before: set[str] = set()
        for top, inputs in _by_repository(reading.inputs).items():
            self._compare(top, _commit(top, ref), inputs)

    def includes_file(self, name: str | None) -> bool:
        return name in self._files

    def edited_copy(self, finding: Finding) -> Finding | Copy | None:
        places: Iterator[Finding | Copy] = iter([finding, *finding.copies])
        return next(
            (
                place
                for place in places
                if place.file in self._files and place.checksum not in self._before
            ),
            None,
        )

    def _compare(self, top: Path, commit: str, inputs: dict[str, str]) -> None:
        tracked = _names(_git(top, "ls-tree", "-rz", "--name-only", commit))
        changed = _names(_git(top, "diff", "-z", "--name-only", "--no-renames", commit, "--"))
        self._files |= {n for path, n in inputs.items() if path in changed or path not in tracked}
        longest = self._reading.config.max_sentence_words
        for path in changed & tracked:
            if path in inputs or (is_conll(path) and not (top / path).exists()):
                content = io.BytesIO(_git(top, "cat-file", "--filters", f"{commit}:{path}"))
                with suppress(InputError):  # Then all that it holds now is new.
                    for batch in read(unpack(content), path, self._reading.encoding, longest):
                        self._before.update(map(checksum, batch.sentences))


def _by_repository(inputs: Sequence[InputFile]) -> dict[Path, dict[str, str]]:
    """For each, the inputs' names by their paths in it."""
    tops: dict[Path, Path] = {}
    found: defaultdict[Path, dict[str, str]] = defaultdict(dict)
    for source in inputs:
        if not source.path or not source.can_be_reread:
            raise InputError("--changed-since needs files in a git repository.", file=source.name)
        path = source.path.resolve()
        if path.parent not in tops:
            top = _git(path.parent, "rev-parse", "--show-toplevel").removesuffix(b"\n")
            tops[path.parent] = Path(os.fsdecode(top)).resolve()
        found[tops[path.parent]][path.relative_to(tops[path.parent]).as_posix()] = source.name
    return found


def _commit(top: Path, ref: str) -> str:
    try:
        found = _git(top, "rev-parse", "--verify", "--end-of-options", f"{ref}^{{commit}}")
    except InputError:
        raise InputError(
            f"git knows no commit {quote(ref)} in {top}. In a shallow clone, fetch it first: "
            "actions/checkout takes `fetch-depth: 0`."
        ) from None
    return found.decode().strip()


def _git(folder: Path, *arguments: str) -> bytes:
    try:
        run = subprocess.run(["git", *arguments], cwd=folder, capture_output=True)
    except FileNotFoundError:
        raise InputError("--changed-since needs git on PATH.") from None
    if run.returncode:
        cause = run.stderr.decode(errors="replace").strip().partition("\n")[0]
        raise InputError(
            f"--changed-since needs a git repository. git says: {cause}", file=str(folder)
        )
    return run.stdout


def _names(listing: bytes) -> set[str]:
    return {os.fsdecode(name) for name in listing.split(b"\0") if name}
