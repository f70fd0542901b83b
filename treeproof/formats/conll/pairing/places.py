"""The sentences of one file, with where they stand. Broken ones are included."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.sentence import Batch, Sentence
from treeproof.formats.conll.word_alignment import tokens


class Place(NamedTuple):
    # None where the sentence is broken.
    sentence: Sentence | None
    file: str | None
    raw: RawSentence
    # Among the sentences of its side, from 1.
    number: int

    @property
    def line(self) -> int:
        return self.raw.line

    @property
    def tokens(self) -> list[str]:
        """Of a broken sentence, these are a guess."""
        words = self.sentence.offsets if self.sentence else self.raw.numbered_rows
        return [token.text for token in tokens(self.raw, set(words))]

    @property
    def text(self) -> str:
        return "".join(self.tokens)


def places(batches: Iterable[Batch]) -> Iterator[Place]:
    number = 0
    for batch in batches:
        sentences = {sentence.raw.line: sentence for sentence in batch.sentences}
        for raw in batch.raw_sentences:
            # A block with no numbered row, such as a title, is reported as a problem but is not
            # counted as a sentence.
            if raw.line in sentences or raw.numbered_rows:
                yield Place(sentences.get(raw.line), batch.file, raw, number := number + 1)
