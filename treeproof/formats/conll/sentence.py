"""What the reader gives: sentences as columns, in batches."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from treeproof.errors import Remark
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.trees.tree import Opinion, Tree

# What the reader asks of HEAD. If it is "optional", an empty one is read as `NO_HEAD`. If it is
# "ignored", every head is 0 and every label "_".
Heads = Literal["required", "optional", "ignored"]


@dataclass(slots=True, eq=False)
class Sentence(Tree):
    """A tree, and where it stands in its file."""

    line: int
    raw: RawSentence
    # The index in `raw.lines` of each word, and the id that the file gives the first.
    offsets: Sequence[int]
    first_id: int = 1
    opinions: Sequence[Opinion] = ()
    # Its position among the sentences of its file, broken ones included, from 0.
    index: int = 0

    def line_of(self, word: int) -> int:
        return self.raw.line + self.offsets[word - 1]

    @property
    def tag_column(self) -> Literal["upos", "xpos"]:
        """The column that a corrected tag goes into: UPOS, or XPOS if the sentence has no UPOS."""
        has_upos = self.upos.count("_") < len(self.upos)
        return "upos" if has_upos or "XPOS" not in self.raw.layout.columns else "xpos"


@dataclass(slots=True)
class Batch:
    """Consecutive raw sentences of one file, and the sentences, problems and warnings in them."""

    file: str | None = None
    encoding: str = "utf-8"
    newline: str = "\n"
    raw_sentences: list[RawSentence] = field(default_factory=list)
    sentences: list[Sentence] = field(default_factory=list)
    problems: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    # This includes the words of broken sentences.
    words: int = 0
    lines: int = 0


def join_batches(batches: Iterable[Batch], words: int) -> Iterator[Batch]:
    """Join consecutive batches of the same file until each has at least this many words."""
    held = None
    for batch in batches:
        if held and not (batch.raw_sentences and batch.raw_sentences[0].line > 1):
            yield held
        elif held:
            parts = ("raw_sentences", "sentences", "problems", "warnings", "words", "lines")
            batch = replace(held, **{p: getattr(held, p) + getattr(batch, p) for p in parts})
        held = batch if batch.words < words else None
        if not held:
            yield batch
    if held:
        yield held


def in_batches(sentences: Sequence[Sentence], words: int = 5000) -> Iterator[Sequence[Sentence]]:
    """Divide the sentences into consecutive runs of about this many words."""
    start = size = 0
    for end, sentence in enumerate(sentences, 1):
        size += len(sentence)
        if size >= words or end == len(sentences):
            yield sentences[start:end]
            start, size = end, 0
