"""Finding labels that are very rare in their context, which the external check would miss.

That check compares a string only with its instances in the same context. But if a label is almost
unknown in its context, or over its head's tag, an instance in any other context is evidence enough.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from treeproof.consistency.corpus import Span
from treeproof.consistency.patterns import Pattern

# A label is rare in a context if fewer than one in this many phrases there have it.
_RARITY = 150


class Bracket(NamedTuple):
    span: Span
    pattern: Pattern
    context: str
    head_tag: str


class RareLabels:
    def __init__(self) -> None:
        self._places: Counter[str] = Counter()
        self._labels: Counter[tuple[str, Pattern]] = Counter()
        self._varying: list[Sequence[Bracket]] = []

    def add(self, brackets: Sequence[Bracket]) -> None:
        """Count the instances of one nucleus.

        Each pair of context and label counts once, so that one frequent string cannot set the norm.
        """
        kinds = {(place, each.pattern) for each in brackets for place in each[2:]}
        self._labels.update(kinds)
        self._places.update([place for place, _ in kinds])
        if len({pattern for _, pattern in kinds}) > 1:
            self._varying.append(brackets)

    def __iter__(self) -> Iterator[dict[Pattern, list[Span]]]:
        """Yield each rare label of a nucleus, paired with its commonest other label."""
        for brackets in self._varying:
            rare_labels: defaultdict[Pattern, list[Span]] = defaultdict(list)
            others: defaultdict[Pattern, list[Span]] = defaultdict(list)
            for each in brackets:
                (rare_labels if self._is_rare(each) else others)[each.pattern].append(each.span)
            for pattern, spans in rare_labels.items():
                if alternatives := sorted(others.keys() - {pattern}):
                    commonest = max(alternatives, key=lambda each: len(others[each]))
                    yield {pattern: spans, commonest: others[commonest]}

    def _is_rare(self, bracket: Bracket) -> bool:
        places = bracket.context, bracket.head_tag
        return any(_RARITY * self._labels[p, bracket.pattern] < self._places[p] for p in places)
