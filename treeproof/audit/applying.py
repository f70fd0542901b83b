"""Carrying out decisions on the files that hold their sentences."""

import io
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from treeproof.audit.decisions import Choice, Decision
from treeproof.audit.edits import Arcs, drafted, obstacle
from treeproof.audit.matching import Matching, has_arc, is_done
from treeproof.audit.ud_rules import UdRules
from treeproof.errors import EmptyError, Remark
from treeproof.formats.conll.reader import read
from treeproof.formats.conll.sentence import Sentence
from treeproof.formats.conll.writer import INTENDED, Draft, Writer, is_intended
from treeproof.formats.decoding import unpack


@dataclass
class Outcome:
    # How many words were "changed", "marked", "already" as decided, "withheld" or "idle".
    words: Counter[str] = field(default_factory=Counter)
    refusals: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)


class Applying:
    """Give it each file, and then ask for the outcome."""

    def __init__(
        self, choice: Choice, rules: UdRules | None = None, files: Collection[str] = ()
    ) -> None:
        """`files` are the names of all that it will be given."""
        self._matching, self._rules = Matching(choice, files), rules
        self._outcome = Outcome(Counter(idle=choice.idle))

    def to_file(self, content: bytes, file: str, encoding: str | None, longest: int) -> bytes:
        """The same bytes, but for the decided cells and the DEPS that mirror them."""
        try:
            batches = list(read(unpack(io.BytesIO(content)), file, encoding, longest))
        except EmptyError:
            return content
        before = self._outcome.words.copy()
        drafts = [[*filter(None, (self._draft(s, file) for s in b.sentences))] for b in batches]
        if not any(drafts):
            return content
        plain, edited = Writer(), Writer()
        if b"".join(plain.write(batch, []) for batch in batches) != content:
            self._outcome.words = before
            message = "A compressed or JSON file cannot be edited. Save it as plain CoNLL-U."
            self._outcome.refusals.append(Remark(message, file=file))
            return content
        return b"".join(map(edited.write, batches, drafts))

    def outcome(self) -> Outcome:
        refusals = [*self._outcome.refusals, *self._matching.refusals()]
        return replace(self._outcome, refusals=[*dict.fromkeys(refusals)])

    def _draft(self, sentence: Sentence, file: str) -> Draft | None:
        decisions = self._pending(sentence, file)
        if not decisions:
            return None
        arcs = self._allowed(sentence, decisions, file)
        draft, doubts = drafted(sentence, arcs)
        self._outcome.warnings += [replace(doubt, file=file) for doubt in doubts]
        for word, decision in decisions.items():
            if not (revision := decision.revision):
                self._mark(draft, word, file)
            elif word in arcs or has_arc(sentence, word, revision.head, revision.deprel):
                if revision.tag:
                    draft.retag(word, _tag_column(sentence), revision.tag)
                self._outcome.words["changed"] += 1
        return draft

    def _pending(self, sentence: Sentence, file: str) -> dict[int, Decision]:
        """By word, the decisions that are still to be carried out."""
        pending = {}
        for each in self._matching.decisions_on(sentence, file):
            if is_done(each, sentence):
                self._outcome.words["already"] += 1
            elif is_intended(sentence.misc[each.word - 1]) and not each.decision:
                message = f"Word {each.word} is marked as intended, and was left alone."
                self._outcome.warnings.append(Remark(message, sentence.line_of(each.word), file))
                self._outcome.words["withheld"] += 1
            else:
                pending[each.word] = each
        return pending

    def _allowed(self, sentence: Sentence, decisions: dict[int, Decision], file: str) -> Arcs:
        """All the new arcs if they go together, as those that swap two words only do."""
        wanted = {
            word: (revision.head, revision.deprel)
            for word, decision in decisions.items()
            if (revision := decision.revision)
            and not has_arc(sentence, word, revision.head, revision.deprel)
        }
        if not wanted or not obstacle(sentence, wanted, self._rules):
            return wanted
        allowed: Arcs = {}
        for word, arc in wanted.items():
            breaks_tree = obstacle(sentence, allowed | {word: arc})
            if not (cause := breaks_tree or obstacle(sentence, allowed | {word: arc}, self._rules)):
                allowed[word] = arc
                continue
            message = f"Word {word} was left alone: the change would {cause}."
            remarks = self._outcome.refusals if breaks_tree else self._outcome.warnings
            remarks.append(Remark(message, sentence.line_of(word), file))
            self._outcome.words["withheld"] += 1
        return allowed

    def _mark(self, draft: Draft, word: int, file: str) -> None:
        if "MISC" in draft.sentence.passage.layout.columns:
            draft.mark(word, {INTENDED: "Yes"})
            self._outcome.words["marked"] += 1
        else:
            message = "The file has no MISC column for the mark. Save it as CoNLL-U."
            self._outcome.refusals.append(Remark(message, file=file))


def _tag_column(sentence: Sentence) -> str:
    columns = sentence.passage.layout.columns
    has_upos = "UPOS" in columns and any(tag != "_" for tag in sentence.upos)
    return "XPOS" if "XPOS" in columns and not has_upos else "UPOS"
