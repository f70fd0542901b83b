"""Writing a review's decisions into its files.

It goes by each sentence's line, so it cannot mistake one for another as matching by ids could.
"""

from collections.abc import Iterable
from dataclasses import replace

from treeproof.audit.decisions import Revision
from treeproof.audit.edits import drafted
from treeproof.audit.matching import has_arc
from treeproof.errors import Remark
from treeproof.formats.conll.reader import read
from treeproof.formats.conll.sentence import Sentence
from treeproof.formats.conll.writer import Draft, Writer
from treeproof.review.history import History
from treeproof.review.sheets import Sheet, tags_of
from treeproof.review.uploads import File


class Correcting:
    def __init__(self, sentences: Iterable[tuple[Sheet, History]], longest_sentence: int) -> None:
        # The edges in DEPS that could not be kept in step for certain.
        self.warnings: list[Remark] = []
        self._longest = longest_sentence
        self._revisions: dict[str | None, dict[int, dict[int, Revision]]] = {}
        for sheet, history in sentences:
            if revisions := history.revisions():
                for place in sheet.places:
                    self._revisions.setdefault(place.file, {})[place.line] = revisions

    def of(self, file: File) -> bytes:
        if not (by_line := self._revisions.get(file.name)):
            return file.content
        writer, written = Writer(), []
        for batch in read(*file.upload, self._longest):
            decided = [each for each in batch.sentences if each.line in by_line]
            drafts = [self._draft(each, by_line[each.line], file.name) for each in decided]
            written.append(writer.write(batch, drafts))
        return b"".join(written)

    def _draft(self, sentence: Sentence, revisions: dict[int, Revision], file: str) -> Draft:
        arcs = {word: (each.head, each.deprel) for word, each in revisions.items()}
        new = {word: arc for word, arc in arcs.items() if not has_arc(sentence, word, *arc)}
        draft, doubts = drafted(sentence, new)
        self.warnings += [replace(doubt, file=file) for doubt in doubts]
        for word, each in revisions.items():
            if each.tag:
                draft.retag(
                    word, "UPOS" if tags_of(sentence) is sentence.upos else "XPOS", each.tag
                )
        return draft
