"""Evidence from consistency groups: the same words are more often analysed otherwise."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from treeproof.audit.context import LEARNED, AuditContext, Word
from treeproof.audit.detectors.detector import Change, Clue, Detector, Effect, Evidence
from treeproof.consistency.corpus import Corpus, Origin
from treeproof.consistency.disagreements import (
    Disagreement,
    Instance,
    Variant,
    sureness,
    without_duplicates,
)
from treeproof.consistency.grouping import grouped, id_of
from treeproof.consistency.patterns import differences, filled
from treeproof.consistency.settings import ConsistencySettings
from treeproof.errors import quote
from treeproof.trees.corrections import Correction
from treeproof.trees.tree import Tree

# A contradiction of full strength counts as this many nats of surprisal.
_WEIGHT = 3.5
# A contradiction with at least this sureness is always a finding.
_DECISIVE = 0.75
_MOST_REASONS = 2
_MOST_INSTANCES = 20


class Contradictions(Detector):
    def detect(self, context: AuditContext) -> Iterator[Evidence]:
        if "arc" not in context.settings.audited:
            return
        context.progress("comparing", LEARNED)
        corpus = _corpus(context)
        comparison = context.comparer.compare(corpus, ConsistencySettings(pos=context.pos))
        disagreements = without_duplicates(comparison.disagreements)
        by_word: defaultdict[Word, list[tuple[float, Clue]]] = defaultdict(list)
        for disagreement in disagreements:
            for strength, clue in _contradictions(disagreement, corpus):
                by_word[clue.word].append((strength, clue))

        clues: list[Clue] = []
        strongest: dict[Word, float] = {}
        for word, found in by_word.items():
            found.sort(key=lambda each: (-each[0], each[1].group))
            strongest[word] = found[0][0]
            clues += [clue for _, clue in found[:_MOST_REASONS]]
            clues += [clue._replace(reason=None) for _, clue in found[_MOST_REASONS:]]
        yield _GroupEvidence(
            clues=clues,
            surprisal=_WEIGHT * context.array_of(strongest),
            groups=grouped(disagreements, corpus, _MOST_INSTANCES),
        )


class _GroupEvidence(Evidence):
    def reconsider(self, changes: Sequence[Change]) -> Sequence[Effect]:
        """Groups compare tags and whole labels too, so a new one answers the word's own groups."""
        arcs = ((word._replace(column="arc"), word.column) for word, _ in changes)
        return [
            Effect([arc] if column in ("upos", "subtype") and self.clues_about(arc) else ())
            for arc, column in arcs
        ]


def _corpus(context: AuditContext) -> Corpus[Tree]:
    """Give each tree one origin, so that the copies of a sentence cannot outvote another."""
    firsts = (copies[0] for copies in context.distinct.copies)
    origins = [[Origin(file, sentence.line, sentence.sent_id)] for file, sentence in firsts]
    return Corpus(context.trees, [tree.forms for tree in context.trees], origins)


def _contradictions(
    disagreement: Disagreement, corpus: Corpus[Tree]
) -> Iterator[tuple[float, Clue]]:
    """Yield a clue for each word at which the rarer variant differs, with its strength.

    The strength is the sureness of the disagreement, times the other variant's share of the two.
    """
    group, sure = id_of(disagreement), sureness(disagreement, corpus)
    for ours in disagreement.suspects:
        [theirs] = [variant for variant in disagreement.variants if variant is not ours]
        strength = sure * theirs.occurrences / (theirs.occurrences + ours.occurrences)
        reason = _reason(disagreement, ours, theirs, corpus)
        is_outvoted = theirs.occurrences > ours.occurrences
        for instance in ours.instances:
            for piece in differences(ours.pattern, theirs.pattern):
                word = Word(instance.sentence, instance.anchors[piece] + 1)
                arc = _their_arc(instance, theirs.instances[0], piece, corpus)
                correction = None
                if arc and is_outvoted:
                    correction = Correction.of_arc(word.id, *arc, round(strength, 6))
                clue = Clue(word, reason, sure >= _DECISIVE, correction, group=group)
                yield strength, clue._replace(given_score=round(sure - strength, 6))


def _their_arc(
    ours: Instance, theirs: Instance, piece: int, corpus: Corpus[Tree]
) -> tuple[int, str] | None:
    """Return the head and label that the other variant would give this word.

    Return None if they are the same as now, or if that head lies outside the compared words.
    """
    tree, word = corpus.trees[ours.sentence], ours.anchors[piece]
    their_tree, their_word = corpus.trees[theirs.sentence], theirs.anchors[piece]
    if len(ours.anchors) == 1:
        head = tree.heads[word]
    elif (their_head := their_tree.heads[their_word] - 1) in theirs.anchors:
        head = ours.anchors[theirs.anchors.index(their_head)] + 1
    else:
        return None
    arc = head, their_tree.deprels[their_word]
    return None if arc == (tree.heads[word], tree.deprels[word]) else arc


def _reason(
    disagreement: Disagreement, ours: Variant, theirs: Variant, corpus: Corpus[Tree]
) -> str:
    sentence, start, end, _ = theirs.instances[0]
    analysis = quote(filled(theirs.pattern, corpus.words[sentence][start:end]), 200)
    context = f" {disagreement.context}" if disagreement.context else ""
    counts = f"{theirs.occurrences:,} against {ours.occurrences:,}"
    return f"Elsewhere, {quote(disagreement.text)}{context} is analysed as {analysis} ({counts})."
