"""Writing a review's decisions into its files.

Each sentence is found by its line. Unlike matching by id, that cannot mistake one for another.
"""

from collections.abc import Iterable

from treeproof.checking.parse import filled
from treeproof.errors import Remark
from treeproof.formats.conll.corrections import write_corrections
from treeproof.formats.conll.editor import SentenceEditor
from treeproof.formats.conll.reader import read
from treeproof.formats.conll.sentence import Heads, Sentence
from treeproof.formats.conll.writer import Writer
from treeproof.review.preparation.uploads import File
from treeproof.review.stored.history import History, edited
from treeproof.review.stored.sentences import StoredSentence


class FileCorrector:
    def __init__(
        self, sentences: Iterable[tuple[StoredSentence, History]], longest_sentence: int
    ) -> None:
        # The edges in DEPS that may be out of date, and were left alone.
        self.warnings: list[Remark] = []
        self._longest = longest_sentence
        # By file, and then by the line at which a sentence starts.
        self._histories: dict[str | None, dict[int, tuple[StoredSentence, History]]] = {}
        for sentence, history in sentences:
            if history.revisions() or sentence.given:
                for place in sentence.places:
                    self._histories.setdefault(place.file, {})[place.line] = sentence, history

    def correct(self, file: File) -> bytes:
        if not (by_line := self._histories.get(file.name)):
            return file.content
        writer, written = Writer(), []
        heads: Heads = "optional" if any(each.given for each, _ in by_line.values()) else "required"
        for batch in read(*file.upload, self._longest, heads=heads):
            decided = [each for each in batch.sentences if each.line in by_line]
            editors = [self._edit(each, *by_line[each.line], file.name) for each in decided]
            written.append(writer.write(batch, editors))
        return b"".join(written)

    def _edit(
        self, sentence: Sentence, stored: StoredSentence, history: History, file: str
    ) -> SentenceEditor:
        if stored.given:
            return filled(sentence, edited(stored, history), _unchecked(stored, history))
        written = write_corrections(sentence, history.corrections(sentence), file)
        self.warnings += written.warnings
        return written.editor


def _unchecked(sentence: StoredSentence, history: History) -> list[float | None]:
    """Return the probability of each arc that was predicted, and that nobody has decided on."""
    chances = (history.scores or sentence.scores).probabilities
    unchecked = {word for word in sentence.predicted_words() if not history.is_decided(word)}
    return [
        round(1 - chance, 4) if chance is not None and word in unchecked else None
        for word, chance in enumerate(chances, 1)
    ]
