"""Reading two files in step, although they may split words and sentences differently.

They are read in passages, each of which ends where both end a sentence with the same token.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from treeproof.errors import InputError
from treeproof.formats.conll.pairing.mismatches import SAME_TEXT, composed, parting, without_partner
from treeproof.formats.conll.pairing.places import Place

# After a broken sentence, this many more are read in search of a start that the files share.
_LOOKAHEAD, _COMPARED_CHARACTERS = 12, 30


class Passage(NamedTuple):
    ours: list[Place]
    theirs: list[Place]

    @property
    def has_same_words(self) -> bool:
        """Whether it is one sentence with the same words. Then their tokens do not matter."""
        ours, theirs = ([place.sentence.forms for place in side if place.sentence] for side in self)
        is_one = len(ours) == len(theirs) == 1 and not self.is_broken
        return is_one and (ours == theirs or composed(ours[0]) == composed(theirs[0]))

    @property
    def is_broken(self) -> bool:
        return not all(place.sentence for side in self for place in side)


def passages(ours: Iterable[Place], theirs: Iterable[Place], role: str) -> Iterator[Passage]:
    """Raise `InputError` where the texts part. `role` is what messages call the other file."""
    streams, put_back = (iter(ours), iter(theirs)), (deque[Place](), deque[Place]())

    def take(side: int) -> Place | None:
        return put_back[side].popleft() if put_back[side] else next(streams[side], None)

    while own := take(0):
        if not (other := take(1)):
            raise without_partner(own, role)
        passage = Passage([own], [other])
        if not (passage.has_same_words or _extend(passage, take)):
            if not passage.is_broken:
                raise parting(*passage)
            passage, unused = _until_in_step(passage, take)
            for side, waiting in zip(unused, put_back, strict=True):
                waiting.extendleft(reversed(side))
        yield passage
    if other := take(1):
        raise without_partner(other, "parse")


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
    raise InputError(f"{message} {SAME_TEXT}", broken.line, broken.file)


def _start_of(side: Sequence[Place]) -> str:
    text = ""
    for place in side:
        if len(text := text + place.text) >= _COMPARED_CHARACTERS:
            break
    return text[:_COMPARED_CHARACTERS]
