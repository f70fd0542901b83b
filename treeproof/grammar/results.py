"""Scores in the shape of the JSON that users get, and the protocol of whatever gives them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Protocol

from treeproof.consistency.groups import Group
from treeproof.errors import Remark
from treeproof.formats.conll.sentence import Sentence
from treeproof.methods.estimate import Estimate
from treeproof.parsing.completion import Completion
from treeproof.results import Result
from treeproof.trees.corrections import Repairs, Revision
from treeproof.trees.scheme import Scheme


class LikelierTag(Result):
    tag: str
    probability: float


class Example(Result):
    """A sentence of the treebank in which `word` has the suggested analysis under `head`."""

    sent_id: str | None
    forms: list[str]
    word: Annotated[int, "The word with the suggested analysis."]
    head: int


class ReasonCounts(Result):
    """How often the treebank has something. A reason gives only some of these."""

    given: Annotated[int | None, "Arcs like the parse's."] = None
    revision: Annotated[int | None, "Arcs like the suggested one."] = None
    heads: Annotated[int | None, "Heads that have a dependent with the word's label."] = None
    repeated: Annotated[int | None, "Those of them that have a second one."] = None


class CellCorrection(Result):
    value: Annotated[str, "The whole new cell."]
    score: Annotated[float, "Its probability."]


class SuspectCell(Result):
    """A tag, a lemma, features or a label's subtype that the treebank speaks against."""

    column: str
    value: str
    score: Annotated[float, "For ranking, as in an audit. Lower means more suspect."]
    given_score: Annotated[float, "The probability of `value`."]
    correction: CellCorrection
    reasons: list[str]


class WordResult(Result):
    id: int
    form: str
    head: int
    deprel: str
    score: Annotated[float, "Higher means better supported."]
    error_probability: float | None
    flagged: Annotated[bool, "Whether a revision scores higher."]
    revision: Revision | None
    consistency_groups: tuple[str, ...]
    likelier_tag: Annotated[LikelierTag | None, "Only where the tag is suspect."] = None
    alternatives: Annotated[list[Revision] | None, "On request, best first."] = None
    reason: Annotated[str | None, "On request, for a doubtful word."] = None
    reason_counts: Annotated[ReasonCounts | None, "Those that the reason gives."] = None
    examples: Annotated[list[Example] | None, "Of the revision, with a reason."] = None
    cells: Annotated[list[SuspectCell] | None, "With `columns`: those that are suspect."] = None

    @property
    def lowest_score(self) -> float:
        return min(self.score, *(cell.score for cell in self.cells)) if self.cells else self.score

    @property
    def is_doubtful(self) -> bool:
        """Whether there is anything to say against the word."""
        return self.has_doubtful_arc or self.cells is not None

    @property
    def has_doubtful_arc(self) -> bool:
        unsupported = self.score <= 0 or (self.error_probability or 0) >= 0.5
        return self.flagged or unsupported or self.likelier_tag is not None


class SentenceResult(Result):
    sent_id: str | None
    line: int
    score: Annotated[float, "The mean of its words' scores."]
    expected_errors: float | None
    words: list[WordResult]
    index: Annotated[int | None, "Its position in its file, from 0. Skipped sentences count."] = (
        None
    )
    file: str | None = None
    # These are moved to the top-level `groups` of the answer before it is written.
    groups: list[Group] | None = None


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """The grammar, method and profile that gave a scorer's results."""

    name: str
    version: str
    signature: str
    scheme: Scheme
    # None where the scores are not probabilities.
    calibrated: bool | None = None
    # The key in MISC under which the profile expects the parser's own confidence.
    confidence_key: str | None = None
    warnings: list[Remark] = field(default_factory=list)
    # The estimate of the parser that is in use, whether from a profile or from the input.
    estimate: Estimate | None = None

    @property
    def method(self) -> str:
        """The method that gave the scores. After a fallback it is not the one that was chosen."""
        return self.signature.rpartition("|method:")[2].partition("|")[0]

    def to_json(self) -> dict[str, object]:
        grammar = {"name": self.name, "version": self.version}
        calibrated = {} if self.calibrated is None else {"calibrated": self.calibrated}
        estimate = {"estimate": self.estimate.to_json()} if self.estimate else {}
        return {"signature": self.signature, "grammar": grammar, **calibrated, **estimate}

    def to_whole_json(self) -> dict[str, object]:
        """Return all that a client needs to rebuild this with `from_whole_json`."""
        return self.to_json() | {
            "scheme": self.scheme.to_json(),
            "confidence": self.confidence_key,
            "warnings": [warning.to_json() for warning in self.warnings],
        }

    @classmethod
    def from_whole_json(cls, json: dict[str, Any]) -> "Provenance":
        return cls(
            **json["grammar"],
            signature=json["signature"],
            scheme=Scheme.from_json(json["scheme"]),
            calibrated=json.get("calibrated"),
            confidence_key=json["confidence"],
            warnings=[Remark.from_json(warning) for warning in json["warnings"]],
            estimate=Estimate.from_token(json["estimate"]["token"]) if "estimate" in json else None,
        )


class Scorer(Protocol):
    """A grammar version and a method, in this process or behind a server."""

    provenance: Provenance
    # How many words a call should have to be worth its fixed cost.
    batch_words: int

    def score(self, sentences: Sequence[Sentence]) -> list[SentenceResult]: ...

    def explain(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        """Score as `score` does, and add reasons even if the options do not ask for them."""

    def repair(self, sentences: Sequence[Sentence], lead: float | None) -> list[Repairs]:
        """Return each sentence's revisions that are likelier than the given arc by `lead`.

        Without a `lead`, use that of the profile or the estimate, or else the default one.
        """

    def parse(self, sentences: Sequence[Sentence]) -> list[Completion]:
        """Fill in the empty cells. A head that is empty is `NO_HEAD`."""

    def estimated(self, sentences: Sequence[Sentence]) -> "Scorer":
        """Return a scorer that is calibrated to the parser of these sentences, or else this one.

        It is asked only if it gives probabilities, and is not calibrated yet.
        """
