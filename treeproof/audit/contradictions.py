"""The words on the rarer side of a consistency group, and what the other side would give them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from treeproof.consistency.corpus import Corpus
from treeproof.consistency.dependency.compare import compare
from treeproof.consistency.disagreements import (
    Disagreement,
    Instance,
    Variant,
    sureness,
    without_duplicates,
)
from treeproof.consistency.grouping import grouped, id_of
from treeproof.consistency.groups import Group
from treeproof.consistency.patterns import differences, filled
from treeproof.consistency.settings import ConsistencySettings
from treeproof.errors import quote
from treeproof.trees.corrections import Revision
from treeproof.trees.tree import Tree

_MOST_INSTANCES = 20


class Contradiction(NamedTuple):
    group: str
    sureness: float
    # The sureness, times the other variant's share of the two.
    strength: float
    reason: str
    revision: Revision | None


# By the index of the sentence and the id of the word, the strongest first.
Contradictions = dict[tuple[int, int], list[Contradiction]]


def find_contradictions(corpus: Corpus[Tree], pos: str) -> tuple[Contradictions, list[Group]]:
    found = without_duplicates(compare(corpus, ConsistencySettings(pos=pos)).disagreements)
    by_word: Contradictions = defaultdict(list)
    for disagreement in found:
        for word, contradiction in _contradictions(disagreement, corpus):
            by_word[word].append(contradiction)
    for each in by_word.values():
        each.sort(key=lambda contradiction: (-contradiction.strength, contradiction.group))
    return dict(by_word), grouped(found, corpus, _MOST_INSTANCES)


def _contradictions(
    disagreement: Disagreement, corpus: Corpus[Tree]
) -> Iterator[tuple[tuple[int, int], Contradiction]]:
    group, sure = id_of(disagreement), sureness(disagreement, corpus)
    for ours in disagreement.suspects:
        [theirs] = [variant for variant in disagreement.variants if variant is not ours]
        strength = sure * theirs.occurrences / (theirs.occurrences + ours.occurrences)
        reason = _reason(disagreement, ours, theirs, corpus)
        for instance in ours.instances:
            for piece in differences(ours.pattern, theirs.pattern):
                arc = _arc(instance, theirs.instances[0], piece, corpus)
                is_outvoted = theirs.occurrences > ours.occurrences
                revision = Revision(*arc, round(strength, 6)) if arc and is_outvoted else None
                word = instance.sentence, instance.anchors[piece] + 1
                yield word, Contradiction(group, sure, strength, reason, revision)


def _arc(
    ours: Instance, theirs: Instance, piece: int, corpus: Corpus[Tree]
) -> tuple[int, str] | None:
    """Their arc for this word, if it is another and they say where its head is."""
    tree, word = corpus.trees[ours.sentence], ours.anchors[piece]
    model, twin = corpus.trees[theirs.sentence], theirs.anchors[piece]
    if len(ours.anchors) == 1:
        head = tree.heads[word]
    elif model.heads[twin] - 1 in theirs.anchors:
        head = ours.anchors[theirs.anchors.index(model.heads[twin] - 1)] + 1
    else:
        return None
    arc = head, model.deprels[twin]
    return None if arc == (tree.heads[word], tree.deprels[word]) else arc


def _reason(
    disagreement: Disagreement, ours: Variant, theirs: Variant, corpus: Corpus[Tree]
) -> str:
    sentence, start, end, _ = theirs.instances[0]
    analysis = quote(filled(theirs.pattern, corpus.words[sentence][start:end]), 200)
    context = f" {disagreement.context}" if disagreement.context else ""
    counts = f"{theirs.occurrences:,} against {ours.occurrences:,}"
    return f"Elsewhere, {quote(disagreement.text)}{context} is analysed as {analysis} ({counts})."
