"""Finding the sentences that decisions are about, and checking that they have not changed."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from pathlib import PurePath

import msgspec

from treeproof.audit.findings import checksum
from treeproof.decisions.given_files import GivenFiles
from treeproof.decisions.records import Decision
from treeproof.decisions.selection import ChosenDecisions
from treeproof.errors import InputError, Remark, quote
from treeproof.formats.conll.editor import is_intended
from treeproof.formats.conll.sentence import Sentence
from treeproof.trees.corrections import Correction, corrected
from treeproof.trees.tree import is_masked


class Matcher:
    """Call `decisions_on` for every sentence, and then `refusals`.

    Many files may use the same ids, and a sentence may have many copies. So a sentence is compared
    only with the decisions that could fit it, and with those that name its file.
    """

    def __init__(self, chosen: ChosenDecisions, files: Collection[str]) -> None:
        self._chosen, self._files = chosen.decisions, GivenFiles(files)
        self._own_files = [self._files.named_by(each) for each in self._chosen]
        self._checksums = [{place.checksum for place in each.places} for each in self._chosen]
        # Of the decisions' numbers.
        self._index: defaultdict[Hashable, set[int]] = defaultdict(set)
        for number, decision in enumerate(self._chosen):
            for key in self._keys_of(decision, self._own_files[number]):
                self._index[key].add(number)
        self._earlier = _changes_by_word(chosen.known)
        # Both are keyed by a decision's number. They hold the words of the sentence that it fits,
        # and the places in its own files where its sentence was found but has changed.
        self._found: dict[int, Sequence[str]] = {}
        self._mismatches: defaultdict[int, list[Remark]] = defaultdict(list)
        # For each sentence that a decision is about, the first line and file that have it.
        self._seen: dict[Hashable, tuple[int, str] | None] = dict.fromkeys(
            name for each in self._chosen for name in _names(each)
        )

    def decisions_on(self, sentence: Sentence, file: str) -> Iterator[Decision]:
        """Yield the decisions that fit the sentence, or that are already carried out in it."""
        forms = tuple(sentence.forms)
        names = [sentence.sent_id] if sentence.sent_id else [forms, checksum(sentence)]
        if not (names := [name for name in names if name in self._seen]):
            return
        for name in names:
            self._seen[name] = self._seen[name] or (sentence.line, file)
        words = [(name, word, form) for name in names for word, form in enumerate(forms, 1)]
        earlier = [each for key in words for each in self._earlier.get(key, {}).values()]
        checksums = {checksum(sentence), checksum(_before(sentence, earlier))}
        aliases = self._files.aliases(file)
        others = [(name, each) for name in names for each in (*aliases, *checksums, forms)]
        for number in sorted({n for key in words + others for n in self._index.get(key, ())}):
            decision = self._chosen[number]
            if _is_of_another_masked_sentence(decision, sentence):
                continue
            if is_done(decision, sentence) or self._fits(number, sentence, checksums):
                self._record_match(number, sentence, file)
                yield decision
            elif not self._own_files[number].isdisjoint(aliases):
                self._mismatches[number].append(_changed(sentence.sent_id, sentence.line, file))

    def refusals(self) -> Iterator[Remark]:
        for number, decision in enumerate(self._chosen):
            yield from self._mismatches[number]
            if self._mismatches[number] or number in self._found:
                continue
            if place := next(filter(None, map(self._seen.get, _names(decision))), None):
                yield _changed(decision.sent_id, *place)
            else:
                message = f"{_name(decision.sent_id)} is in none of the files."
                yield Remark(message, code="missing_sentence")

    def _keys_of(self, decision: Decision, own_files: set[PurePath]) -> Iterator[Hashable]:
        """A decision that names one of the files holds in another only for an exact copy."""
        for place, name in zip(decision.places, _names(decision), strict=True):
            if not own_files:
                yield name, decision.word, decision.form
                continue
            yield name, self._files.find(place.file) or next(iter(own_files))
            if content := place.checksum or decision.forms:
                yield name, content

    def _fits(self, number: int, sentence: Sentence, checksums: set[str]) -> bool:
        decision = self._chosen[number]
        return (
            (not decision.checksum or not self._checksums[number].isdisjoint(checksums))
            and _has_word(sentence, decision)
            and not any(each.changes(sentence) for each in decision.originals())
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


def _is_of_another_masked_sentence(decision: Decision, sentence: Sentence) -> bool:
    if sentence.sent_id or not (decision.line and is_masked(sentence.forms)):
        return False
    return decision.word > len(sentence) or sentence.line_of(decision.word) != decision.line


def _names(decision: Decision) -> list[Hashable]:
    """Return what each copy of its sentence is known by."""
    return [place.sent_id or decision.forms or place.checksum for place in decision.places]


def _changes_by_word(decisions: Iterable[Decision]) -> dict[Hashable, dict[bytes, Decision]]:
    """Decisions that make the same change to the same word count once."""
    changes: defaultdict[Hashable, dict[bytes, Decision]] = defaultdict(dict)
    for each in decisions:
        if each.is_change:
            old, new = (each.originals(), each.tag), (each.revision, each.correction, each.together)
            change = msgspec.json.encode((old, new, each.column, each.forms))
            for name in _names(each):
                changes[name, each.word, each.form][change] = each
    return changes


def _before(sentence: Sentence, decisions: Iterable[Decision]) -> Sentence:
    """Undo the decisions that were carried out, so that they do not count as a change."""
    undoing = []
    for each in decisions:
        if is_done(each, sentence):
            undoing += each.originals()
            if each.revision and each.revision.tag and each.tag:
                undoing.append(Correction(each.word, "upos", each.tag))
    return corrected(sentence, undoing)


def _has_word(sentence: Sentence, decision: Decision) -> bool:
    forms = tuple(sentence.forms)
    has_form = forms[decision.word - 1 : decision.word] == (decision.form,)
    return has_form and decision.forms in (None, forms)


def _changed(sent_id: str | None, line: int, file: str) -> Remark:
    message = f"{_name(sent_id)} has changed since, and was left alone."
    return Remark(message, line, file, code="changed_sentence")


def _name(sent_id: str | None) -> str:
    return f"The sentence {quote(sent_id, 100)}" if sent_id else "A sentence with no sent_id"
