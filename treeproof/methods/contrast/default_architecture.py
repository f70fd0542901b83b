"""The architecture that a new model gets, which follows from its treebank."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from treeproof.compute.arrays import Keys
from treeproof.compute.string_hashing import ABSENT
from treeproof.methods.contrast.architecture import MOST_CLASSES, NETWORK_TABLES, Architecture
from treeproof.methods.contrast.matmul import padded
from treeproof.methods.contrast.templates import TEMPLATES
from treeproof.methods.contrast.words import OPTIONAL, SINGLE_FEATS, SPELLING, Words, columns_of
from treeproof.trees.tree import Tree, base_label

_INPUTS = (*SPELLING, "lemma", "tag", "xpos", *SINGLE_FEATS)
_MOST_EMBEDDINGS = 100_000  # With the tables at their largest, this keeps a model under 64 MB.


def vocabulary_of(words: Words) -> Keys:
    """Return, in order, the keys that get an embedding: those that occur twice or more."""
    keys = words.keys[columns_of(*_INPUTS)]
    keys, counts = np.unique(keys[keys != ABSENT], return_counts=True)
    size = np.clip((counts > 1).sum(), 1, _MOST_EMBEDDINGS)
    commonest: Keys = np.sort(keys[np.argsort(-counts, kind="stable")[:size]])
    return commonest


def architecture_for(
    sentences: Sequence[Tree], pos: str, words: Words, vocabulary: Keys, label_depth: str
) -> Architecture:
    labels = _commonest(label for each in sentences for label in each.deprels)
    under_root = _commonest(each.tags(pos)[each.heads.index(0)] for each in sentences)

    def slots(per_word: int, most: int) -> int:
        return 1 << (min(per_word * len(words.rows), most).bit_length() - 1)

    return Architecture(
        pos=pos,
        labels=sorted(labels, key=lambda label: (base_label(label, label_depth), label)),
        tags=sorted(_commonest(tag for each in sentences for tag in each.tags(pos))),
        predicate=under_root[0],
        columns=[column for column in OPTIONAL if (words.column(column) != ABSENT).any()],
        inputs=list(_INPUTS),
        vocabulary=len(vocabulary),
        layers=[64, 64],
        widths={"embedding": 64, "pointer": 64, "judge": 64},
        templates={table: list(templates) for table, templates in TEMPLATES.items()},
        slots={
            **dict.fromkeys(NETWORK_TABLES, slots(2, 2**13)),
            "linear.heads": slots(128, 2**21),
            "linear.labels": slots(8, 2**23 // padded(len(labels) + 1)),
        },
        reach=100,
        rivals=3,
        least_chance=0.002,
        # The blind member is best on a weak parser's output, and the others on a strong one's.
        shares={"blind": 0.4, "context": 0.3, "linear": 0.3},
        sharpness=0.7,  # Every member is too sure of itself on text that it has not seen.
        sure_tag=0.6,
        label_depth=label_depth,
    )


def _commonest(names: Iterable[str]) -> list[str]:
    return [name for name, _ in Counter(names).most_common(MOST_CLASSES)]
