"""A treebank's counts: learning them, storing them and scoring with them."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from treeproof.compute.count_table import Counts, Table, make_table
from treeproof.compute.kernel import frozen
from treeproof.compute.sequence_hashing import Key, Keys
from treeproof.formats.container import Arrays
from treeproof.methods.counts import measures, upper_bounds
from treeproof.methods.counts.revisions import REVISIONS, score_words
from treeproof.methods.counts.rules import NO_NODE, Rules, to_rules
from treeproof.methods.counts.tallying import ONLY_SIMULATED, as_arrays, tally_all
from treeproof.methods.counts.vocabulary import Vocabulary
from treeproof.methods.method import Query
from treeproof.methods.predictions import Predictions
from treeproof.methods.settings import Settings
from treeproof.trees.tree import Tree

TABLES = ("ngrams", "rules", "subrules", "bigrams", "pairs")
_SIMULATED = "ngrams.simulated"
_BOUNDS = {False: "ceilings", True: "ceilings.weighted"}
_METHODS = {
    **dict.fromkeys(measures.BIGRAM_WEIGHTS, (measures.NGRAMS, "ngrams")),
    "frequency": (measures.FREQUENCY, "rules"),
    "whole-rule": (measures.WHOLE_RULE, "subrules"),
    "bigram": (measures.BIGRAM, "bigrams"),
    "pos-pair": (measures.POS_PAIR, "pairs"),
}


class CountModel:
    def __init__(self, settings: Settings, description: dict[str, Any], arrays: Arrays) -> None:
        """Raise `ValueError` unless the arrays are safe for the kernels to read."""
        self.settings = settings
        self.description = description
        self.arrays = arrays
        self.vocabulary = Vocabulary(description["uses"])
        self.labels, self.tags = self.vocabulary.labels, self.vocabulary.tags
        self._longest_rule = int(np.int64(description["longest_rule"]))
        self.tables = {name: self._table(name) for name in TABLES}
        if settings.simulations:
            self.only_simulated = self._table(ONLY_SIMULATED)
            self.simulated = _counts_for(self.tables["ngrams"].keys, arrays[_SIMULATED])
        else:
            self.only_simulated = make_table(np.empty(0, Key), np.empty(0, np.uint32))
            self.simulated = self.only_simulated.counts
        self._bounds = {
            name: upper_bounds.under(formula, self._stored_bounds(formula.weighted))
            for name, formula in measures.FORMULAS.items()
            if settings.simulations or not formula.weighted
        }

    def _table(self, name: str) -> Table:
        keys = self.arrays[f"{name}.keys"]
        if keys.dtype != Key or keys.ndim != 1 or (keys[1:] <= keys[:-1]).any():
            raise ValueError(f"the keys of {name} are not in order")
        return make_table(keys, _counts_for(keys, self.arrays[f"{name}.counts"]))

    def _stored_bounds(self, weighted: bool) -> upper_bounds.Floats:
        stored = self.arrays[_BOUNDS[weighted]]
        if stored.dtype != np.float64 or stored.shape != (len(self.vocabulary.uses), 2):
            raise ValueError("its ceilings do not match its labels")
        return stored

    def sizes(self) -> dict[str, int]:
        """Return how many types each table holds."""
        sizes = {name: len(table.keys) for name, table in self.tables.items()}
        if self.settings.simulations:
            also_actual = int(np.count_nonzero(self.simulated))
            sizes["simulated_ngrams"] = len(self.only_simulated.keys) + also_actual
        return sizes

    label_depth = "full"

    def predict(self, trees: Sequence[Tree], query: Query) -> Predictions:
        """Give each word its score, and the one revision that scores best."""
        method, table = _METHODS[query.name]
        measure = measures.Measure(
            method,
            self.tables[table],
            self._longest_rule,
            self.settings.longest_ngram,
            measures.BIGRAM_WEIGHTS.get(query.name, 0.0),
            measures.FORMULAS[query.formula],
            self.simulated,
            self.only_simulated,
            self._bounds[query.formula],
        )
        rules = to_rules(trees, self.vocabulary, self.settings.pos)
        seen = self.vocabulary.labels_by_tag
        scores = score_words(measure, rules, seen, REVISIONS[query.revisions])
        words = rules.heads != NO_NODE
        given, heads, labels, revised = [column[words] for column in scores]
        return Predictions(given, heads[:, None], labels[:, None], revised[:, None])


def _counts_for(keys: Keys, counts: Counts) -> Counts:
    if counts.dtype != np.uint32 or counts.shape != keys.shape:
        raise ValueError("its counts do not match its keys")
    return frozen(counts)


def count(
    trees: Sequence[Tree], settings: Settings, progress: Callable[[float], None]
) -> CountModel:
    vocabulary = Vocabulary.of(trees, settings.pos)
    rules = to_rules(trees, vocabulary, settings.pos)
    arrays = as_arrays(tally_all(rules, vocabulary, settings, progress))
    if settings.simulations:
        _set_apart_actual(arrays)
    _add_bounds(arrays, rules, vocabulary, settings)
    description = {"uses": vocabulary.uses, "longest_rule": int(np.diff(rules.starts).max())}
    return CountModel(settings, description, arrays)


def _add_bounds(
    arrays: dict[str, Any], rules: Rules, vocabulary: Vocabulary, settings: Settings
) -> None:
    table = make_table(arrays["ngrams.keys"], arrays["ngrams.counts"])
    actual = table.counts.astype(np.float64)
    weights = {False: actual}
    if settings.simulations:
        weights[True] = actual * (actual + 1) / (arrays[_SIMULATED] + 1.0)
    for weighted, each in weights.items():
        arrays[_BOUNDS[weighted]] = upper_bounds.find_bounds(
            rules, vocabulary, table, each, settings.longest_ngram
        )


def _set_apart_actual(arrays: dict[str, Any]) -> None:
    """Move the simulated counts of n-grams that really occur beside their actual counts."""
    keys, counts = arrays[f"{ONLY_SIMULATED}.keys"], arrays[f"{ONLY_SIMULATED}.counts"]
    actual = arrays["ngrams.keys"]
    places = np.searchsorted(keys, actual)
    found = places < len(keys)
    found[found] = keys[places[found]] == actual[found]
    arrays[_SIMULATED] = np.zeros(len(actual), np.uint32)
    arrays[_SIMULATED][found] = counts[places[found]]
    arrays[f"{ONLY_SIMULATED}.keys"] = np.delete(keys, places[found])
    arrays[f"{ONLY_SIMULATED}.counts"] = np.delete(counts, places[found])
