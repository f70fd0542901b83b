"""Consistency groups as a review shows them.

The two variants of each phrase are in the order of the group's two patterns, so that the verdicts
"first" and "second" mean the same for a group and for each of its phrases.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Annotated

from msgspec import Struct, field
from msgspec.structs import replace

from treeproof.consistency import groups

# How many instances of a variant are listed, unless more are asked for.
SHOWN_INSTANCES = 20
_NEIGHBOURS = 6

# Gives the number and the words of an instance's sentence. Penn trees have no number.
Locate = Callable[[groups.Place], tuple[int | None, Sequence[str]]]


class Instance(Struct):
    """One occurrence of a phrase, with a few words on either side."""

    sentence: Annotated[int | None, "None for a Penn tree."]
    file: str | None
    line: int | None
    start: int
    end: int
    words: Annotated[list[int], "Where the variants differ."]
    before: str
    forms: list[str]
    after: str
    changed: Annotated[bool, "Decisions have given it another analysis than it came with."] = False


class Variant(Struct):
    analysis: str
    count: int
    in_treebank: Annotated[bool, "It is the grammar's, and has no instance in the upload."]
    instances: list[Instance]


class Phrase(Struct):
    number: int
    text: str
    context: str | None
    variants: Annotated[list[Variant], "In the order of the group's patterns."]
    others: Annotated[list[Instance], "The instances that now have a third analysis."] = []


class GroupSummary(Struct):
    """What the list of groups shows about one of them."""

    id: str
    rank: int
    check: groups.CheckName
    patterns: Annotated[list[str], "The first and the second, with _ for words."]
    # The instances are counted over all phrases.
    counts: Annotated[list[int], "For each pattern."]
    text: Annotated[str, "Its first phrase."]
    # This is the number of its phrases.
    phrases: int


class Group(Struct):
    summary: GroupSummary = field(name="heading")
    phrases: list[Phrase]

    @classmethod
    def of(cls, group: groups.Group, rank: int, locate: Locate, is_paired: bool) -> "Group":
        if is_paired and not _leads_with_first_file(group):
            group = replace(group, patterns=group.patterns[::-1])
        phrases = [
            Phrase(
                n, each.text, each.context, [_variant(v, locate) for v in _in_order(each, group)]
            )
            for n, each in enumerate(group.nuclei, 1)
        ]
        counts = [sum(phrase.variants[side].count for phrase in phrases) for side in range(2)]
        about = group.check, group.patterns, counts, phrases[0].text, len(phrases)
        return cls(GroupSummary(group.id, rank, *about), phrases)


def instances_of(group: Group) -> Iterator[Instance]:
    for phrase in group.phrases:
        for variant in phrase.variants:
            yield from variant.instances
        yield from phrase.others


def _leads_with_first_file(group: groups.Group) -> bool:
    """Tell whether the first of two annotators mostly has the group's first pattern."""
    leads = (
        each.variants[0].count * (1 if _in_order(each, group)[0] is each.variants[0] else -1)
        for each in group.nuclei
    )
    return sum(leads) >= 0


def _in_order(nucleus: groups.Nucleus, group: groups.Group) -> list[groups.Variant]:
    """Return the two variants in the order of the group's patterns.

    An analysis may also fit a pattern that is less specific than its own, but never one that is
    more specific. So the longer pattern decides.
    """
    one, other = nucleus.variants
    short, long = sorted(group.patterns, key=len)
    is_long = _fits(one.analysis, long) and _fits(other.analysis, short)
    return [one, other] if is_long == (long == group.patterns[0]) else [other, one]


def _fits(analysis: str, pattern: str) -> bool:
    first, *middle, last = pattern.split("_")
    end = len(first)
    for part in middle:
        if (start := analysis.find(part, end + 1)) < 0:
            return False
        end = start + len(part)
    return analysis.startswith(first) and analysis[end + 1 :].endswith(last)


def _variant(variant: groups.Variant, locate: Locate) -> Variant:
    places = [] if variant.in_treebank else variant.instances
    instances = [_instance(place, *locate(place)) for place in places]
    return Variant(variant.analysis, variant.count, variant.in_treebank, instances)


def _instance(place: groups.Place, sentence: int | None, words: Sequence[str]) -> Instance:
    start, end = place.start - 1, place.end
    before = ["…"] * (start > _NEIGHBOURS) + [*words[max(0, start - _NEIGHBOURS) : start]]
    after = [*words[end : end + _NEIGHBOURS]] + ["…"] * (end + _NEIGHBOURS < len(words))
    where = sentence, place.file, place.line, place.start, place.end, place.words
    return Instance(*where, " ".join(before), [*words[start:end]], " ".join(after))
