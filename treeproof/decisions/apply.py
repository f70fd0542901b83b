"""Carrying out decisions on the files that hold their sentences."""

import io
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from treeproof.decisions.matching import Matcher, is_done
from treeproof.decisions.records import Decision
from treeproof.decisions.selection import ChosenDecisions
from treeproof.errors import EmptyError, Remark
from treeproof.formats.conll.corrections import Validator, obstacles, write_corrections
from treeproof.formats.conll.editor import INTENDED, SentenceEditor, is_intended
from treeproof.formats.conll.reader import read
from treeproof.formats.conll.sentence import Sentence
from treeproof.formats.conll.writer import Writer
from treeproof.formats.decoding import unpack
from treeproof.trees.corrections import Correction


@dataclass
class Outcome:
    # How many words were "changed", "marked" as intended, "already" as decided, "withheld", or
    # "idle" because their finding suggests nothing.
    words: Counter[str] = field(default_factory=Counter)
    refusals: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)


class DecisionApplier:
    """Call `to_file` for each file, and then `outcome`."""

    def __init__(
        self,
        chosen: ChosenDecisions,
        validator: Validator | None = None,
        files: Collection[str] = (),
    ) -> None:
        """`files` holds the names of all the files that will be given to `to_file`."""
        self._matcher, self._validator = Matcher(chosen, files), validator
        self._outcome = Outcome(Counter(idle=chosen.without_suggestion))

    def to_file(self, content: bytes, file: str, encoding: str | None, longest: int) -> bytes:
        """Return the file's content with the decisions carried out."""
        try:
            batches = list(read(unpack(io.BytesIO(content)), file, encoding, longest))
        except EmptyError:
            return content
        before = self._outcome.words.copy()
        editors = [[*filter(None, (self._edit(s, file) for s in b.sentences))] for b in batches]
        if not any(editors):
            return content
        plain, edited = Writer(), Writer()
        if b"".join(plain.write(batch, []) for batch in batches) != content:
            self._outcome.words = before
            message = "Only an uncompressed file in CoNLL can be edited. Save it as plain CoNLL-U."
            self._outcome.refusals.append(Remark(message, file=file, code="uneditable_file"))
            return content
        return b"".join(map(edited.write, batches, editors))

    def outcome(self) -> Outcome:
        refusals = [*self._outcome.refusals, *self._matcher.refusals()]
        return replace(self._outcome, refusals=[*dict.fromkeys(refusals)])

    def _edit(self, sentence: Sentence, file: str) -> SentenceEditor | None:
        decisions = self._pending(sentence, file)
        if not decisions:
            return None
        changes = [each.corrections(sentence) for each in decisions if each.is_change]
        corrections = [each for change in self._allowed(sentence, changes, file) for each in change]
        written = write_corrections(sentence, corrections, file)
        self._outcome.warnings += written.warnings
        self._outcome.words["changed"] += len({each.word for each in corrections})
        for word in sorted({each.word for each in decisions if not each.is_change}):
            self._mark(written.editor, word, file)
        return written.editor

    def _pending(self, sentence: Sentence, file: str) -> list[Decision]:
        """Return the decisions that are still to be carried out."""
        pending = {}
        for each in self._matcher.decisions_on(sentence, file):
            if is_done(each, sentence):
                self._outcome.words["already"] += 1
            elif is_intended(sentence.misc[each.word - 1]) and not each.decision:
                message = f"Word {each.word} is marked as intended, and was left alone."
                self._outcome.warnings.append(
                    Remark(message, sentence.line_of(each.word), file, code="intended_word")
                )
                self._outcome.words["withheld"] += 1
            else:
                pending[each.word, each.column] = each
        return [*pending.values()]

    def _allowed(
        self, sentence: Sentence, changes: list[list[Correction]], file: str
    ) -> list[list[Correction]]:
        """Report the others. A change that only the validator objects to is a mere warning."""
        for validator, remarks in (
            (None, self._outcome.refusals),
            (self._validator, self._outcome.warnings),
        ):
            withheld = obstacles(sentence, changes, validator)
            for number, cause in withheld.items():
                word = changes[number][0].word
                message = f"Word {word} was left alone: the change would {cause}."
                remarks.append(
                    Remark(message, sentence.line_of(word), file, code="withheld_change")
                )
            self._outcome.words["withheld"] += len(withheld)
            changes = [each for number, each in enumerate(changes) if number not in withheld]
        return changes

    def _mark(self, editor: SentenceEditor, word: int, file: str) -> None:
        if "MISC" in editor.sentence.raw.layout.columns:
            editor.mark(word, {INTENDED: "Yes"})
            self._outcome.words["marked"] += 1
        else:
            message = "The file has no MISC column for the mark. Save it as CoNLL-U."
            self._outcome.refusals.append(Remark(message, file=file, code="uneditable_file"))
