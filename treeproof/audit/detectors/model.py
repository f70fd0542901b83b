"""Evidence from the models: how surprising a word's arc is, given the other sentences.

A parser's errors are common, and a low probability alone finds them. An annotator's errors are
rare, and most arcs with a low probability are merely hard to predict. Some labels are always hard,
so we subtract the label's average surprisal from the word's.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from treeproof.audit.context import AuditContext, Floats, Word
from treeproof.audit.counting import numbered
from treeproof.audit.detectors.detector import Change, Clue, Detector, Effect, Evidence
from treeproof.audit.predictions import HeldOutPredictions
from treeproof.errors import Remark
from treeproof.methods.contrast.architecture import MEMBERS
from treeproof.methods.encoder.architecture import VIEWS
from treeproof.methods.settings import Settings
from treeproof.trees.corrections import Correction, Revision

# The weight of each member of the ensemble. An annotator's slip is usually the only error in its
# tree, so the member that sees the rest of the tree notices it best.
_MEMBER_WEIGHTS = {"blind": 0.3, "context": 0.5, "linear": 0.2}
# An encoder's members follow those, and all the weights are then scaled to add up to 1 again.
_ENCODER_MEMBER_WEIGHTS = {"words": 0.3, "tags": 0.3, "tree": 0.4}
_LEAST_PROBABILITY = 1e-9
# The surprisal of a label that the model has never seen. It may be a typo, or merely rare.
_UNKNOWN_LABEL = 10.0
# Each label's average is smoothed with this many words of the overall average.
_PRIOR_WORDS = 5
# An analysis with a lower probability is not suggested, even if the given one is less likely still.
_LEAST_SUGGESTED = 0.1
# A new tag clears an arc or calls for one if that becomes likely, and the odds move by this factor.
_LIKELY, _CLEARLY_LESS = 0.5, 0.5


class CrossValidatedModel(Detector):
    def detect(self, context: AuditContext) -> Iterator[Evidence]:
        if "arc" not in context.settings.audited:
            return
        settings = Settings(
            pos=context.pos, label_depth=context.label_depth, encoder=context.settings.encoder
        )
        progress = partial(context.report, of_arcs=True)
        held_out = HeldOutPredictions(context.trees, settings, context.learn, progress)
        yield _ModelEvidence(
            held_out=held_out,
            surprisal=_excess_surprisal(held_out.predictions.member_scores, context.labels),
            tie_breaker=held_out.predictions.scores.astype(np.float64),
            warnings=[_too_small(context.starts[-1])]
            if held_out.is_too_small
            else held_out.warnings,
        )


@dataclass(kw_only=True)
class _ModelEvidence(Evidence):
    held_out: HeldOutPredictions

    def propose(self, word: Word, breaks_a_rule: bool) -> Sequence[Correction]:
        """An alternative must be as likely as the given arc, unless the word breaks a rule."""
        if word.column != "arc":
            return ()
        result = self.held_out.result(word.sentence, word.id)
        least = _LEAST_SUGGESTED if breaks_a_rule else max(_LEAST_SUGGESTED, result.score)
        return [each.for_word(word.id) for each in result.alternatives or () if each.score >= least]

    def explain(self, word: Word, correction: Correction | None) -> Sequence[Clue]:
        if word.column != "arc":
            return ()
        revision = Revision.of(correction) if correction else None
        result = self.held_out.explained(word.sentence, word.id, revision)
        examples = result.examples or ()
        return [Clue(word, result.reason, likelier_tag=result.likelier_tag, examples=examples)]

    def given_score(self, word: Word, correction: Correction) -> float:
        return round(self.held_out.result(word.sentence, word.id).score, 6)

    def reconsider(self, changes: Sequence[Change]) -> Sequence[Effect]:
        """Only a new tag or subtype is tried. The arcs of a sentence are each judged alone."""
        tried = [each for each in changes if each.word.column in ("upos", "xpos", "subtype")]
        found = self.held_out.after([(each.word.sentence, each.correction) for each in tried])
        effects = {
            c.word: self._effect(c.word, *each) for c, each in zip(tried, found, strict=True)
        }
        return [effects.get(each.word, Effect()) for each in changes]

    def _effect(self, word: Word, after: Floats, best: Revision | None) -> Effect:
        before = self.held_out.scores_in(word.sentence)
        cleared = np.flatnonzero((after > _LIKELY) & (before < after * _CLEARLY_LESS)).tolist()
        is_called_for = after[word.id - 1] < before[word.id - 1] * _CLEARLY_LESS
        follows = (
            [best.for_word(word.id)] if best and best.score > _LIKELY and is_called_for else []
        )
        return Effect(
            [Word(word.sentence, row + 1) for row in cleared],
            () if word.column == "subtype" else follows,
            [Word(word.sentence, word.id)] if after[word.id - 1] <= _LIKELY else (),
        )


def _excess_surprisal(member_scores: NDArray[np.float32], labels: Sequence[str]) -> Floats:
    """Return each word's surprisal, minus the average of the words with its label."""
    weights = [_MEMBER_WEIGHTS[member] for member in MEMBERS]
    if member_scores.shape[1] > len(MEMBERS):
        weights += [_ENCODER_MEMBER_WEIGHTS[member] for member in VIEWS]
        weights = [weight / sum(weights) for weight in weights]
    surprisal = -np.log(np.maximum(member_scores, _LEAST_PROBABILITY)) @ weights
    surprisal[~member_scores.any(axis=1)] = _UNKNOWN_LABEL
    label = numbered(labels)
    totals = np.bincount(label, surprisal) + _PRIOR_WORDS * surprisal.mean()
    averages = totals / (np.bincount(label) + _PRIOR_WORDS)
    excess: Floats = surprisal - averages[label]
    return excess


def _too_small(words: int) -> Remark:
    return Remark(
        f"{words:,} words are too few to learn from, so scores mean little. "
        "Audit the whole treebank at once.",
        code="small_treebank",
    )
