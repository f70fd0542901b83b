"""Finding the sentences that decisions are about, and seeing whether they have changed since."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath

from treeproof.audit.decisions import Choice, Decision
from treeproof.audit.findings import checksum
from treeproof.errors import InputError, Remark, quote
from treeproof.formats.conll.sentence import Sentence
from treeproof.formats.conll.writer import is_intended


class Matching:
    """Show it every sentence, and then ask for the refusals."""

    def __init__(self, choice: Choice, files: Collection[str]) -> None:
        self._chosen, self._names = choice.decisions, {PurePath(file).name for file in files}
        self._by_sentence, self._known = _index(choice.decisions), _index(choice.known)
        # By the number of a decision: the words of its sentence, and where it did not fit.
        self._found: dict[int, Sequence[str]] = {}
        self._misfits: defaultdict[int, list[Remark]] = defaultdict(list)

    def decisions_on(self, sentence: Sentence, file: str) -> Iterator[Decision]:
        """Those that fit it, or are already carried out."""
        keys = (
            [sentence.sent_id] if sentence.sent_id else [tuple(sentence.forms), checksum(sentence)]
        )
        candidates = {n: d for key in keys for n, d in self._by_sentence.get(key, {}).items()}
        if not candidates:
            return
        known = [each for key in keys for each in self._known.get(key, {}).values()]
        checksums = {checksum(sentence), checksum(_undone(sentence, known))}
        for number, decision in candidates.items():
            if self._is_of_another_file(decision, file):
                continue
            if is_done(decision, sentence) or _fits(decision, sentence, checksums):
                self._note(number, sentence, file)
                yield decision
            else:
                message = f"{_name(sentence.sent_id)} has changed since, and was left alone."
                self._misfits[number].append(Remark(message, sentence.line, file))

    def refusals(self) -> Iterator[Remark]:
        for number, decision in enumerate(self._chosen):
            # Files that count their sentences from 1 share ids, which is no change.
            misfits = [
                misfit
                for misfit in self._misfits[number]
                if number not in self._found or PurePath(misfit.file or "").name in _files(decision)
            ]
            yield from misfits
            if not misfits and number not in self._found:
                yield Remark(f"{_name(decision.sent_id)} is in none of the files.")

    def _is_of_another_file(self, decision: Decision, file: str) -> bool:
        """Where only its file tells a decision's sentence from others with the same id."""
        named = _files(decision) & self._names
        return (
            bool(named and not (decision.checksum or decision.forms))
            and PurePath(file).name not in named
        )

    def _note(self, number: int, sentence: Sentence, file: str) -> None:
        if [*self._found.setdefault(number, sentence.forms)] != [*sentence.forms]:
            raise InputError(
                f"{_name(sentence.sent_id)} shares its id with one of other words, and a decision "
                "fits both. Give that decision its `file` or its `forms`. Nothing was changed.",
                sentence.line,
                file,
            )


def is_done(decision: Decision, sentence: Sentence) -> bool:
    word, revision = decision.word, decision.revision
    if not _has_word(sentence, decision):
        return False
    if not revision:
        return is_intended(sentence.misc[word - 1])
    has_tag = revision.tag in (None, sentence.tags("upos")[word - 1])
    return has_tag and has_arc(sentence, word, revision.head, revision.deprel)


def has_arc(sentence: Sentence, word: int, head: int, deprel: str) -> bool:
    return (sentence.heads[word - 1], sentence.deprels[word - 1]) == (head, deprel)


def _index(decisions: Iterable[Decision]) -> dict[Hashable, dict[int, Decision]]:
    index: defaultdict[Hashable, dict[int, Decision]] = defaultdict(dict)
    for number, decision in enumerate(decisions):
        for place in decision.places:
            index[place.sent_id or decision.forms or place.checksum][number] = decision
    return index


def _undone(sentence: Sentence, decisions: Iterable[Decision]) -> Sentence:
    """As it was before these were carried out, so that they do not count as a change."""
    heads, deprels, upos = [*sentence.heads], [*sentence.deprels], [*sentence.upos]
    for each in decisions:
        if each.revision and is_done(each, sentence):
            heads[each.word - 1], deprels[each.word - 1] = each.head, each.deprel
            if each.revision.tag and each.tag:
                upos[each.word - 1] = each.tag
    return replace(sentence, heads=heads, deprels=deprels, upos=upos)


def _fits(decision: Decision, sentence: Sentence, checksums: set[str]) -> bool:
    return (
        (not decision.checksum or any(place.checksum in checksums for place in decision.places))
        and _has_word(sentence, decision)
        and has_arc(sentence, decision.word, decision.head, decision.deprel)
    )


def _has_word(sentence: Sentence, decision: Decision) -> bool:
    forms = tuple(sentence.forms)
    return forms[decision.word - 1 : decision.word] == (decision.form,) and decision.forms in (
        None,
        forms,
    )


def _files(decision: Decision) -> set[str]:
    return {PurePath(place.file).name for place in decision.places if place.file}


def _name(sent_id: str | None) -> str:
    return f"The sentence {quote(sent_id, 100)}" if sent_id else "A sentence with no sent_id"
