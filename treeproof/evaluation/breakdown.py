"""A parse's errors by label, by confusion of labels and by arc length, as MaltEval gives them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from treeproof.evaluation.curve import Flags, percent, ratio
from treeproof.formats.conll.pairing.pairs import Pair
from treeproof.json_objects import Json
from treeproof.trees.tree import UNALIGNED, base_label, is_unaligned

LENGTHS = ("root", "1", "2", "3-6", "7+", UNALIGNED)

_Key = TypeVar("_Key")


class _Word(NamedTuple):
    gold_label: str
    parsed_label: str
    gold_length: str


class Breakdown:
    def __init__(self, pairs: Sequence[Pair], is_error: Flags, label_depth: str) -> None:
        self._words = [word for pair in pairs for word in _words(pair, label_depth)]
        self._is_error = is_error.tolist()

    def of(self, is_found: Flags) -> Json:
        """Return the three tables, with the share of each row's errors that a method found."""

        def rows(key: Callable[[_Word], _Key]) -> dict[_Key, Json]:
            keys = [*map(key, self._words)]
            wrong = [(k, f) for k, e, f in zip(keys, self._is_error, is_found, strict=True) if e]
            words, errors = Counter(keys), Counter(k for k, _ in wrong)
            found = Counter(k for k, f in wrong if f)
            return {
                k: {"words": n, "errors": errors[k], "found": percent(ratio(found[k], errors[k]))}
                for k, n in sorted(words.items(), key=lambda item: (-errors[item[0]], str(item[0])))
            }

        lengths = rows(lambda word: word.gold_length)
        return {
            "labels": [{"label": k, **row} for k, row in rows(lambda w: w.gold_label).items()],
            "confusions": [
                {"gold": gold, "parsed": parsed, "errors": row["errors"], "found": row["found"]}
                for (gold, parsed), row in rows(lambda word: word[:2]).items()
                if gold not in (parsed, UNALIGNED)
            ],
            "lengths": [{"length": name, **lengths[name]} for name in LENGTHS if name in lengths],
        }


def _words(pair: Pair, depth: str) -> Iterator[_Word]:
    arcs = zip(pair.gold.heads, pair.gold.deprels, pair.parsed.deprels, strict=True)
    for word, (head, gold, parsed) in enumerate(arcs, 1):
        length = UNALIGNED if is_unaligned(gold) else _length(word, head)
        own = gold.removeprefix(f"{UNALIGNED}:")
        yield _Word(base_label(own, depth), base_label(parsed, depth), length)


def _length(word: int, head: int) -> str:
    distance = abs(head - word) if head else 0
    return LENGTHS[min(distance, 3) + (distance > 6)]
