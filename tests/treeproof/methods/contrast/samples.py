"""Trees to test with."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

from treeproof.trees.tree import Tree

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)

_FORMS = "the a dog cat sees runs in old , . 1999 Ann".split()
_TAGS = "DET NOUN VERB ADP ADJ PUNCT".split()
_LABELS = "det nsubj nsubj:pass obj obl case punct".split()


def tree(text: str) -> Tree:
    """Read words that are written as form/tag/head/label."""
    forms, tags, heads, labels = zip(*(word.split("/") for word in text.split()), strict=True)
    empty = ["_"] * len(forms)
    return Tree(forms, empty, tags, empty, empty, list(map(int, heads)), labels, empty, None)


def with_heads(heads: Sequence[int]) -> Tree:
    words = [
        f"{_FORMS[word % 12]}/{_TAGS[word % 6]}/{head}/{_LABELS[word % 7] if head else 'root'}"
        for word, head in enumerate(heads)
    ]
    return tree(" ".join(words))


@st.composite
def heads(draw, longest=12, several_roots=True):
    """Any tree, projective or not: each word in turn hangs from one that came before."""
    order = draw(st.permutations(range(1, draw(st.integers(1, longest)) + 1)))
    chosen = {order[0]: 0}
    for word in order[1:]:
        chosen[word] = draw(st.sampled_from([*chosen, 0] if several_roots else list(chosen)))
    return [chosen[word] for word in sorted(chosen)]


@st.composite
def trees(draw, longest=12, several_roots=True):
    shape = with_heads(draw(heads(longest, several_roots)))

    def column(values):
        return draw(st.lists(st.sampled_from(values), min_size=len(shape), max_size=len(shape)))

    return replace(shape, forms=column(_FORMS), upos=column(_TAGS), deprels=column(_LABELS))


def ancestors(heads: Sequence[int], word: int) -> list[int]:
    """The word and those above it. The last is 0, unless there is a cycle."""
    path = [word]
    while path[-1] and len(path) <= len(heads):
        path.append(heads[path[-1] - 1])
    return path


def is_tree(heads: Sequence[int]) -> bool:
    return all(ancestors(heads, word)[-1] == 0 for word in range(1, len(heads) + 1))


def floats(random: np.random.Generator, *shape: int):
    return random.standard_normal(shape, np.float32)
