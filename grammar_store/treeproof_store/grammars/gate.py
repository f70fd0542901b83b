"""Comparing a new version with the active one, on a parse whose errors are known."""

from collections.abc import Iterable
from dataclasses import replace
from typing import cast

import numpy as np

from treeproof.errors import InputError
from treeproof.evaluation.curve import Curve
from treeproof.evaluation.figures import Truth
from treeproof.formats.conll.pairing.pairs import pair_up
from treeproof.formats.conll.sentence import Batch, in_batches
from treeproof.grammar.scorer import GrammarScorer
from treeproof.grammar.version import GrammarVersion
from treeproof.json_objects import Json
from treeproof.methods.encoder.method import ENCODER
from treeproof.methods.options import Options


class Gate:
    """A version passes unless it loses more than `tolerance` points of average precision."""

    def __init__(
        self,
        parse: Iterable[Batch],
        gold: Iterable[Batch],
        method: str,
        tolerance: float = 0.0,
        label_depth: str = "auto",
    ) -> None:
        self._options, self._tolerance = Options(method=method, revisions="none"), tolerance
        pairing = pair_up(parse, gold)
        self._parse = [pair.parsed for pair in pairing.pairs]
        self._is_error = Truth.of(pairing, label_depth).is_error
        if not self._is_error.any():
            raise InputError(
                "The gate's parse agrees with its gold file everywhere, so it has no error to "
                "find. Give a parser's output and its corrected copy."
            )

    def compare(self, new: GrammarVersion, active: GrammarVersion) -> Json:
        ours, theirs = self._average_precision(new), self._average_precision(active)
        return {
            "passed": round(theirs - ours, 4) <= self._tolerance,
            "method": self._options.method,
            "ap": ours,
            "previous_ap": theirs,
            "tolerance": self._tolerance,
        }

    def _average_precision(self, grammar: GrammarVersion) -> float:
        options = self._options
        if options.method == ENCODER.names[0] and not grammar.settings.encoder:
            options = replace(options, method=None)  # A first encoder is held to the old default.
        scorer = GrammarScorer("gate", grammar, options)
        results = (result for batch in in_batches(self._parse) for result in scorer.score(batch))
        scores = [word.score for result in results for word in result.words]
        curve = Curve.of(np.unique(scores, return_inverse=True)[1], self._is_error)
        return round(100 * float(cast(float, curve.average_precision())), 4)
