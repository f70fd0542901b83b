"""What the reader gives: sentences as columns, in batches."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from sys import intern

from treeproof.errors import Remark
from treeproof.formats.passages import Passage


@dataclass(slots=True, eq=False)
class Tree:
    """The syntactic words of a sentence. Heads count from 1, 0 is the root, and there is no cycle.

    A column that the file lacks holds "_".
    """

    forms: Sequence[str]
    lemmas: Sequence[str]
    upos: Sequence[str]
    xpos: Sequence[str]
    feats: Sequence[str]
    heads: Sequence[int]
    deprels: Sequence[str]
    misc: Sequence[str]
    sent_id: str | None

    def __len__(self) -> int:
        return len(self.forms)

    def tags(self, pos: str) -> Sequence[str]:
        """The column "upos" or "xpos"; where that one is empty, the other."""
        asked, other = (self.upos, self.xpos) if pos == "upos" else (self.xpos, self.upos)
        return other if asked[0] == "_" and asked.count("_") == len(asked) else asked

    def compact(self) -> "Tree":
        """A copy for keeping many: it shares its strings, and holds neither MISC nor the file."""
        forms, lemmas, upos, xpos, feats, deprels = (
            tuple(map(intern, column))
            for column in (self.forms, self.lemmas, self.upos, self.xpos, self.feats, self.deprels)
        )
        misc = ("_",) * len(forms)
        return Tree(forms, lemmas, upos, xpos, feats, self.heads, deprels, misc, self.sent_id)


@dataclass(slots=True, eq=False)
class Sentence(Tree):
    """A tree, and where it stands in its file."""

    line: int
    passage: Passage
    # The index in `passage.lines` of each word, and the id that the file gives the first.
    offsets: Sequence[int]
    first_id: int = 1

    def line_of(self, word: int) -> int:
        return self.passage.line + self.offsets[word - 1]


@dataclass(slots=True)
class Batch:
    """Consecutive passages of one file, and the sentences, problems and warnings in them."""

    file: str | None = None
    encoding: str = "utf-8"
    newline: str = "\n"
    passages: list[Passage] = field(default_factory=list)
    sentences: list[Sentence] = field(default_factory=list)
    problems: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    # Words count those of broken sentences too.
    words: int = 0
    lines: int = 0


def joined(batches: Iterable[Batch], words: int) -> Iterator[Batch]:
    """Join the consecutive batches of each file until they have so many words."""
    held = None
    for batch in batches:
        if held and not (batch.passages and batch.passages[0].line > 1):
            yield held
        elif held:
            parts = ("passages", "sentences", "problems", "warnings", "words", "lines")
            batch = replace(held, **{p: getattr(held, p) + getattr(batch, p) for p in parts})
        held = batch if batch.words < words else None
        if not held:
            yield batch
    if held:
        yield held


def base_label(deprel: str) -> str:
    """Without its subtype, which does not count in the official UD evaluation either."""
    return deprel.partition(":")[0]


def is_punctuation(form: str) -> bool:
    """By its spelling, since every tag set has its own name for it."""
    return not any(map(str.isalnum, form))


def analyses(trees: Iterable[Tree]) -> list[tuple[int, str]]:
    """Each word's head and base label. A word is an error where this differs from the gold's."""
    return [
        (head, base_label(deprel))
        for tree in trees
        for head, deprel in zip(tree.heads, tree.deprels, strict=True)
    ]


def in_batches(sentences: Sequence[Sentence], words: int = 5000) -> Iterator[Sequence[Sentence]]:
    """Consecutive runs of about so many words."""
    start = size = 0
    for end, sentence in enumerate(sentences, 1):
        size += len(sentence)
        if size >= words or end == len(sentences):
            yield sentences[start:end]
            start, size = end, 0
