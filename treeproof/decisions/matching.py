"""Finding the sentences that decisions are about, and checking that they have not changed."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from pathlib import PurePath

from treeproof.audit.findings import checksum
from treeproof.decisions.records import Decision
from treeproof.decisions.selection import ChosenDecisions
from treeproof.errors import InputError, Remark, quote
from treeproof.formats.conll.editor import is_intended
from treeproof.formats.conll.sentence import Sentence
from treeproof.trees.corrections import Correction, corrected


class Matcher:
    """Call `decisions_on` for every sentence, and then `refusals`."""

    def __init__(self, chosen: ChosenDecisions, files: Collection[str]) -> None:
        self._chosen, self._names = chosen.decisions, {PurePath(file).name for file in files}
        self._by_sentence, self._known = _index(chosen.decisions), _index(chosen.known)
        # Both are keyed by a decision's index. They hold the words of the sentence that it fits,
        # and the places where its sentence was found but has changed.
        self._found: dict[int, Sequence[str]] = {}
        self._mismatches: defaultdict[int, list[Remark]] = defaultdict(list)

    def decisions_on(self, sentence: Sentence, file: str) -> Iterator[Decision]:
        """Yield the decisions that fit the sentence, or that are already carried out in it."""
        keys = (
            [sentence.sent_id] if sentence.sent_id else [tuple(sentence.forms), checksum(sentence)]
        )
        candidates = {n: d for key in keys for n, d in self._by_sentence.get(key, {}).items()}
        if not candidates:
            return
        known = [each for key in keys for each in self._known.get(key, {}).values()]
        checksums = {checksum(sentence), checksum(_before(sentence, known))}
        for number, decision in candidates.items():
            if self._is_of_another_file(decision, file):
                continue
            if is_done(decision, sentence) or _fits(decision, sentence, checksums):
                self._record_match(number, sentence, file)
                yield decision
            else:
                message = f"{_name(sentence.sent_id)} has changed since, and was left alone."
                self._mismatches[number].append(
                    Remark(message, sentence.line, file, code="changed_sentence")
                )

    def refusals(self) -> Iterator[Remark]:
        for number, decision in enumerate(self._chosen):
            # Files that each number their sentences from 1 share ids. If the decision fits one
            # of them, a mismatch counts only in the file that it names.
            mismatches = [
                mismatch
                for mismatch in self._mismatches[number]
                if number not in self._found
                or PurePath(mismatch.file or "").name in _files(decision)
            ]
            yield from mismatches
            if not mismatches and number not in self._found:
                yield Remark(
                    f"{_name(decision.sent_id)} is in none of the files.", code="missing_sentence"
                )

    def _is_of_another_file(self, decision: Decision, file: str) -> bool:
        """Without a checksum or forms, only the file tells apart sentences with the same id."""
        named = _files(decision) & self._names
        return (
            bool(named and not (decision.checksum or decision.forms))
            and PurePath(file).name not in named
        )

    def _record_match(self, number: int, sentence: Sentence, file: str) -> None:
        if [*self._found.setdefault(number, sentence.forms)] != [*sentence.forms]:
            raise InputError(
                f"{_name(sentence.sent_id)} shares its id with one of other words, and a decision "
                "fits both. Give that decision its `file` or its `forms`. Nothing was changed.",
                sentence.line,
                file,
            )


def is_done(decision: Decision, sentence: Sentence) -> bool:
    if not _has_word(sentence, decision):
        return False
    if not decision.is_change:
        return is_intended(sentence.misc[decision.word - 1])
    return not any(each.changes(sentence) for each in decision.corrections(sentence))


def _index(decisions: Iterable[Decision]) -> dict[Hashable, dict[int, Decision]]:
    index: defaultdict[Hashable, dict[int, Decision]] = defaultdict(dict)
    for number, decision in enumerate(decisions):
        for place in decision.places:
            index[place.sent_id or decision.forms or place.checksum][number] = decision
    return index


def _before(sentence: Sentence, decisions: Iterable[Decision]) -> Sentence:
    """Undo the decisions that were carried out, so that they do not count as a change."""
    undoing = []
    for each in decisions:
        if each.is_change and is_done(each, sentence):
            undoing += each.originals()
            if each.revision and each.revision.tag and each.tag:
                undoing.append(Correction(each.word, "upos", each.tag))
    return corrected(sentence, undoing)


def _fits(decision: Decision, sentence: Sentence, checksums: set[str]) -> bool:
    return (
        (not decision.checksum or any(place.checksum in checksums for place in decision.places))
        and _has_word(sentence, decision)
        and not any(each.changes(sentence) for each in decision.originals())
    )


def _has_word(sentence: Sentence, decision: Decision) -> bool:
    forms = tuple(sentence.forms)
    has_form = forms[decision.word - 1 : decision.word] == (decision.form,)
    return has_form and decision.forms in (None, forms)


def _files(decision: Decision) -> set[str]:
    return {PurePath(place.file).name for place in decision.places if place.file}


def _name(sent_id: str | None) -> str:
    return f"The sentence {quote(sent_id, 100)}" if sent_id else "A sentence with no sent_id"
