"""Asking git which sentences have been edited since a commit."""

import io
import os
import subprocess
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from msgspec import structs

from treeproof.audit.edits import Edit
from treeproof.audit.findings import Copy, Finding, checksum
from treeproof.audit.rules.chosen import ChosenRules
from treeproof.errors import InputError, quote
from treeproof.formats.conll.reader import read
from treeproof.formats.conll.sentence import Sentence
from treeproof.formats.decoding import unpack
from treeproof.formats.folders import is_conll
from treeproof.trees.scheme import chosen_depth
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
        # Those sentences, by their words and by their ids.
        self._old: defaultdict[object, list[Sentence]] = defaultdict(list)
        for root, inputs in _by_repository(corpus.inputs).items():
            self._compare(root, _commit(root, ref), inputs)

    def includes_file(self, name: str | None) -> bool:
        return name in self._changed_files

    def brought(
        self, findings: Iterable[Finding], rules: ChosenRules | None, label_depth: str
    ) -> Iterator[Finding]:
        """Yield the findings that the edits brought, each moved to the copy that was edited."""
        changed = [each for each in self._corpus.inputs if each.name in self._changed_files]
        batches = replace(self._corpus, inputs=changed).quiet_batches() if changed else ()
        edited = {(batch.file, checksum(s)): s for batch in batches for s in batch.sentences}
        depth = chosen_depth(label_depth, edited.values())
        for finding in findings:
            places = [Copy(finding.file, finding.line, finding.sent_id, finding.checksum)]
            places += finding.copies
            for place in places:
                new = edited.get((place.file, place.checksum))
                if new and place.checksum not in self._old_checksums:
                    edits = (Edit(old, new, depth) for old in self._versions(new))
                    if all(edit.brought(finding, rules) for edit in edits):
                        others = tuple(each for each in places if each is not place)
                        yield structs.replace(finding, **structs.asdict(place), copies=others)
                    break

    def _versions(self, new: Sentence) -> list[Sentence]:
        """Return what the sentence may have been in the commit. A new one has no versions."""
        same_words, same_id = self._old[tuple(new.forms)], self._old[new.sent_id]
        return [each for each in same_words if each in same_id] or same_words or same_id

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
                        self._remember(batch.sentences)

    def _remember(self, sentences: Iterable[Sentence]) -> None:
        for sentence in sentences:
            self._old_checksums.add(checksum(sentence))
            for key in filter(None, [tuple(sentence.forms), sentence.sent_id]):
                self._old[key].append(sentence)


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
