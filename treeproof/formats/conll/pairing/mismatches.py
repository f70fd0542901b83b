"""Saying where two files part that should hold the same text."""

import unicodedata
from collections.abc import Sequence
from itertools import takewhile
from operator import eq

from treeproof.errors import InputError, quote
from treeproof.formats.conll.pairing.places import Place
from treeproof.formats.conll.sentence import Sentence
from treeproof.formats.conll.word_alignment import words_of
from treeproof.formats.penn.nodes import unescaped

_SAME_WORDS = "Both files must hold the same words in the same order."
SAME_TEXT = "Both files must hold the same text, though they may split it differently."


def check_words(
    number: int, pair: tuple[Sentence, Sentence], file: str | None, gold_file: str | None
) -> None:
    """Raise `InputError` unless the two sentences have the same words."""
    parsed, gold = pair
    ours, theirs = composed(parsed.forms), composed(gold.forms)
    if ours != theirs:
        word = _shared_length(ours, theirs) + 1
        own = Place(parsed, file, parsed.raw, number), word
        raise _parted_at(own, (Place(gold, gold_file, gold.raw, number), word), _SAME_WORDS)


def _shared_length(ours: Sequence[str], theirs: Sequence[str]) -> int:
    return sum(takewhile(bool, map(eq, ours, theirs)))


def composed(forms: Sequence[str]) -> list[str]:
    return [unicodedata.normalize("NFC", unescaped(form)) for form in forms]


def without_partner(extra: Place, ended: str) -> InputError:
    start = f", {quote(' '.join(extra.sentence.forms))}," if extra.sentence else ""
    message = f"Sentence {extra.number}{start} has no partner: the {ended} ends before it."
    return InputError(f"{message} {SAME_TEXT}", extra.line, extra.file)


def parting(ours: Sequence[Place], theirs: Sequence[Place]) -> InputError:
    shared = _shared_length(*("".join(place.text for place in side) for side in (ours, theirs)))
    return _parted_at(_word_at(shared, ours), _word_at(shared, theirs), SAME_TEXT)


def _word_at(character: int, side: Sequence[Place]) -> tuple[Place, int]:
    """Return the word that has this character, or else the one after the last."""
    for place in side:
        words = words_of([place.sentence] if place.sentence else [])
        if (word := sum(each.end <= character for each in words)) < len(words):
            break
        character -= len(place.text)
    return place, word + 1


def _parted_at(ours: tuple[Place, int], theirs: tuple[Place, int], remedy: str) -> InputError:
    def described(place: Place, word: int) -> tuple[int, str]:
        sentence = place.sentence
        assert sentence
        form = quote(sentence.forms[word - 1]) if word <= len(sentence) else "no more words"
        return sentence.line_of(min(word, len(sentence))), form

    (place, word), (line, form), (other_line, other) = ours, described(*ours), described(*theirs)
    sent_id = place.sentence and place.sentence.sent_id
    name = f" ({quote(sent_id, 200)})" if sent_id else ""
    there = (
        f"{theirs[0].file}:{other_line}" if theirs[0].file else f"line {other_line} of the other"
    )
    return InputError(
        f"The files part at word {word} of sentence {place.number}{name}: the parse has {form}, "
        f"and {there} has {other}. {remedy}",
        line,
        place.file,
    )
