"""Applying the sure revisions to a file, and recording them in it."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import msgspec

from treeproof.checking.estimates import for_input
from treeproof.checking.input_warnings import InputWarnings
from treeproof.checking.outputs import CHECK_KEYS, number
from treeproof.checking.parallel import over_batches
from treeproof.errors import InputError, Remark
from treeproof.formats.conll.converting import convert
from treeproof.formats.conll.corrections import Validator, obstacles, write_corrections
from treeproof.formats.conll.editor import SentenceEditor
from treeproof.formats.conll.sentence import Batch, Sentence, join_batches
from treeproof.formats.conll.writer import Writer
from treeproof.grammar.results import Scorer
from treeproof.trees import scheme
from treeproof.trees.corrections import Repairs, Revision, corrections_of


class Repaired(NamedTuple):
    batch: Batch
    editors: list[SentenceEditor]
    # Each changed word, with its sentence as it was.
    changes: list[tuple[Sentence, int, Revision]]


def require_same_scheme(batches: Iterable[Batch], scorer: Scorer) -> None:
    """Refuse input in another scheme than the grammar's, because repairs would ruin its trees."""
    sentences = (sentence for batch in batches for sentence in batch.sentences)
    if fault := scheme.fault(sentences, scorer.provenance.scheme):
        raise InputError(f"Nothing was repaired: {fault} To repair it as it is, add --force.")


class Repair:
    """Iterate over this once to repair the batches. The totals are complete when that ends."""

    def __init__(
        self,
        batches: Iterable[Batch],
        scorer: Scorer,
        lead: float | None = None,
        *,
        several_files: bool = False,
        jobs: int = 1,
        validator: Validator | None = None,
    ) -> None:
        """Call `require_same_scheme` first, so that a refusal comes before any output.

        A revision that would give the `validator` a new error is not made.
        """
        if lead is not None and not 0 < lead <= 1:
            raise InputError("The lead is a difference of probabilities: above 0, and up to 1.")
        scorer, batches = for_input(scorer, batches, always=lead is None)
        self._batches = join_batches(batches, scorer.batch_words)
        self._lead, self._jobs, self._validator = lead, jobs, validator
        self.scorer = scorer
        self.several_files = several_files
        self.problems: list[Remark] = []
        # These include the edges in DEPS that the user should check.
        self.warnings = list(scorer.provenance.warnings)
        self.sentences = self.words = self.changed = self.withheld = 0

    @property
    def conclusion(self) -> str | None:
        """What an estimate of the parser has led to, if one has set the lead."""
        estimate = self.scorer.provenance.estimate
        return estimate.conclusion if estimate and self._lead is None else None

    def __iter__(self) -> Iterator[Repaired]:
        input_warnings = InputWarnings(self.scorer.provenance)
        find, batches = (
            partial(self.scorer.repair, lead=self._lead),
            input_warnings.pass_through(self._batches),
        )
        for read, found in over_batches(find, list[Repairs], batches, self._jobs):
            batch = convert(read, to_conllu=True, with_misc=True)
            self.problems += batch.problems
            self.warnings += batch.warnings
            repaired = Repaired(batch, [], [])
            for sentence, sure in zip(batch.sentences, found, strict=True):
                repairs = self._valid(sentence, sure) if sure and self._validator else sure
                repaired.editors.append(self._edit(sentence, repairs, batch.file))
                repaired.changes.extend((sentence, *each) for each in repairs.items())
                self.words += len(sentence)
            self.sentences += len(batch.sentences)
            self.changed += len(repaired.changes)
            yield repaired
        self.warnings += input_warnings.warnings()

    def _valid(self, sentence: Sentence, repairs: Repairs) -> Repairs:
        withheld = obstacles(
            sentence, [[each] for each in corrections_of(repairs)], self._validator
        )
        self.withheld += len(withheld)
        return dict(each for number, each in enumerate(repairs.items()) if number not in withheld)

    def _edit(self, sentence: Sentence, repairs: Repairs, file: str | None) -> SentenceEditor:
        editor, warnings = write_corrections(sentence, corrections_of(repairs), file)
        for word, revision in repairs.items():
            marks = {}
            # After a second repair, MISC should still record the parser's own arc.
            if not editor.has_mark(word, "OldHead"):
                marks["OldHead"] = str(sentence.heads[word - 1])
                marks["OldDeprel"] = sentence.deprels[word - 1]
            marks["RepairScore"] = number(revision.score)
            if warnings.get(word):
                self.warnings += warnings[word]
                marks["CheckDeps"] = "Yes"
            # What an earlier check said about the old arc does not hold for the new one.
            editor.mark(word, marks, replacing=CHECK_KEYS)
        return editor


def as_conllu(repair: Repair) -> Iterator[bytes]:
    writer = Writer(joining=repair.several_files)
    for repaired in repair:
        yield writer.write(repaired.batch, repaired.editors)


def as_json(repair: Repair) -> Iterator[bytes]:
    """List the changes instead of writing the repaired file."""
    changes = [change for repaired in repair for change in _changes_as_json(repair, repaired)]
    document = {
        **repair.scorer.provenance.to_json(),
        **({"conclusion": repair.conclusion} if repair.conclusion else {}),
        "words": repair.words,
        "changes": changes,
        "problems": [problem.to_json(repair.several_files) for problem in repair.problems],
        "warnings": [warning.to_json(repair.several_files) for warning in repair.warnings],
    }
    yield msgspec.json.encode(document) + b"\n"


def _changes_as_json(repair: Repair, repaired: Repaired) -> Iterator[dict[str, Any]]:
    file = {"file": repaired.batch.file} if repair.several_files else {}
    for sentence, word, revision in repaired.changes:
        row = word - 1
        yield {
            **file,
            "line": sentence.line_of(word),
            "index": sentence.index,
            "sent_id": sentence.sent_id,
            "id": word,
            "form": sentence.forms[row],
            "head": sentence.heads[row],
            "deprel": sentence.deprels[row],
            "revision": revision,
        }
