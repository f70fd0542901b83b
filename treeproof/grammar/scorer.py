"""Scoring sentences with a grammar that this process holds."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import accumulate, chain, pairwise, repeat
from typing import cast

import numpy as np
from numpy.typing import NDArray

from treeproof.errors import InputError, Remark
from treeproof.formats.conll.sentence import Sentence
from treeproof.grammar.estimating import estimate_with
from treeproof.grammar.learning import missing_model
from treeproof.grammar.parts import KEPT_TREES
from treeproof.grammar.profiles import Profile
from treeproof.grammar.reasons import Reasons, add_dissent
from treeproof.grammar.results import LikelierTag, Provenance, SentenceResult, WordResult
from treeproof.grammar.suspect_cells import add_suspect_cells
from treeproof.grammar.version import GrammarVersion
from treeproof.methods.calibration import Calibration
from treeproof.methods.contrast.method import CONTRAST
from treeproof.methods.encoder import report
from treeproof.methods.encoder.method import ENCODER
from treeproof.methods.estimate import Estimate
from treeproof.methods.estimation import calibration_of
from treeproof.methods.method import Model, Query, Revisions
from treeproof.methods.options import Options
from treeproof.methods.parsing import ParsingModel
from treeproof.methods.predictions import NONE, Predictions
from treeproof.methods.registry import METHODS
from treeproof.methods.repair import repair
from treeproof.parsing.completion import Completion
from treeproof.parsing.parser import Parser
from treeproof.parsing.part import PARSER
from treeproof.trees.corrections import Repairs, Revision, chosen_columns
from treeproof.trees.scheme import is_sud
from treeproof.version import __version__

# The model's 32-bit arithmetic is accurate to about this many decimals.
_DECIMALS = 6
# This many words hide the fixed cost of a call, and still fit into one of the model's batches.
_BATCH_WORDS = 900
_COLUMNS_BATCH_WORDS = 5000
# The weight of a second opinion from a parser that nothing is known about. The higher lead keeps
# it from bringing on repairs that the model alone would not make, since it may be a poor parser.
_UNKNOWN_WEIGHT, _UNKNOWN_LEAD = 1.0, 0.85

Floats = NDArray[np.float64]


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
        method = METHODS[chosen := options.method_for(grammar.settings)]
        if method.is_optional() and not method.is_wanted(grammar.settings):
            raise InputError(
                f'Grammar "{name}" was built without an {method.part}. Rebuild it with '
                f"--{method.setting} MODEL (?{method.setting}=MODEL), or choose another method."
            )
        if method is ENCODER and not grammar.uses_encoder:
            warnings += report.warnings(grammar.encoder_summary)
            method = METHODS[chosen := CONTRAST.names[0]]
        if not grammar.part(method):
            options, profile = options.fallback(), None
            warnings.append(missing_model(method, grammar.settings, grammar.words))
            method = METHODS[chosen := options.method_for(grammar.settings)]
        method.require_installed()
        self._groups = grammar.treebank_groups if options.groups else None
        if options.groups and not self._groups:
            warnings.append(
                Remark(
                    f'Grammar "{name}" predates consistency groups. Rebuild it.', code="old_grammar"
                )
            )
        if grammar.scheme.label_depth == "auto" and is_sud(grammar.scheme.labels):
            message = f'Grammar "{name}" is in SUD, and too old to tell comp:obj from comp:obl.'
            warnings.append(Remark(f"{message} Rebuild it.", code="old_grammar"))
        self._columns = [each for each in chosen_columns(options.columns) if each != "arc"]
        self._treebank, self._source = grammar.part(KEPT_TREES), source
        if self._columns and not self._treebank:
            cause = "predates that" if grammar.settings.examples else "was built with --no-examples"
            raise InputError(
                f'To check other columns, a grammar must keep its treebank, and "{name}" {cause}. '
                "Build it again from the same treebank, with examples."
            )
        self._calibration = profile.calibrations.get(method.part) if profile else None
        if profile and not self._calibration:
            raise InputError(
                f'Profile "{profile.name}" is of a parser with another scheme than that of '
                f'"{name}@{grammar.version}". Calibrate it again, or leave it out.'
            )
        estimate = profile.estimates.get(method.part) if profile else None
        if options.estimate is not None:
            estimate = Estimate.from_token(options.estimate)
            self._calibration = calibration_of(estimate)
        self._parser_part = grammar.part(PARSER)
        self._options, self._profile = options, profile
        self._estimate = partial(estimate_with, grammar, method)
        self._with_options = partial(GrammarScorer, name, grammar, source=source)
        self._model = cast(Model, grammar.part(method))
        self._are_probabilities = method.gives_probabilities
        revisions = cast(Revisions, options.revisions)
        self._query = Query(revisions, max(1, options.alternatives), chosen, options.formula)
        self.batch_words = _BATCH_WORDS if self._are_probabilities or options.groups else 0
        if self._columns:
            self.batch_words = _COLUMNS_BATCH_WORDS
        self._reasons = Reasons(grammar.arc_index, source)
        signature = (
            f"treeproof:{__version__}|grammar:{name}@{grammar.version}"
            f"|method:{chosen}|formula:{options.formula}"
        )
        if profile:
            signature += f"|profile:{profile.name}@{profile.id}"
        elif self._are_probabilities:
            signature += f"|estimate:{estimate.token}" if estimate else "|uncalibrated"
        self.provenance = Provenance(
            name=name,
            version=grammar.version,
            signature=signature,
            scheme=grammar.scheme,
            calibrated=bool(self._calibration) if self._are_probabilities else None,
            confidence_key=profile.confidence.key if profile and profile.confidence else None,
            warnings=warnings,
            estimate=estimate,
        )

    def estimated(self, sentences: Sequence[Sentence]) -> "GrammarScorer":
        found = self._estimate(sentences, [sentence.opinions for sentence in sentences])
        return self._with_options(replace(self._options, estimate=found.token)) if found else self

    def score(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        return self.explain(sentences) if self._options.reasons else self._score(sentences)

    def explain(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        results = self._score(sentences)
        for sentence, result in zip(sentences, results, strict=True):
            self._reasons.add(sentence, result.words)
            add_dissent(sentence, result.words, self.provenance.scheme.label_depth)
        return results

    def repair(self, sentences: Sequence[Sentence], lead: float | None) -> list[Repairs]:
        if not (self._are_probabilities and sentences):
            return [{} for _ in sentences]  # Counts do not say how sure a revision is.
        calibration, confidence = self._calibration_for(sentences), self._confidence_in(sentences)
        opinions = [sentence.opinions for sentence in sentences]
        found = repair(self._model, sentences, lead, calibration, confidence, opinions)
        for revision in chain.from_iterable(repairs.values() for repairs in found):
            revision.score = round(revision.score, _DECIMALS)
        return found

    def parse(self, sentences: Sequence[Sentence]) -> list[Completion]:
        return self._parser.parse(sentences)

    @cached_property
    def _parser(self) -> Parser:
        if not isinstance(self._model, ParsingModel):
            raise InputError(
                f'To parse, "{self.provenance.name}" needs the contrast model, which takes a '
                f"treebank of {CONTRAST.fewest_words:,} words. Build it again with that model."
            )
        return Parser(self._model, self._parser_part)

    def _score(self, sentences: Sequence[Sentence]) -> list[SentenceResult]:
        if not sentences:
            return []
        predictions = self._predict(sentences)
        words = _words(sentences, predictions, self._model.labels, self._are_probabilities)
        if len(predictions.tag):
            _add_likelier_tags(words, predictions, self._model.tags)
        if self._options.alternatives:
            _add_alternatives(words, predictions, self._model.labels)
        results = _sentences(sentences, words, predictions.scores, self._are_probabilities)
        if self._groups:
            self._groups.add(sentences, results)
        if self._columns and self._treebank:
            depth = self.provenance.scheme.label_depth
            add_suspect_cells(
                self._treebank, depth, self._columns, self._source, sentences, results
            )
        return results

    def _predict(self, sentences: Sequence[Sentence]) -> Predictions:
        """Return the predictions as users get them: probabilities are calibrated and rounded."""
        if not self._are_probabilities:
            return self._model.predict(sentences, self._query)
        if calibration := self._calibration_for(sentences):
            known = self._confidence_in(sentences), [sentence.opinions for sentence in sentences]
            predictions = calibration.predict(self._model, sentences, self._query, *known)
        else:
            predictions = self._model.predict(sentences, self._query)
        scores, revised = _rounded(predictions.scores), _rounded(predictions.revision_scores)
        return predictions._replace(scores=scores, revision_scores=revised)

    def _calibration_for(self, sentences: Sequence[Sentence]) -> Calibration | None:
        calibration, given = self._calibration, len(sentences[0].opinions)
        if not calibration:
            weights = (_UNKNOWN_WEIGHT,) * given
            return Calibration((0, 1), None, (0, 1), _UNKNOWN_LEAD, weights) if given else None
        if (fitted := len(calibration.opinions)) != given:
            owner = f'Profile "{self._profile.name}"' if self._profile else "The estimate"
            raise InputError(
                f"{owner} was made with {fitted} second opinion{'s' * (fitted != 1)}, and this "
                f"parse has {given}. Give the same parsers in the same order, or leave it out."
            )
        return calibration

    def _confidence_in(self, sentences: Sequence[Sentence]) -> Floats | None:
        return self._profile.confidence_in(sentences) if self._profile else None


def _rounded(probabilities: NDArray[np.number]) -> Floats:
    return probabilities.astype(np.float64).round(_DECIMALS)


def _words(
    sentences: Sequence[Sentence],
    predictions: Predictions,
    labels: Sequence[str],
    are_probabilities: bool,
) -> list[WordResult]:
    """Make the results a column at a time, so that no loop over the words runs in Python."""
    scores, revised = predictions.scores, predictions.revision_scores[:, 0]
    flagged = revised > scores
    found = map(
        Revision,
        predictions.heads[:, 0][flagged].tolist(),
        map(labels.__getitem__, predictions.labels[:, 0][flagged].tolist()),
        revised[flagged].tolist(),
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
            scores.tolist(),
            _rounded(1 - scores).tolist() if are_probabilities else repeat(None),
            flagged.tolist(),
            revisions.tolist(),
            repeat(()),
        )
    )


def _add_likelier_tags(
    words: list[WordResult], predictions: Predictions, tags: Sequence[str]
) -> None:
    for row in np.flatnonzero(predictions.tag != NONE).tolist():
        probability = round(float(predictions.tag_probability[row]), _DECIMALS)
        words[row].likelier_tag = LikelierTag(tags[predictions.tag[row]], probability)


def _add_alternatives(
    words: list[WordResult], predictions: Predictions, labels: Sequence[str]
) -> None:
    rows = predictions.heads, predictions.labels, predictions.revision_scores
    for word, *row in zip(words, *(each.tolist() for each in rows), strict=True):
        word.alternatives = [
            Revision(head, labels[label], score)
            for head, label, score in zip(*row, strict=True)
            if head != NONE
        ]


def _sentences(
    sentences: Sequence[Sentence],
    words: list[WordResult],
    scores: NDArray[np.floating],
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
            [sentence.index for sentence in sentences],
        )
    )
