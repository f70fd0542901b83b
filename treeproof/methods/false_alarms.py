"""How often a model rejects right arcs. docs/estimates.md says how that is measured and used."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from treeproof.methods.predictions import Predictions

# A word is rejected if every member of the model gives its arc a lower probability than this.
_REJECTED = 0.1
# A method's usual rate counts for as much as this many rejections in held-out trees.
_PRIOR = 50


class Rejections(NamedTuple):
    """What a model makes of some trees."""

    words: int
    # The share of the words whose arcs it rejects.
    share: float
    # The mean probability that its own best analysis is wrong. It shows how hard the text is.
    doubt: float

    @classmethod
    def of(cls, predictions: "Predictions") -> "Rejections":
        """The predictions must have each word's best revision, from `Query("all")`."""
        scores, members = predictions.scores, predictions.member_scores
        is_rejected = (members.max(1) if members.size else scores) < _REJECTED
        best = scores.clip(min=predictions.revision_scores[:, 0])
        return cls(len(scores), float(is_rejected.mean()), 1 - float(best.mean()))


class FalseAlarms(NamedTuple):
    """What a model does on right trees that it has not seen, and what follows from it."""

    # The share of right arcs that are rejected is `per_doubt` times the doubt above `least_doubt`.
    per_doubt: float
    least_doubt: float
    # A good parser's share of errors for each unit of doubt, and a worse one's further errors for
    # each word that is rejected beyond the false alarms.
    errors_per_doubt: float
    errors_per_excess: float

    def expected(self, doubt: float) -> float:
        return self.per_doubt * max(doubt - self.least_doubt, 0)

    def fitted_to(self, held_out: Rejections) -> "FalseAlarms":
        """Return the rates for one treebank. The fewer words are held out, the less they move."""
        seen, expected = held_out.share, self.expected(held_out.doubt)
        ratio = (held_out.words * seen + _PRIOR) / (held_out.words * expected + _PRIOR)
        return self._replace(per_doubt=round(self.per_doubt * ratio, 3))
