"""Carrying out decisions on the files that hold their sentences."""

import io
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from treeproof.audit.decisions import Decision
from treeproof.audit.edits import Arcs, drafted, obstacle
from treeproof.audit.findings import checksum
from treeproof.audit.ud_rules import UdRules
from treeproof.errors import EmptyError, Remark, quote
from treeproof.formats.decoding import unpack
from treeproof.formats.reader import read
from treeproof.formats.sentence import Sentence
from treeproof.formats.writer import INTENDED, Draft, Writer, is_intended


@dataclass
class Outcome:
    # How many words were "changed", "marked" or "already" as decided, and how many "withheld".
    words: Counter[str] = field(default_factory=Counter)
    refusals: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)


class Applying:
    """Give it each file, and then ask for the outcome."""

    def __init__(self, decisions: Sequence[Decision], rules: UdRules | None = None) -> None:
        """A decision with no revision marks its word as intended."""
        self._decisions, self._rules, self._outcome = decisions, rules, Outcome()
        self._by_sentence: defaultdict[str | None, dict[int, Decision]] = defaultdict(dict)
        for number, decision in enumerate(self._decisions):
            for place in decision.places:
                self._by_sentence[place.sent_id or place.checksum][number] = decision
        self._found: set[int] = set()
        self._misfits: defaultdict[int, list[Remark]] = defaultdict(list)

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
        refusals = list(self._outcome.refusals)
        for number, decision in enumerate(self._decisions):
            # Files that count their sentences from 1 share ids, which is no change.
            named = {PurePath(place.file or "").name for place in decision.places}
            misfits = [
                misfit
                for misfit in self._misfits[number]
                if number not in self._found or PurePath(misfit.file or "").name in named
            ]
            refusals += misfits
            if not misfits and number not in self._found:
                refusals.append(Remark(f"{_name(decision.sent_id)} is in none of the files."))
        return replace(self._outcome, refusals=[*dict.fromkeys(refusals)])

    def _draft(self, sentence: Sentence, file: str) -> Draft | None:
        decisions = self._fitting(sentence, file)
        if not decisions:
            return None
        arcs = self._allowed(sentence, decisions, file)
        draft, doubts = drafted(sentence, arcs)
        self._outcome.warnings += [replace(doubt, file=file) for doubt in doubts]
        for word, decision in decisions.items():
            if not (revision := decision.revision):
                self._mark(draft, word, file)
            elif word in arcs or _has_arc(sentence, word, revision.head, revision.deprel):
                if revision.tag:
                    draft.retag(word, _tag_column(sentence), revision.tag)
                self._outcome.words["changed"] += 1
        return draft

    def _fitting(self, sentence: Sentence, file: str) -> dict[int, Decision]:
        """By word, the last decision that is still to be carried out on this very sentence."""
        own = checksum(sentence)
        candidates = self._by_sentence.get(sentence.sent_id or own, {})
        last = {each.word: each for each in candidates.values() if _fits(each, sentence, own)}
        for number, decision in candidates.items():
            if _is_done(decision, sentence):
                self._found.add(number)
                self._outcome.words["already"] += 1
            elif _fits(decision, sentence, own):
                self._found.add(number)
            else:
                message = f"{_name(sentence.sent_id)} has changed since, and was left alone."
                self._misfits[number].append(Remark(message, sentence.line, file))
        return {word: each for word, each in last.items() if not _is_done(each, sentence)}

    def _allowed(self, sentence: Sentence, decisions: dict[int, Decision], file: str) -> Arcs:
        """All the new arcs if they go together, as those that swap two words only do."""
        wanted = {
            word: (revision.head, revision.deprel)
            for word, decision in decisions.items()
            if (revision := decision.revision)
            and not _has_arc(sentence, word, revision.head, revision.deprel)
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


def _fits(decision: Decision, sentence: Sentence, own: str) -> bool:
    checksums = {place.checksum for place in decision.places}
    return (
        (not decision.checksum or own in checksums)
        and _has_word(sentence, decision)
        and _has_arc(sentence, decision.word, decision.head, decision.deprel)
    )


def _is_done(decision: Decision, sentence: Sentence) -> bool:
    word, revision = decision.word, decision.revision
    if not _has_word(sentence, decision):
        return False
    if not revision:
        return is_intended(sentence.misc[word - 1])
    has_tag = revision.tag in (None, sentence.tags("upos")[word - 1])
    return has_tag and _has_arc(sentence, word, revision.head, revision.deprel)


def _has_word(sentence: Sentence, decision: Decision) -> bool:
    return decision.word <= len(sentence) and sentence.forms[decision.word - 1] == decision.form


def _has_arc(sentence: Sentence, word: int, head: int, deprel: str) -> bool:
    return (sentence.heads[word - 1], sentence.deprels[word - 1]) == (head, deprel)


def _tag_column(sentence: Sentence) -> str:
    columns = sentence.passage.layout.columns
    has_upos = "UPOS" in columns and any(tag != "_" for tag in sentence.upos)
    return "XPOS" if "XPOS" in columns and not has_upos else "UPOS"


def _name(sent_id: str | None) -> str:
    return f"The sentence {quote(sent_id, 100)}" if sent_id else "A sentence with no sent_id"
