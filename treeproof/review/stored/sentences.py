"""One sentence of a review as it was uploaded, with the findings on its words."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import Annotated

from msgspec import Struct, field

from treeproof.audit.findings import checksum
from treeproof.audit.sentences import Located
from treeproof.decisions.records import StoredRevision
from treeproof.errors import printable
from treeproof.formats.conll.dialect import Dialect
from treeproof.formats.conll.layout import CONLLU
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.sentence import Sentence
from treeproof.grammar.results import Example
from treeproof.trees.tree import Tree

# In a sample, an item of the queue stands for all the words of its sentence.
WHOLE_SENTENCE = 0
_TOKEN = re.compile(r"([0-9]{1,9})-([0-9]{1,9})\s").match


class StoredSuggestion(Struct, omit_defaults=True):
    """A new arc or a new tag that the page offers for a word."""

    head: int
    deprel: str
    probability: float | None
    tag: str | None = None

    @property
    def revision(self) -> StoredRevision:
        return StoredRevision(self.head, self.deprel, self.tag)


class StoredFinding(Struct):
    """What speaks against one word, and what it could be instead. The API calls it a doubt."""

    word: int
    # A grammar that only counts gives no probability.
    probability: Annotated[float | None, "That its head or label is wrong."]
    suggestion: StoredSuggestion | None
    alternatives: list[StoredSuggestion]
    reasons: list[str]
    examples: list[Example]
    groups: list[str]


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

    @classmethod
    def of(cls, number: int, copies: Sequence[Located]) -> "StoredSentence":
        first = copies[0].sentence
        places = [Place(file, each.line, each.sent_id, checksum(each)) for file, each in copies]
        comments = [printable(text) for text in first.raw.comments.values()]
        tree = replace(first.compact(), misc=first.misc)
        return cls(number, places, comments, tree, Scores(), [], [*_joined(first)])

    @property
    def uploaded(self) -> Sentence:
        """The tree as a `Sentence`, for code that needs one. It has no lines to write into."""
        line, columns = self.places[0].line, (getattr(self.tree, f.name) for f in fields(Tree))
        raw = RawSentence(line, Dialect(), CONLLU)
        return Sentence(*columns, line, raw, range(len(self.tree)))  # type: ignore[call-arg]


def _joined(sentence: Sentence) -> Iterator[int]:
    """Yield the words that no space follows, because of a multiword token.

    Words that do not spell their token, such as "de le" for "du", stay apart.
    """
    raw, shift = sentence.raw, sentence.first_id - 1
    for row, offset in enumerate(raw.offsets):
        if span := _TOKEN(raw.lines[offset]):
            first, last = (int(end) - shift for end in span.groups())
            if "".join(sentence.forms[first - 1 : last]) == raw.cell(row, "FORM"):
                yield from range(first, min(last, len(sentence)))
            if "SpaceAfter=No" in raw.row(row)[-1]:
                yield last


def tags_of(tree: Tree) -> Sequence[str]:
    """Return the tags that a review shows and changes: UPOS, or XPOS if there is no UPOS."""
    return tree.tags("upos")


def annotation_of(tree: Tree, word: int) -> tuple[int, str, str]:
    """Return the head, the label and the tag of a word, which are what a review can change."""
    return tree.heads[word - 1], tree.deprels[word - 1], tags_of(tree)[word - 1]
