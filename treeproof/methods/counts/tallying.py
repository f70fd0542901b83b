"""Counting every table that the settings ask for."""

from collections.abc import Callable
from functools import partial
from typing import Any

from treeproof.compute.count_table import Counts, tally
from treeproof.compute.sequence_hashing import Keys
from treeproof.methods.counts import counting
from treeproof.methods.counts.rules import Rules
from treeproof.methods.counts.vocabulary import Vocabulary
from treeproof.methods.settings import Settings

ONLY_SIMULATED = "only_simulated"

Tables = dict[str, tuple[Keys, Counts]]


def tally_all(
    rules: Rules, vocabulary: Vocabulary, settings: Settings, progress: Callable[[float], None]
) -> Tables:
    kernels: dict[str, Callable[[int, int, Keys], int]] = {
        "ngrams": partial(counting.ngram_keys, rules, settings.longest_ngram),
        "rules": partial(counting.rule_keys, rules),
        "subrules": partial(counting.subrule_keys, rules),
        "bigrams": partial(counting.bigram_keys, rules),
        "pairs": partial(counting.pair_keys, rules),
    }
    if settings.simulations:
        kernels[ONLY_SIMULATED] = partial(
            counting.simulated_keys, rules, vocabulary.labels_by_tag, settings.longest_ngram
        )
    # Only the last table reports progress. Compared with simulations, the others take no time.
    slowest = list(kernels)[-1]
    return {
        name: tally(keys_of, len(rules.heads), progress if name == slowest else lambda done: None)
        for name, keys_of in kernels.items()
    }


def as_arrays(tables: Tables) -> dict[str, Any]:
    return {
        f"{name}.{column}": array
        for name, table in tables.items()
        for column, array in zip(("keys", "counts"), table, strict=True)
    }
