"""How far a projected tree can be trusted, and the filter that drops the poor ones."""

import math

from treeproof.projection.links import SUREST
from treeproof.projection.pairs import UNLABELLED, Pair, Parse
from treeproof.projection.settings import MOST_CROSSING, MOST_UNLABELLED
from treeproof.trees.structure import count_nonprojective

REASONS = ("crossing", "unlabelled", "confidence")


def support(pair: Pair, parse: Parse) -> float:
    """Return the share of arcs that the source has too, each weighted by its weaker link."""
    sources: dict[int, dict[int, int]] = {0: {0: SUREST}}
    for source, target, weight in pair.links:
        sources.setdefault(target + 1, {})[source + 1] = weight
    total = 0
    for word, head in enumerate(parse.heads, 1):
        of_head = sources.get(head, {})
        weights = (
            min(weight, of_head.get(pair.source_parse.heads[source - 1], 0))
            for source, weight in sources.get(word, {}).items()
        )
        total += max(weights, default=0)
    return total / SUREST / len(parse.heads)


def confidence(support: float, probability: float | None) -> float:
    """Combine the support of the links with the words' mean probability, if that is known."""
    by_links = 0.3 + 0.7 * math.sqrt(support)
    return round(by_links if probability is None else by_links * math.sqrt(probability), 3)


def reason_to_drop(parse: Parse, confidence: float, least: float) -> str | None:
    words = len(parse.heads)
    is_poor = (
        count_nonprojective(parse.heads) / words > MOST_CROSSING,
        parse.labels.count(UNLABELLED) / words > MOST_UNLABELLED,
        confidence < least,
    )
    return next((reason for reason, holds in zip(REASONS, is_poor, strict=True) if holds), None)
