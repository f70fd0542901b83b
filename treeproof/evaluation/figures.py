"""The figures that `evaluate` reports for each method. Shares are given as percentages."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from treeproof.checking.suspects import Selection
from treeproof.evaluation.curve import Curve, Flags, Floats, Ranks, f_score, ratio
from treeproof.evaluation.matching import Pair
from treeproof.grammar.results import Scorer, WordResult
from treeproof.json_objects import Json
from treeproof.methods.options import Options
from treeproof.trees.tree import analyses, base_label

SHARES = (1, 5, 10, 15)
RESAMPLES = 1000
_BINS = 10


class Truth(NamedTuple):
    """What the gold file says about each word of the parse."""

    wrong_head: Flags
    is_error: Flags
    sentence: Ranks
    gold_arcs: list[tuple[int, str]]

    @classmethod
    def of(cls, pairs: Sequence[Pair]) -> "Truth":
        parsed, gold = map(analyses, zip(*pairs, strict=True))
        return cls(
            np.array([ours[0] != theirs[0] for ours, theirs in zip(parsed, gold, strict=True)]),
            np.array([ours != theirs for ours, theirs in zip(parsed, gold, strict=True)]),
            np.repeat(np.arange(len(pairs)), [len(pair.gold) for pair in pairs]),
            gold,
        )


def evaluate(
    pairs: Sequence[Pair],
    methods: Sequence[tuple[Options, Scorer]],
    selection: Selection | None = None,
    progress: Callable[[float], None] = lambda done: None,
) -> Json:
    truth = Truth.of(pairs)
    results: list[Json] = []
    for options, scorer in methods:
        progress(len(results) / len(methods))
        scored = scorer.score([pair.parsed for pair in pairs])
        words = [word for sentence in scored for word in sentence.words]
        names = {"method": scorer.provenance.method, "formula": options.formula}
        results.append(
            {**names, "signature": scorer.provenance.signature, **_measure(words, truth, selection)}
        )
    return {
        "sentences": len(pairs),
        "words": len(truth.is_error),
        "errors": int(truth.is_error.sum()),
        "uas": _percent(1 - truth.wrong_head.mean()),
        "las": _percent(1 - truth.is_error.mean()),
        "methods": results,
    }


def _measure(words: list[WordResult], truth: Truth, selection: Selection | None) -> Json:
    scores = np.array([word.score for word in words])
    flagged = np.array([word.flagged for word in words])
    are_probabilities = words[0].error_probability is not None
    levels, ranks = np.unique(scores, return_inverse=True)
    curve = Curve.of(ranks, truth.is_error)
    heads = Curve.of(ranks, truth.wrong_head)
    flagged_first = Curve.of(np.where(flagged, ranks, ranks + len(levels)), truth.is_error)
    total, errors = curve.words[-1], curve.errors[-1]
    return {
        "ap": _percent(curve.average_precision()),
        "auc": _percent(curve.area_under_roc()),
        **_intervals(ranks, truth),
        "calibration_error": _calibration_error(scores, truth) if are_probabilities else None,
        "precision_at": _precision_at_shares(curve),
        "las_after": {
            str(share): _percent(1 - (errors - curve.errors_in(total * share / 100)) / total)
            for share in SHARES
        },
        "flagged": {
            **_flagged(flagged, truth),
            "zero_scoring": _flagged(flagged & (scores <= 0), truth),
            "revision_right": _percent(ratio(_right_revisions(words, truth), flagged.sum())),
            "first_precision_at": _precision_at_shares(flagged_first),
        },
        "thresholds": {
            name: {"threshold": threshold, **_split(curve, heads, below)}
            for name, (threshold, below) in _cuts(curve, levels, selection).items()
        },
        "curve": [_percent(ratio(curve.errors_in(total * n / 100), errors)) for n in range(101)],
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
    return [_percent(end) for end in np.percentile(values, [2.5, 97.5])] if values else None


def _precision_at_shares(curve: Curve) -> Json:
    reviewed = {share: curve.words[-1] * share / 100 for share in SHARES}
    return {str(share): _percent(curve.errors_in(n) / n) for share, n in reviewed.items()}


def _flagged(chosen: Flags, truth: Truth) -> Json:
    found = (chosen & truth.is_error).sum()
    return {
        "words": int(chosen.sum()),
        "precision": _percent(ratio(found, chosen.sum())),
        "recall": _percent(ratio(found, truth.is_error.sum())),
    }


def _right_revisions(words: list[WordResult], truth: Truth) -> int:
    return sum(
        (revision.head, base_label(revision.deprel)) == gold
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
        "precision": _percent(ratio(found, below)),
        "recall": _percent(ratio(found, errors)),
        "f1": _percent(float(f_score(found, below, errors, 1))),
        "f05": _percent(float(f_score(found, below, errors, 0.5))),
    }


def _accuracy(words: int, wrong_heads: float, errors: float) -> Json:
    return {
        "words": words,
        "uas": _percent(ratio(words - wrong_heads, words)),
        "las": _percent(ratio(words - errors, words)),
    }


def _percent(share: float | np.floating[Any] | None) -> float | None:
    return None if share is None else round(100 * float(share), 4)
