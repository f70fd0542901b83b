"""The figures that `evaluate` reports for each method. Shares are given as percentages."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from treeproof.checking.suspects import Selection
from treeproof.evaluation.breakdown import Breakdown
from treeproof.evaluation.curve import Curve, Flags, Floats, Ranks, f_score, percent, ratio
from treeproof.formats.conll.pairing.pairs import Pairing
from treeproof.grammar.results import Scorer, WordResult
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof.trees.scheme import chosen_depth
from treeproof.trees.tree import analyses, base_label, is_unaligned

SHARES = (1, 5, 10, 15)
RESAMPLES = 1000
_BINS = 10


class Truth(NamedTuple):
    """What the gold file says about each word of the parse."""

    wrong_head: Flags
    is_error: Flags
    sentence: Ranks
    gold_arcs: list[tuple[int, str]]
    gold_words: int
    label_depth: str

    @classmethod
    def of(cls, pairing: Pairing, label_depth: str) -> "Truth":
        pairs = pairing.pairs
        depth = chosen_depth(label_depth, chain.from_iterable(pairs))
        parsed, gold = (analyses(trees, depth) for trees in zip(*pairs, strict=True))
        wrong_head = np.array(
            [a[0] != b[0] or is_unaligned(b[1]) for a, b in zip(parsed, gold, strict=True)]
        )
        return cls(
            wrong_head,
            wrong_head | [ours != theirs for ours, theirs in zip(parsed, gold, strict=True)],
            np.repeat(np.arange(len(pairs)), [len(pair.gold) for pair in pairs]),
            gold,
            pairing.gold_words,
            depth,
        )

    def attachment_score(self, errors: float) -> float | None:
        """Return the F1 score of the UD evaluation. With the same words, it is the accuracy."""
        words = len(self.is_error)
        return percent(2 * (words - errors) / (words + self.gold_words))


def evaluate(
    pairing: Pairing,
    methods: Sequence[tuple[Options, Scorer]],
    selection: Selection | None = None,
    progress: Callable[[float], None] = lambda done: None,
) -> Json:
    depth = next((scorer.provenance.scheme.label_depth for _, scorer in methods), "auto")
    pairs, truth = pairing.pairs, Truth.of(pairing, depth)
    breakdown = Breakdown(pairs, truth.is_error, truth.label_depth)
    results: list[Json] = []
    for options, scorer in methods:
        progress(len(results) / len(methods))
        scored = scorer.score([pair.parsed for pair in pairs])
        words = [word for sentence in scored for word in sentence.words]
        names = {"method": scorer.provenance.method, "formula": options.formula}
        figures = _measure(words, truth, selection, breakdown)
        results.append({**names, "signature": scorer.provenance.signature, **figures})
    return {
        "sentences": len(pairs),
        "words": len(truth.is_error),
        "errors": int(truth.is_error.sum()),
        "uas": truth.attachment_score(truth.wrong_head.sum()),
        "las": truth.attachment_score(truth.is_error.sum()),
        "gold_words": pairing.gold_words,
        "unaligned": dict(zip(("parse", "gold"), pairing.unaligned, strict=True)),
        "methods": results,
    }


def _measure(
    words: list[WordResult], truth: Truth, selection: Selection | None, breakdown: Breakdown
) -> Json:
    scores = np.array([word.score for word in words])
    flagged = np.array([word.flagged for word in words])
    are_probabilities = words[0].error_probability is not None
    levels, ranks = np.unique(scores, return_inverse=True)
    curve = Curve.of(ranks, truth.is_error)
    heads = Curve.of(ranks, truth.wrong_head)
    flagged_first = Curve.of(np.where(flagged, ranks, ranks + len(levels)), truth.is_error)
    total, errors = curve.words[-1], curve.errors[-1]
    cuts = _cuts(curve, levels, selection)
    return {
        "ap": percent(curve.average_precision()),
        "auc": percent(curve.area_under_roc()),
        **_intervals(ranks, truth),
        "calibration_error": _calibration_error(scores, truth) if are_probabilities else None,
        "precision_at": _precision_at_shares(curve),
        "las_after": {
            str(share): truth.attachment_score(errors - curve.errors_in(total * share / 100))
            for share in SHARES
        },
        "flagged": {
            **_flagged(flagged, truth),
            "zero_scoring": _flagged(flagged & (scores <= 0), truth),
            "revision_right": percent(ratio(_right_revisions(words, truth), flagged.sum())),
            "first_precision_at": _precision_at_shares(flagged_first),
        },
        "thresholds": {
            name: {"threshold": threshold, **_split(curve, heads, below)}
            for name, (threshold, below) in cuts.items()
        },
        "curve": [percent(ratio(curve.errors_in(total * n / 100), errors)) for n in range(101)],
        "breakdown": breakdown.of(scores <= cuts["asked"][0] if selection else flagged),
    }


def _calibration_error(probabilities: Floats, truth: Truth) -> float:
    """Return the expected calibration error, in bins of equal width.

    It is the mean gap between the predicted and the true share of correct words. It is a difference
    of probabilities, not a percentage.
    """
    bins = np.minimum(probabilities * _BINS, _BINS - 1).astype(int)
    gaps = np.bincount(bins, probabilities - ~truth.is_error)
    return round(float(abs(gaps).sum() / len(bins)), 6)


def _intervals(ranks: Ranks, truth: Truth) -> Json:
    """Return bootstrap intervals for average precision and for the area under the ROC curve.

    Errors cluster in sentences, so whole sentences are resampled. Every method gets the same
    samples.
    """
    random, sentences = np.random.default_rng(0), truth.sentence[-1] + 1
    samples: dict[str, list[float | None]] = {"ap_interval": [], "auc_interval": []}
    for _ in range(RESAMPLES):
        drawn = np.bincount(random.integers(sentences, size=sentences), minlength=sentences)
        curve = Curve.of(ranks, truth.is_error, drawn[truth.sentence].astype(float))
        samples["ap_interval"].append(curve.average_precision())
        samples["auc_interval"].append(curve.area_under_roc())
    return {name: _middle_95([v for v in all_ if v is not None]) for name, all_ in samples.items()}


def _middle_95(values: list[float]) -> list[float | None] | None:
    return [percent(end) for end in np.percentile(values, [2.5, 97.5])] if values else None


def _precision_at_shares(curve: Curve) -> Json:
    reviewed = {share: curve.words[-1] * share / 100 for share in SHARES}
    return {str(share): percent(curve.errors_in(n) / n) for share, n in reviewed.items()}


def _flagged(chosen: Flags, truth: Truth) -> Json:
    found = (chosen & truth.is_error).sum()
    return {
        "words": int(chosen.sum()),
        "precision": percent(ratio(found, chosen.sum())),
        "recall": percent(ratio(found, truth.is_error.sum())),
    }


def _right_revisions(words: list[WordResult], truth: Truth) -> int:
    return sum(
        (revision.head, base_label(revision.deprel, truth.label_depth)) == gold
        for word, gold in zip(words, truth.gold_arcs, strict=True)
        if (revision := word.revision)
    )


def _cuts(curve: Curve, levels: Floats, asked: Selection | None) -> dict[str, tuple[float, int]]:
    """Return each threshold's score, and the number of words at or below it."""

    def at_score(score: float) -> tuple[float, int]:
        return score, int(curve.words[np.searchsorted(levels, score, side="right")])

    cuts = {
        "zero": at_score(0.0),
        "best_f1": at_score(float(levels[curve.best_cut(1) - 1])),
        "best_f05": at_score(float(levels[curve.best_cut(0.5) - 1])),
    }
    if asked:
        score, below = at_score(float(levels[-1] if asked.threshold is None else asked.threshold))
        if asked.top and (top := asked.top.of(int(curve.words[-1]))) < below:
            score, below = float(levels[np.searchsorted(curve.words[1:], top)]), top
        cuts["asked"] = score, below
    return cuts


def _split(curve: Curve, heads: Curve, below: int) -> Json:
    above, errors = int(curve.words[-1]) - below, curve.errors[-1]
    found, wrong_heads = curve.errors_in(below), heads.errors_in(below)
    return {
        "below": _accuracy(below, wrong_heads, found),
        "above": _accuracy(above, heads.errors[-1] - wrong_heads, errors - found),
        "precision": percent(ratio(found, below)),
        "recall": percent(ratio(found, errors)),
        "f1": percent(float(f_score(found, below, errors, 1))),
        "f05": percent(float(f_score(found, below, errors, 0.5))),
    }


def _accuracy(words: int, wrong_heads: float, errors: float) -> Json:
    return {
        "words": words,
        "uas": percent(ratio(words - wrong_heads, words)),
        "las": percent(ratio(words - errors, words)),
    }
