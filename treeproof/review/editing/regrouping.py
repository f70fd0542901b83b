"""A stored group as it is now, with each instance under the variant that its tree has today."""

from collections.abc import Mapping

from msgspec.structs import replace

from treeproof.review.editing.patterns import Pattern
from treeproof.review.stored.groups import Group, Instance, Phrase, instances_of
from treeproof.review.stored.sentences import annotation_of
from treeproof.trees.tree import Tree

# The uploaded and the present tree of each sentence that has been changed, by its number.
ChangedTrees = Mapping[int | None, tuple[Tree, Tree]]
_THIRD = 2


def regrouped(group: Group, trees: ChangedTrees, pos: str) -> Group:
    if not any(instance.sentence in trees for instance in instances_of(group)):
        return group
    patterns = [Pattern(each, group.summary.check) for each in group.summary.patterns]
    phrases = [_regrouped(phrase, patterns, trees, pos) for phrase in group.phrases]
    counts = [sum(phrase.variants[side].count for phrase in phrases) for side in range(2)]
    return Group(replace(group.summary, counts=counts), phrases)


def _regrouped(phrase: Phrase, patterns: list[Pattern], trees: ChangedTrees, pos: str) -> Phrase:
    # The changed instances come first, so that a short list shows them.
    arrived: list[list[Instance]] = [[], [], []]
    stayed: list[list[Instance]] = [[], []]
    for side, variant in enumerate(phrase.variants):
        for instance in variant.instances:
            if (now := _side_now(instance, side, patterns, trees, pos)) == side:
                stayed[side].append(instance)
            else:
                arrived[now].append(replace(instance, changed=True))
    variants = [
        replace(old, count=old.count - len(old.instances) + len(new + kept), instances=new + kept)
        for old, new, kept in zip(phrase.variants, arrived, stayed, strict=False)
    ]
    return replace(phrase, variants=variants, others=arrived[_THIRD])


def _side_now(
    instance: Instance, side: int, patterns: list[Pattern], trees: ChangedTrees, pos: str
) -> int:
    if instance.sentence not in trees:
        return side
    uploaded, now = trees[instance.sentence]
    words = range(instance.start, instance.end + 1)
    if all(annotation_of(uploaded, word) == annotation_of(now, word) for word in words):
        return side
    fitting = (each for each in (side, 1 - side) if patterns[each].matches(now, instance, pos))
    return next(fitting, _THIRD)
