"""Scoring sentences with a grammar that this process holds."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, chain, pairwise, repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from treeproof import __version__
from treeproof.errors import InputError, Remark
from treeproof.formats.conll.sentence import Sentence
from treeproof.grammar.profiles import Profile
from treeproof.grammar.reasons import Reasons
from treeproof.grammar.results import (
    Analysis,
    Change,
    LikelierTag,
    Provenance,
    SentenceResult,
    WordResult,
)
from treeproof.grammar.version import GrammarVersion, why_wall
from treeproof.methods.contrast.model import Model
from treeproof.methods.contrast.repair import repair
from treeproof.methods.contrast.verdicts import NONE, Verdicts
from treeproof.methods.options import Options

# About what the model's 32-bit arithmetic holds.
_DECIMALS = 6
# Enough to hide the fixed cost of a call to the model, and few enough to be one batch of its own.
_BATCH_WORDS = 900

Floats = NDArray[np.float64]


class _Columns(NamedTuple):
    """For each word: its score, and its best revision. That counts only if it scores higher."""

    scores: Floats
    heads: NDArray[np.integer]
    labels: NDArray[np.integer]
    revised_scores: Floats


class GrammarScorer:
    def __init__(
        self,
        name: str,
        grammar: GrammarVersion,
        options: Options,
        profile: Profile | None = None,
        source: str = "the treebank",
    ) -> None:
        if options.formula != "0" and not grammar.settings.simulations:
            raise InputError(
                f'Grammar "{name}" was built without simulations, which formula '
                f"{options.formula} needs. Rebuild it with --simulations (?simulations=true)."
            )
        warnings = []
        if options.method == "contrast" and not grammar.contrast:
            options = replace(options, method="wall", profile=None, alternatives=0)
            profile, warnings = None, [why_wall(grammar.settings, grammar.words)]
        self._groups = grammar.against_treebank if options.groups else None
        if options.groups and not self._groups:
            warnings.append(Remark(f'Grammar "{name}" predates consistency groups. Rebuild it.'))
        if profile and not profile.calibration:
            raise InputError(
                f'Profile "{profile.name}" is of a parser with another scheme than that of '
                f'"{name}@{grammar.version}". Calibrate it again, or leave it out.'
            )
        self._grammar, self._options, self._profile = grammar, options, profile
        self._model = grammar.contrast if options.method == "contrast" else None
        self.batch_words = _BATCH_WORDS if self._model or options.groups else 0
        self._reasons = Reasons(grammar.precedents, source)
        signature = (
            f"treeproof:{__version__}|grammar:{name}@{grammar.version}"
            f"|method:{options.method}|formula:{options.formula}"
        )
        if self._model:
            signature += f"|profile:{profile.name}@{profile.id}" if profile else "|uncalibrated"
        self.provenance = Provenance(
            name=name,
            version=grammar.version,
            signature=signature,
            scheme=grammar.scheme,
            calibrated=bool(profile) if self._model else None,
            confidence_key=profile.confidence.key if profile and profile.confidence else None,
            warnings=warnings,
        )

    def score(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        return self.explain(sentences) if self._options.reasons else self._score(sentences)

    def explain(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        results = self._score(sentences)
        for sentence, result in zip(sentences, results, strict=True):
            self._reasons.add(sentence, result.words)
        return results

    def repair(self, sentences: Sequence[Sentence], lead: float | None) -> list[list[Change]]:
        if not self._model:
            return [[] for _ in sentences]  # Counts do not say how sure a revision is.
        profile = self._profile
        calibration = profile.calibration if profile else None
        confidence = profile.confidence_in(sentences) if profile else None
        return [
            [Change(c.word, c.head, c.label, round(c.probability, _DECIMALS)) for c in changes]
            for changes in repair(self._model, sentences, lead, calibration, confidence)
        ]

    def _score(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        if not sentences:
            return []
        model = self._model
        results = self._contrast(model, sentences) if model else self._count(sentences)
        if self._groups:
            self._groups.add(sentences, results)
        return results

    def _count(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        counts = self._grammar.counts
        columns = _Columns(*counts.score(sentences, self._options))
        words = _words(sentences, columns, counts.vocabulary.labels, repeat(None))
        return _sentences(sentences, words, columns.scores, are_probabilities=False)

    def _contrast(self, model: Model, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        options = self._options
        verdicts = model.score(sentences, options.revisions, max(1, options.alternatives))  # type: ignore[arg-type]
        if self._profile:
            verdicts = self._profile.apply(verdicts, sentences)
        scores, revised = _rounded(verdicts.probability), _rounded(verdicts.probabilities)
        columns = _Columns(scores, verdicts.heads[:, 0], verdicts.labels[:, 0], revised[:, 0])
        words = _words(sentences, columns, model.labels, _rounded(1 - scores).tolist())
        for row in np.flatnonzero(verdicts.tag != NONE).tolist():
            probability = round(float(verdicts.tag_probability[row]), _DECIMALS)
            words[row].likelier_tag = LikelierTag(model.tags[verdicts.tag[row]], probability)
        if options.alternatives:
            _add_alternatives(words, verdicts, model.labels)
        return _sentences(sentences, words, scores, are_probabilities=True)


def _rounded(probabilities: NDArray[np.number]) -> Floats:
    return probabilities.astype(np.float64).round(_DECIMALS)


def _words(
    sentences: Sequence[Sentence],
    columns: _Columns,
    labels: Sequence[str],
    error_probabilities: Iterable[float | None],
) -> list[WordResult]:
    """Column by column, so that no loop over the words runs in Python."""
    flagged = columns.revised_scores > columns.scores
    found = map(
        Analysis,
        columns.heads[flagged].tolist(),
        map(labels.__getitem__, columns.labels[flagged].tolist()),
        columns.revised_scores[flagged].tolist(),
    )
    revisions = np.full(len(flagged), None)
    revisions[flagged] = np.fromiter(found, object)
    return list(
        map(
            WordResult,
            chain.from_iterable([range(1, len(s.forms) + 1) for s in sentences]),
            chain.from_iterable([sentence.forms for sentence in sentences]),
            chain.from_iterable([sentence.heads for sentence in sentences]),
            chain.from_iterable([sentence.deprels for sentence in sentences]),
            columns.scores.tolist(),
            error_probabilities,
            flagged.tolist(),
            revisions.tolist(),
            repeat(()),
        )
    )


def _add_alternatives(words: list[WordResult], verdicts: Verdicts, labels: Sequence[str]) -> None:
    rows = verdicts.heads, verdicts.labels, _rounded(verdicts.probabilities)
    for word, *row in zip(words, *(each.tolist() for each in rows), strict=True):
        word.alternatives = [
            Analysis(head, labels[label], score)
            for head, label, score in zip(*row, strict=True)
            if head != NONE
        ]


def _sentences(
    sentences: Sequence[Sentence],
    words: list[WordResult],
    scores: Floats,
    *,
    are_probabilities: bool,
) -> list[SentenceResult]:
    bounds = [0, *accumulate([len(sentence.forms) for sentence in sentences])]
    lengths, totals = np.diff(bounds), np.add.reduceat(scores, bounds[:-1])
    return list(
        map(
            SentenceResult,
            [sentence.sent_id for sentence in sentences],
            [sentence.line for sentence in sentences],
            (totals / lengths).round(8).tolist(),
            _rounded(lengths - totals).tolist() if are_probabilities else repeat(None),
            [words[start:end] for start, end in pairwise(bounds)],
        )
    )
