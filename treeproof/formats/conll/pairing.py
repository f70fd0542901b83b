"""Pairing a parse with another analysis of its text, such as the gold file.

The two may split words and sentences differently. So they are read in passages, each of which ends
where both files end a sentence with the same token.
"""

import unicodedata
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, product, takewhile
from operator import eq
from typing import NamedTuple

from treeproof.errors import InputError, quote
from treeproof.formats.conll.raw_sentence import RawSentence
from treeproof.formats.conll.sentence import Batch, Sentence
from treeproof.formats.conll.word_alignment import align, tokens, words_of
from treeproof.trees.tree import UNALIGNED

_SAME_WORDS = "Both files must hold the same words in the same order."
_SAME_TEXT = "Both files must hold the same text, though they may split it differently."
# After a broken sentence, this many more are read in search of a start that the files share.
_LOOKAHEAD, _COMPARED_CHARACTERS = 12, 30


class Pair(NamedTuple):
    """`gold` has the other file's analysis of the parse's own words. See `UNALIGNED`."""

    parsed: Sentence
    gold: Sentence


class Pairing(NamedTuple):
    pairs: list[Pair]
    # How many words the gold file has in the same text.
    gold_words: int

    @property
    def unaligned(self) -> tuple[int, int]:
        """How many words of the parse, and of the gold file, have no counterpart in the other."""
        labels = [label for pair in self.pairs for label in pair.gold.deprels]
        ours = labels.count(UNALIGNED)
        return ours, self.gold_words - (len(labels) - ours)


class Place(NamedTuple):
    # None where the sentence is broken.
    sentence: Sentence | None
    file: str | None
    raw: RawSentence
    # Among the sentences of its side, from 1.
    number: int

    @property
    def line(self) -> int:
        return self.raw.line

    @property
    def tokens(self) -> list[str]:
        """Of a broken sentence, these are a guess."""
        words = self.sentence.offsets if self.sentence else self.raw.numbered_rows
        return [token.text for token in tokens(self.raw, set(words))]

    @property
    def text(self) -> str:
        return "".join(self.tokens)


class Passage(NamedTuple):
    ours: list[Place]
    theirs: list[Place]

    def pairs(self) -> list[Pair]:
        """Return a pair for each of our sentences, or none if a sentence of either is broken."""
        if self.is_broken:
            return []
        ours, theirs = ([place.sentence for place in side if place.sentence] for side in self)
        return [*map(Pair, ours, theirs if self.has_same_words else _carried_over(ours, theirs))]

    @property
    def has_same_words(self) -> bool:
        """Whether it is one sentence with the same words. Then their tokens do not matter."""
        ours, theirs = ([place.sentence.forms for place in side if place.sentence] for side in self)
        is_one = len(ours) == len(theirs) == 1 and not self.is_broken
        return is_one and (ours == theirs or _composed(ours[0]) == _composed(theirs[0]))

    @property
    def is_broken(self) -> bool:
        return not all(place.sentence for side in self for place in side)


def pair_up(parse: Iterable[Batch], gold: Iterable[Batch]) -> Pairing:
    """A passage with a sentence that is broken in either file is left out of both."""
    pairs, gold_words = [], 0
    for passage in passages(places(parse), places(gold), "gold file"):
        if own := passage.pairs():
            pairs += own
            gold_words += sum(len(place.sentence or ()) for place in passage.theirs)
    if not pairs:
        raise InputError("No sentence is readable in both files. Mend the ones reported above.")
    return Pairing(pairs, gold_words)


def places(batches: Iterable[Batch]) -> Iterator[Place]:
    number = 0
    for batch in batches:
        sentences = {sentence.raw.line: sentence for sentence in batch.sentences}
        for raw in batch.raw_sentences:
            # A block with no numbered row, such as a title, is reported as a problem but is not
            # counted as a sentence.
            if raw.line in sentences or raw.numbered_rows:
                yield Place(sentences.get(raw.line), batch.file, raw, number := number + 1)


def passages(ours: Iterable[Place], theirs: Iterable[Place], role: str) -> Iterator[Passage]:
    """Raise `InputError` where the texts part. `role` is what messages call the other file."""
    streams, put_back = (iter(ours), iter(theirs)), (deque[Place](), deque[Place]())

    def take(side: int) -> Place | None:
        return put_back[side].popleft() if put_back[side] else next(streams[side], None)

    while own := take(0):
        if not (other := take(1)):
            raise _without_partner(own, role)
        passage = Passage([own], [other])
        if not (passage.has_same_words or _extend(passage, take)):
            if not passage.is_broken:
                raise _parting(passage)
            passage, unused = _until_in_step(passage, take)
            for side, waiting in zip(unused, put_back, strict=True):
                waiting.extendleft(reversed(side))
        yield passage
    if other := take(1):
        raise _without_partner(other, "parse")


def _extend(passage: Passage, take: Callable[[int], Place | None]) -> bool:
    """Add sentences until the passage can end. Return False if the texts part before that."""
    # What each side has that the other has not been compared with yet.
    texts = [side[0].text for side in passage]
    while True:
        behind = int(len(texts[1]) < len(texts[0]))
        if not texts[1 - behind].startswith(texts[behind]):
            return False
        texts[1 - behind] = texts[1 - behind].removeprefix(texts[behind])
        is_level = not texts[1 - behind]
        # After different tokens, the UD evaluation can align words across the sentences' end.
        if is_level and passage.ours[-1].tokens[-1:] == passage.theirs[-1].tokens[-1:]:
            return True
        if not (place := take(behind)):
            return is_level
        passage[behind].append(place)
        texts[behind] = place.text


def _until_in_step(read: Passage, take: Callable[[int], Place | None]) -> tuple[Passage, Passage]:
    """A broken sentence may have lost text, so look for where both sides next start the same text.

    Return the passage up to there, and what was read beyond it.
    """
    more = [[take(number) for _ in range(_LOOKAHEAD)] for number in range(2)]
    for side, own_more in zip(read, more, strict=True):
        side.extend(filter(None, own_more))
    # A shorter start is cut off by the look-ahead, unless both files end there.
    fewest = _COMPARED_CHARACTERS if more[0][-1] or more[1][-1] else 0
    ours, theirs = read
    first = [max(1, len(side) - 2 * _LOOKAHEAD) for side in read]
    cuts = product(range(first[0], len(ours) + 1), range(first[1], len(theirs) + 1))
    starts = [[_start_of(side[n : n + _LOOKAHEAD]) for n in range(len(side) + 1)] for side in read]
    for own, other in sorted(cuts, key=lambda cut: (sum(cut), abs(cut[0] - cut[1]))):
        before, after = Passage(ours[:own], theirs[:other]), Passage(ours[own:], theirs[other:])
        next_ones = Passage(after.ours[:1], after.theirs[:1])
        # Two broken sentences in a row cannot be compared, and are taken to be each other's.
        is_blind = own == other == 1 and all(next_ones) and next_ones.is_broken
        is_same = starts[0][own] == starts[1][other] and len(starts[0][own]) >= fewest
        if before.is_broken and (is_same or next_ones.has_same_words or is_blind):
            return before, after
    broken = next(place for side in read for place in side if not place.sentence)
    message = "This sentence is broken, and the files do not come back into step after it."
    raise InputError(f"{message} {_SAME_TEXT}", broken.line, broken.file)


def _start_of(side: Sequence[Place]) -> str:
    text = ""
    for place in side:
        if len(text := text + place.text) >= _COMPARED_CHARACTERS:
            break
    return text[:_COMPARED_CHARACTERS]


def check_words(number: int, pair: Pair, file: str | None, gold_file: str | None) -> None:
    """Raise `InputError` unless the two sentences have the same words."""
    ours, theirs = (_composed(sentence.forms) for sentence in pair)
    if ours != theirs:
        word = _shared_length(ours, theirs) + 1
        own = Place(pair.parsed, file, pair.parsed.raw, number), word
        raise _parted_at(
            own, (Place(pair.gold, gold_file, pair.gold.raw, number), word), _SAME_WORDS
        )


def _carried_over(ours: Sequence[Sentence], theirs: Sequence[Sentence]) -> Iterator[Sentence]:
    """Yield our sentences with their arcs and tags. Words are numbered through the passage here."""
    counterparts = dict(align(words_of(ours), words_of(theirs)))
    ours_for = {other: own for own, other in counterparts.items()}
    arcs = [
        (start + head - 1 if head else None, label)
        for start, sentence in zip(_starts(theirs), theirs, strict=False)
        for head, label in zip(sentence.heads, sentence.deprels, strict=True)
    ]

    their_upos = [tag for sentence in theirs for tag in sentence.upos]
    their_xpos = [tag for sentence in theirs for tag in sentence.xpos]

    def tags(words: range, own: Sequence[str], other: list[str]) -> list[str]:
        pairs = zip(words, own, strict=True)
        return [other[counterparts[n]] if n in counterparts else tag for n, tag in pairs]

    def arc(word: int, sentence: range) -> tuple[int, str]:
        if word not in counterparts:
            return 0, UNALIGNED
        head, label = arcs[counterparts[word]]
        if head is None:
            return 0, label
        if (own := ours_for.get(head, -1)) in sentence:
            return own - sentence.start + 1, label
        return 0, f"{UNALIGNED}:{label}"

    for start, sentence in zip(_starts(ours), ours, strict=False):
        words = range(start, start + len(sentence))
        heads, labels = zip(*(arc(word, words) for word in words), strict=True)
        upos, xpos = tags(words, sentence.upos, their_upos), tags(words, sentence.xpos, their_xpos)
        yield replace(sentence, upos=upos, xpos=xpos, heads=[*heads], deprels=[*labels])


def _starts(sentences: Sequence[Sentence]) -> Iterator[int]:
    return accumulate(map(len, sentences), initial=0)


def _shared_length(ours: Sequence[str], theirs: Sequence[str]) -> int:
    return sum(takewhile(bool, map(eq, ours, theirs)))


def _composed(forms: Sequence[str]) -> list[str]:
    return [unicodedata.normalize("NFC", form) for form in forms]


def _without_partner(extra: Place, ended: str) -> InputError:
    start = f", {quote(' '.join(extra.sentence.forms))}," if extra.sentence else ""
    message = f"Sentence {extra.number}{start} has no partner: the {ended} ends before it."
    return InputError(f"{message} {_SAME_TEXT}", extra.line, extra.file)


def _parting(passage: Passage) -> InputError:
    shared = _shared_length(*("".join(place.text for place in side) for side in passage))
    return _parted_at(_word_at(shared, passage.ours), _word_at(shared, passage.theirs), _SAME_TEXT)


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
