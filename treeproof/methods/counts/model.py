"""A treebank's counts: learning them, storing them and scoring with them."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from treeproof.compute.count_table import Counts, Table, make_table
from treeproof.compute.kernel import frozen
from treeproof.compute.sequence_hashing import Key, Keys
from treeproof.formats.container import Arrays
from treeproof.methods.counts import ceilings, methods
from treeproof.methods.counts.revisions import REVISIONS, Scores, score_words
from treeproof.methods.counts.rules import NO_NODE, Rules, to_rules
from treeproof.methods.counts.sharding import Spread, tally_in_shards
from treeproof.methods.counts.tallying import ONLY_SIMULATED, as_arrays, tally_all
from treeproof.methods.counts.vocabulary import Vocabulary
from treeproof.methods.options import Options
from treeproof.methods.settings import Settings
from treeproof.trees.tree import Tree

# Raise this when the same treebank and settings would give other counts.
RECIPE = 1

TABLES = ("ngrams", "rules", "subrules", "bigrams", "pairs")
_SIMULATED = "ngrams.simulated"
_CEILINGS = {False: "ceilings", True: "ceilings.weighted"}
_METHODS = {
    **dict.fromkeys(methods.BIGRAM_WEIGHTS, (methods.NGRAMS, "ngrams")),
    "frequency": (methods.FREQUENCY, "rules"),
    "whole-rule": (methods.WHOLE_RULE, "subrules"),
    "bigram": (methods.BIGRAM, "bigrams"),
    "pos-pair": (methods.POS_PAIR, "pairs"),
}


class CountModel:
    def __init__(self, settings: Settings, description: dict[str, Any], arrays: Arrays) -> None:
        """Raise `ValueError` unless the arrays are safe for the kernels to read."""
        self.settings = settings
        self.description = description
        self.arrays = arrays
        self.vocabulary = Vocabulary(description["uses"])
        self._longest_rule = int(np.int64(description["longest_rule"]))
        self.tables = {name: self._table(name) for name in TABLES}
        if settings.simulations:
            self.only_simulated = self._table(ONLY_SIMULATED)
            self.simulated = _counts_for(self.tables["ngrams"].keys, arrays[_SIMULATED])
        else:
            self.only_simulated = make_table(np.empty(0, Key), np.empty(0, np.uint32))
            self.simulated = self.only_simulated.counts
        self._ceilings = {
            name: ceilings.under(formula, self._stored_ceilings(formula.weighted))
            for name, formula in methods.FORMULAS.items()
            if settings.simulations or not formula.weighted
        }

    def _table(self, name: str) -> Table:
        keys = self.arrays[f"{name}.keys"]
        if keys.dtype != Key or keys.ndim != 1 or (keys[1:] <= keys[:-1]).any():
            raise ValueError(f"the keys of {name} are not in order")
        return make_table(keys, _counts_for(keys, self.arrays[f"{name}.counts"]))

    def _stored_ceilings(self, weighted: bool) -> ceilings.Floats:
        stored = self.arrays[_CEILINGS[weighted]]
        if stored.dtype != np.float64 or stored.shape != (len(self.vocabulary.uses), 2):
            raise ValueError("its ceilings do not match its labels")
        return stored

    def sizes(self) -> dict[str, int]:
        """How many types each table holds."""
        sizes = {name: len(table.keys) for name, table in self.tables.items()}
        if self.settings.simulations:
            also_actual = int(np.count_nonzero(self.simulated))
            sizes["simulated_ngrams"] = len(self.only_simulated.keys) + also_actual
        return sizes

    def score(self, trees: Sequence[Tree], options: Options) -> Scores:
        """The columns have one row for each word."""
        method, table = _METHODS[options.method]
        evidence = methods.Evidence(
            method,
            self.tables[table],
            self._longest_rule,
            self.settings.longest_ngram,
            methods.BIGRAM_WEIGHTS.get(options.method, 0.0),
            methods.FORMULAS[options.formula],
            self.simulated,
            self.only_simulated,
            self._ceilings[options.formula],
        )
        rules = to_rules(trees, self.vocabulary, self.settings.pos)
        seen = self.vocabulary.labels_by_tag
        scores = score_words(evidence, rules, seen, REVISIONS[options.revisions])
        words = rules.heads != NO_NODE
        return Scores._make(column[words] for column in scores)


def _counts_for(keys: Keys, counts: Counts) -> Counts:
    if counts.dtype != np.uint32 or counts.shape != keys.shape:
        raise ValueError("its counts do not match its keys")
    return frozen(counts)


def count(
    trees: Sequence[Tree],
    settings: Settings,
    progress: Callable[[float], None],
    spread: Spread | None = None,
) -> CountModel:
    vocabulary = Vocabulary.of(trees, settings.pos)
    rules = to_rules(trees, vocabulary, settings.pos)
    if spread:
        tables = tally_in_shards(trees, vocabulary, settings, progress, spread)
    else:
        tables = tally_all(rules, vocabulary, settings, progress)
    arrays = as_arrays(tables)
    del tables  # What is set apart below would be held twice.
    if settings.simulations:
        _set_apart_actual(arrays)
    _add_ceilings(arrays, rules, vocabulary, settings)
    description = {"uses": vocabulary.uses, "longest_rule": int(np.diff(rules.starts).max())}
    return CountModel(settings, description, arrays)


def _add_ceilings(
    arrays: dict[str, Any], rules: Rules, vocabulary: Vocabulary, settings: Settings
) -> None:
    table = make_table(arrays["ngrams.keys"], arrays["ngrams.counts"])
    actual = table.counts.astype(np.float64)
    weights = {False: actual}
    if settings.simulations:
        weights[True] = actual * (actual + 1) / (arrays[_SIMULATED] + 1.0)
    for weighted, each in weights.items():
        arrays[_CEILINGS[weighted]] = ceilings.measure(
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
