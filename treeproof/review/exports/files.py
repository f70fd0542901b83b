"""Writing a review's decisions into its files.

Each sentence is found by its line. Unlike matching by id, that cannot mistake one for another.
"""

from collections.abc import Iterable

from treeproof.errors import Remark
from treeproof.formats.conll.corrections import write_corrections
from treeproof.formats.conll.editor import SentenceEditor
from treeproof.formats.conll.reader import read
from treeproof.formats.conll.sentence import Sentence
from treeproof.formats.conll.writer import Writer
from treeproof.review.preparation.uploads import File
from treeproof.review.stored.history import History
from treeproof.review.stored.sentences import StoredSentence


class FileCorrector:
    def __init__(
        self, sentences: Iterable[tuple[StoredSentence, History]], longest_sentence: int
    ) -> None:
        # The edges in DEPS that may be out of date, and were left alone.
        self.warnings: list[Remark] = []
        self._longest = longest_sentence
        # By file, and then by the line at which a sentence starts.
        self._histories: dict[str | None, dict[int, History]] = {}
        for sentence, history in sentences:
            if history.revisions():
                for place in sentence.places:
                    self._histories.setdefault(place.file, {})[place.line] = history

    def correct(self, file: File) -> bytes:
        if not (by_line := self._histories.get(file.name)):
            return file.content
        writer, written = Writer(), []
        for batch in read(*file.upload, self._longest):
            decided = [each for each in batch.sentences if each.line in by_line]
            editors = [self._edit(each, by_line[each.line], file.name) for each in decided]
            written.append(writer.write(batch, editors))
        return b"".join(written)

    def _edit(self, sentence: Sentence, history: History, file: str) -> SentenceEditor:
        written = write_corrections(sentence, history.corrections(sentence), file)
        self.warnings += written.warnings
        return written.editor
