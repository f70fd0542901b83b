"""Evidence about tags, features, lemmas and subtypes, from counts in the rest of the treebank."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from treeproof.audit.context import AuditContext, Word
from treeproof.audit.detectors.detector import Change, Clue, Detector, Effect, Evidence
from treeproof.columns.proofreader import Doubt, Proofreader
from treeproof.methods.encoder.vectors import word_vectors
from treeproof.trees.corrections import corrected
from treeproof.trees.tree import Tree

_SOURCE = "the rest of the treebank"
# With an encoder, this share of the time goes into reading the words with it.
_READING = 0.8
# A doubt follows from a change if its log-odds rise by this much, and reach this.
_RISE, _FOLLOWS = 0.3, -0.5


class OtherColumns(Detector):
    def detect(self, context: AuditContext) -> Iterator[Evidence]:
        if not (columns := [each for each in context.settings.audited if each != "arc"]):
            return
        report, vectors, start = partial(context.report, of_arcs=False), None, 0.0
        if encoder := context.settings.encoder:
            start = _READING
            vectors = word_vectors(
                encoder,
                context.trees,
                lambda done: report("reading with the encoder", start * done),
            )
        proofreader = Proofreader(
            context.trees,
            columns,
            vectors,
            lambda done: report("learning the columns", start + (1 - start) * done),
            context.label_depth,
        )
        clues = [clue for doubt in proofreader.own_doubts(_SOURCE) for clue in _clues(doubt)]
        yield _ColumnEvidence(clues=clues, proofreader=proofreader, trees=context.trees)


def _clues(doubt: Doubt) -> Iterator[Clue]:
    word = Word(doubt.sentence, doubt.correction.word, doubt.column)
    first, *others = doubt.reasons
    yield Clue(
        word,
        first,
        correction=doubt.correction,
        log_odds=doubt.log_odds,
        given_score=doubt.given_score,
    )
    yield from (Clue(word, reason) for reason in others)


@dataclass(kw_only=True)
class _ColumnEvidence(Evidence):
    proofreader: Proofreader
    trees: Sequence[Tree]

    def reconsider(self, changes: Sequence[Change]) -> Sequence[Effect]:
        originals = [each.word.sentence for each in changes]
        trees = [corrected(self.trees[each.word.sentence], [each.correction]) for each in changes]
        after: list[dict[Word, Doubt]] = [{} for _ in changes]
        for doubt in self.proofreader.doubts(trees, None, originals):
            word = Word(originals[doubt.sentence], doubt.correction.word, doubt.column)
            after[doubt.sentence][word] = doubt
        doubted = defaultdict(list)
        for clue in self.clues:
            doubted[clue.word.sentence].append(clue.word)
        return [
            Effect(
                [word for word in doubted[change.word.sentence] if word not in left],
                [
                    each.correction
                    for w, each in left.items()
                    if self._follows(w, each, change.word)
                ],
            )
            for change, left in zip(changes, after, strict=True)
        ]

    def _follows(self, word: Word, doubt: Doubt, changed: Word) -> bool:
        if word.id != changed.id or word == changed or word.column == "subtype":
            return False
        before = [clue.log_odds + _RISE for clue in self.clues_about(word)[:1]]
        return doubt.log_odds >= max([_FOLLOWS, *before])
