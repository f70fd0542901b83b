"""How suspect each word is, as the log-odds that a maintainer would change its arc.

A parser's errors are common, and the model's doubt alone finds them. An annotator's are rare, and
most of what the model doubts is merely hard. So its surprise counts for more where it should know.
"""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from treeproof.methods.contrast.architecture import MEMBERS
from treeproof.trees.tree import Tree, base_label, is_punctuation

Floats = NDArray[np.float64]

# An annotator's slip stands alone in a good tree, which the member that sees the tree notices best.
_SHARES = {"blind": 0.3, "context": 0.5, "linear": 0.2}
_LEAST_PROBABILITY = 1e-9
# A label that the model has never seen may be a slip of the keys, or merely rare.
_UNKNOWN_LABEL = 10.0
# In nats of surprise. docs/audit.md says how they were chosen.
_KNOWN_WORD, _ODD_PLACE, _ODD_LABEL, _CONTRADICTED = 0.3, 0.6, 0.3, 3.5
_SLOPE, _INTERCEPT = 0.28, -2.7
# A rare label's usual surprise is drawn towards that of all words by so many of them.
_PRIOR_WORDS = 5
# Most guidelines say little about it, and a list of commas would hide the rest.
_PUNCTUATION = -1.5


def log_odds(
    trees: Sequence[Tree], pos: str, member_scores: NDArray[np.float32], contradicted: Floats
) -> Floats:
    """`contradicted` is from 0 to 1: how surely the same words are analysed otherwise elsewhere."""
    forms = [form.lower() for tree in trees for form in tree.forms]
    labels = [base_label(deprel) for tree in trees for deprel in tree.deprels]
    head_labels = [h and base_label(tree.deprels[h - 1]) for tree in trees for h in tree.heads]
    arcs = [arc for tree in trees for arc in _arcs(tree.tags(pos), tree.heads)]

    surprise = -np.log(np.maximum(member_scores, _LEAST_PROBABILITY)) @ [
        _SHARES[j] for j in MEMBERS
    ]
    surprise[~member_scores.any(axis=1)] = _UNKNOWN_LABEL
    label = _numbered(labels)
    totals = np.bincount(label, surprise) + _PRIOR_WORDS * surprise.mean()
    usual = (totals / (np.bincount(label) + _PRIOR_WORDS))[label]
    evidence = (
        (surprise - usual)
        + _KNOWN_WORD * np.log(_counts(forms))
        + _ODD_PLACE * np.log(_counts(labels) / _counts(zip(labels, head_labels, strict=True)))
        + _ODD_LABEL * np.log(_counts(arcs) / _counts(zip(arcs, labels, strict=True)))
        + _CONTRADICTED * contradicted
    )
    punctuation = np.array([*map(is_punctuation, forms)])
    odds: Floats = _INTERCEPT + _SLOPE * evidence + _PUNCTUATION * punctuation
    return odds


def _arcs(tags: Sequence[str], heads: Sequence[int]) -> Iterable[Hashable]:
    return ((tags[n], head and tags[head - 1], head > n) for n, head in enumerate(heads))


def _numbered(keys: Iterable[Hashable]) -> NDArray[np.intp]:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.intp)


def _counts(keys: Iterable[Hashable]) -> NDArray[np.intp]:
    """For each word, how many have its key."""
    numbers = _numbered(keys)
    return np.bincount(numbers)[numbers]
