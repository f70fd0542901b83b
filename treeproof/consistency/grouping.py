"""From disagreements to ranked groups: one group for each pair of patterns."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from treeproof.consistency import disagreements, groups
from treeproof.consistency.corpus import Corpus
from treeproof.consistency.disagreements import Disagreement, sureness
from treeproof.consistency.groups import Group, Nucleus, Place
from treeproof.consistency.patterns import differences, filled, group_id, outline

_NEIGHBOURS, _LONGEST_EXAMPLE = 4, 40
# A group of ten sure nuclei should stand before one of a thousand doubtful ones.
_WEIGHT_OF_SURENESS = 3


def id_of(disagreement: Disagreement) -> str:
    return group_id(disagreement.check, *(variant.pattern for variant in disagreement.variants))


def grouped(found: Iterable[Disagreement], corpus: Corpus[Any], most_instances: int) -> list[Group]:
    """Return the groups, the surest and largest first. Each lists its surest nuclei first."""
    members: defaultdict[str, list[Disagreement]] = defaultdict(list)
    for disagreement in found:
        members[id_of(disagreement)].append(disagreement)
    ranked = [_group(id, each, corpus, most_instances) for id, each in members.items()]
    return sorted(ranked, key=lambda group: (-_importance(group), group.id))


def _importance(group: Group) -> float:
    return (group.sureness or 0) ** _WEIGHT_OF_SURENESS * math.log2(1 + (group.size or 0))


def _group(id: str, members: Sequence[Disagreement], corpus: Corpus[Any], most: int) -> Group:
    nuclei = [
        Nucleus(
            each.text,
            [_variant(each, variant, corpus, most) for variant in each.variants],
            each.context,
            round(sureness(each, corpus), 2),
        )
        for each in members
    ]
    nuclei.sort(key=lambda n: (-(n.sureness or 0), -n.variants[0].count, n.text, n.context or ""))
    size = sum(nucleus.variants[1].count for nucleus in nuclei)
    sure = sum((nucleus.sureness or 0) * nucleus.variants[1].count for nucleus in nuclei) / size
    patterns = sorted(outline(variant.pattern) for variant in members[0].variants)
    return Group(id, members[0].check, patterns, nuclei, round(sure, 2), size)


def _variant(
    disagreement: Disagreement, variant: disagreements.Variant, corpus: Corpus[Any], most: int
) -> groups.Variant:
    pieces = differences(*(each.pattern for each in disagreement.variants))
    places = (
        Place(file, line, start + 1, end, [anchors[piece] + 1 for piece in pieces], sent_id)
        for sentence, start, end, anchors in variant.instances
        for file, line, sent_id in corpus.origins[sentence]
    )
    sentence, start, end, _ = variant.instances[0]
    words = corpus.words[sentence]
    analysis = filled(variant.pattern, words[start:end])
    instances = list(islice(places, most))
    return groups.Variant(analysis, variant.occurrences, instances, _example(words, start, end))


def _example(words: Sequence[str], start: int, end: int) -> str:
    before = ["…"] * (start > _NEIGHBOURS) + [*words[max(0, start - _NEIGHBOURS) : start]]
    after = [*words[end : end + _NEIGHBOURS]] + ["…"] * (end + _NEIGHBOURS < len(words))
    inside = [*words[start:end]]
    if len(inside) > _LONGEST_EXAMPLE:
        inside[_LONGEST_EXAMPLE // 2 : -_LONGEST_EXAMPLE // 2] = ["…"]
    return " ".join([*before, f"[{' '.join(inside)}]", *after])
