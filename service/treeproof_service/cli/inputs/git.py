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
    """The sentences of a corpus that differ from those in a commit.

    A sentence that has only moved, within its file or to another, does not count as edited.
    """

    def __init__(self, ref: str, corpus: FileCorpus) -> None:
        self._corpus = corpus
        # The names of the input files that differ from the commit's.
        self._changed_files: set[str] = set()
        # The checksums of the sentences that the changed and deleted files had in the commit.
        self._old_checksums: set[str] = set()
        for root, inputs in _by_repository(corpus.inputs).items():
            self._compare(root, _commit(root, ref), inputs)

    def includes_file(self, name: str | None) -> bool:
        return name in self._changed_files

    def edited_copy(self, finding: Finding) -> Finding | Copy | None:
        """Return the finding if its sentence was edited, or else its first copy that was."""
        places: Iterator[Finding | Copy] = iter([finding, *finding.copies])
        return next(
            (
                place
                for place in places
                if place.file in self._changed_files and place.checksum not in self._old_checksums
            ),
            None,
        )

    def _compare(self, root: Path, commit: str, inputs: dict[str, str]) -> None:
        tracked = _names(_git(root, "ls-tree", "-rz", "--name-only", commit))
        changed = _names(_git(root, "diff", "-z", "--name-only", "--no-renames", commit, "--"))
        self._changed_files |= {
            n for path, n in inputs.items() if path in changed or path not in tracked
        }
        longest = self._corpus.config.max_sentence_words
        for path in changed & tracked:
            if path in inputs or (is_conll(path) and not (root / path).exists()):
                content = io.BytesIO(_git(root, "cat-file", "--filters", f"{commit}:{path}"))
                with suppress(InputError):  # If it was unreadable, all its sentences are new.
                    for batch in read(unpack(content), path, self._corpus.encoding, longest):
                        self._old_checksums.update(map(checksum, batch.sentences))


def _by_repository(inputs: Sequence[InputFile]) -> dict[Path, dict[str, str]]:
    """Group the inputs by repository, as {root: {path within the repository: input's name}}."""
    roots: dict[Path, Path] = {}
    found: defaultdict[Path, dict[str, str]] = defaultdict(dict)
    for source in inputs:
        if not source.path or not source.can_be_reread:
            raise InputError("--changed-since needs files in a git repository.", file=source.name)
        path = source.path.resolve()
        if path.parent not in roots:
            root = _git(path.parent, "rev-parse", "--show-toplevel").removesuffix(b"\n")
            roots[path.parent] = Path(os.fsdecode(root)).resolve()
        found[roots[path.parent]][path.relative_to(roots[path.parent]).as_posix()] = source.name
    return found


def _commit(root: Path, ref: str) -> str:
    try:
        found = _git(root, "rev-parse", "--verify", "--end-of-options", f"{ref}^{{commit}}")
    except InputError:
        raise InputError(
            f"git knows no commit {quote(ref)} in {root}. In a shallow clone, fetch it first: "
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
