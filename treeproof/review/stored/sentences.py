"""One sentence of a review as it was uploaded, with the findings on its words."""

import re
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Annotated

from msgspec import Struct, field

from treeproof.audit.findings import checksum
from treeproof.audit.sentences import Located
from treeproof.decisions.records import OTHER_CELLS, StoredRevision
from treeproof.errors import printable
from treeproof.formats.conll.dialect import Dialect
from treeproof.formats.conll.layout import CONLLU
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.sentence import Sentence
from treeproof.grammar.results import Example
from treeproof.trees.corrections import Column, cells_of
from treeproof.trees.tree import NO_HEAD, Opinion, Tree

# In a sample, an item of the queue stands for all the words of its sentence.
WHOLE_SENTENCE = 0
_OPENING_WORDS = 8
_TOKEN = re.compile(r"([0-9]{1,9})-([0-9]{1,9})\s").match


class StoredSuggestion(Struct, omit_defaults=True):
    """A new arc, or new cells, that the page offers for a word."""

    head: int
    deprel: str
    probability: float | None
    tag: str | None = None
    lemma: str | None = None
    xpos: str | None = None
    feats: str | None = None

    @property
    def revision(self) -> StoredRevision:
        return StoredRevision(self.head, self.deprel, self.tag, self.lemma, self.xpos, self.feats)


class StoredFinding(Struct):
    """What speaks against one word, and what it could be instead. The API calls it a doubt."""

    word: int
    # A grammar that only counts gives no probability.
    probability: Annotated[float | None, "That it is wrong."]
    suggestion: StoredSuggestion | None
    alternatives: list[StoredSuggestion]
    reasons: list[str]
    examples: list[Example]
    groups: list[str]
    columns: Annotated[list[str], "Those besides the arc that are suspect."] = []


class Scores(Struct):
    """What a scorer or an audit says about one sentence."""

    findings: list[StoredFinding] = field(default_factory=list, name="doubts")
    # The probability of an error in each word. Empty if they are not known.
    probabilities: list[float | None] = []

    def finding(self, word: int) -> StoredFinding | None:
        return next((finding for finding in self.findings if finding.word == word), None)


class Item(Struct):
    """An entry in the queue. Ranks count from 1."""

    rank: int
    word: int


class Place(Struct):
    """Where one copy of a sentence stands in the uploaded files."""

    file: str | None
    line: int
    sent_id: str | None
    checksum: str


class Contraction(Struct):
    """A multiword token that its words do not spell, such as "du" for "de le"."""

    first: int
    last: int
    form: str


class StoredSentence(Struct):
    number: int
    # There are several if the files repeat the sentence. A decision holds for all of them.
    places: list[Place]
    comments: list[str]
    tree: Tree
    scores: Scores
    items: list[Item]
    # The words that a multiword token joins to the next.
    joined: list[int] = []
    # Which of `OTHER_CELLS` its files have. Format 1 did not record that.
    columns: list[str] | None = None
    opinions: list[Opinion] = []
    contractions: list[Contraction] = []
    # If the review has parsed the sentence itself: the cells that the upload had.
    given: Tree | None = None
    # The round of learning whose grammar ranked it. The first is 0. Older reviews count no rounds.
    round: int | None = None

    @classmethod
    def of(cls, number: int, copies: Sequence[Located]) -> "StoredSentence":
        first = copies[0].sentence
        places = [Place(file, each.line, each.sent_id, checksum(each)) for file, each in copies]
        comments = [printable(text) for text in first.raw.comments.values()]
        tree = replace(first.compact(), misc=first.misc)
        layouts = [each.raw.layout.columns for _, each in copies]
        columns = [str(c) for c in OTHER_CELLS if all(c.upper() in each for each in layouts)]
        joined, contractions = _multiword_tokens(first)
        more = joined, columns, [*first.opinions], contractions
        return cls(number, places, comments, tree, Scores(), [], *more)

    def form_of(self, word: int) -> str:
        """Return a word's form. For the whole sentence, return its first few words."""
        if word != WHOLE_SENTENCE:
            return self.tree.forms[word - 1]
        tokens = [*filter(None, self.tokens().values())]
        return " ".join(tokens[:_OPENING_WORDS]) + " …" * (len(tokens) > _OPENING_WORDS)

    def tokens(self) -> dict[int, str]:
        """Return each word as the text spells it. A contraction stands at its last word."""
        forms = dict(enumerate(self.tree.forms, 1))
        for each in self.contractions:
            forms |= dict.fromkeys(range(each.first, each.last), "") | {each.last: each.form}
        return forms

    def predicted_words(self) -> set[int]:
        """Return the words whose head or label comes from a parser, ours or another."""
        if not self.given:
            return {*range(1, len(self.tree) + 1)}
        cells = enumerate(zip(self.given.heads, self.given.deprels, strict=True), 1)
        return {word for word, (head, label) in cells if head == NO_HEAD or label == "_"}

    def has(self, column: Column) -> bool:
        if self.columns is None:
            return any(cell != "_" for cell in cells_of(self.tree, column))
        return column in self.columns

    @property
    def uploaded(self) -> Sentence:
        """The tree as a `Sentence`, for code that needs one. It has no lines to write into."""
        return as_sentence(self.tree, self.places[0].line, self.opinions)


def as_sentence(tree: Tree, line: int, opinions: Sequence[Opinion]) -> Sentence:
    columns, raw = (
        (getattr(tree, f.name) for f in fields(Tree)),
        RawSentence(line, Dialect(), CONLLU),
    )
    return Sentence(*columns, line, raw, range(len(tree)), 1, opinions)  # type: ignore[call-arg]


def _multiword_tokens(sentence: Sentence) -> tuple[list[int], list[Contraction]]:
    """Return the words that no space follows because of such a token, and the contractions."""
    joined: list[int] = []
    contractions = []
    raw, shift = sentence.raw, sentence.first_id - 1
    for row, offset in enumerate(raw.offsets):
        if span := _TOKEN(raw.lines[offset]):
            first, last = (int(end) - shift for end in span.groups())
            if "".join(sentence.forms[first - 1 : last]) == (form := raw.cell(row, "FORM")):
                joined += range(first, min(last, len(sentence)))
            elif form != "_" and 0 < first < last <= len(sentence):
                contractions.append(Contraction(first, last, form))
            if "SpaceAfter=No" in raw.row(row)[-1]:
                joined.append(last)
    return joined, contractions


def tags_of(tree: Tree) -> Sequence[str]:
    """Return the tags that a review shows and changes: UPOS, or XPOS if there is no UPOS."""
    return tree.tags("upos")


def annotation_of(tree: Tree, word: int) -> tuple[int, str, str]:
    """Return the head, the label and the tag of a word."""
    return tree.heads[word - 1], tree.deprels[word - 1], tags_of(tree)[word - 1]


def other_cells_of(tree: Tree, word: int) -> dict[Column, str]:
    """Return the rest of what a review can change. XPOS is left out where it serves as the tag."""
    has_upos = tree.upos.count("_") < len(tree)
    columns = (each for each in OTHER_CELLS if has_upos or each != "xpos")
    return {column: cells_of(tree, column)[word - 1] for column in columns}


def whole_annotation(tree: Tree, word: int) -> dict[str, object]:
    head, deprel, tag = annotation_of(tree, word)
    return {
        "head": head,
        "deprel": deprel,
        "tag": tag,
        **{str(k): v for k, v in other_cells_of(tree, word).items()},
    }
