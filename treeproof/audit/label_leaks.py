"""Detecting a column that leaks the label to the model, and blanking ignored columns."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence

from treeproof.errors import Remark
from treeproof.trees.tree import Tree, base_label

_ATTRIBUTES = {"lemma": "lemmas", "xpos": "xpos", "feats": "feats"}
# A column is said to leak if it leaves less than this share of the mistakes that are made from the
# tag alone. Ordinary columns leave more, even if they hold morphological case.
_LEAK_SHARE = 0.45
# If the tag alone makes fewer mistakes than this, a column may remove them by chance.
_FEWEST_MISTAKES = 100


def without_columns(tree: Tree, ignored: Collection[str]) -> Tree:
    copy = tree.compact()
    for column in ignored:
        setattr(copy, _ATTRIBUTES[column], ("_",) * len(tree))
    return copy


def leak_warnings(trees: Sequence[Tree], pos: str, label_depth: str = "auto") -> Iterator[Remark]:
    """Warn of each column that predicts the labels too well.

    A model that can read a wrong label in another column finds nothing wrong with that label.
    """
    labels = [base_label(deprel, label_depth) for tree in trees for deprel in tree.deprels]
    tags = [tag for tree in trees for tag in tree.tags(pos)]
    by_tag = _predict_labels(tags, labels, [""] * len(labels))
    before = sum(map(str.__ne__, by_tag, labels))
    for column in ("xpos", "feats"):
        values = [value for tree in trees for value in getattr(tree, column)]
        guesses = _predict_labels([*zip(tags, values, strict=True)], labels, by_tag)
        after = sum(map(str.__ne__, guesses, labels))
        if before >= _FEWEST_MISTAKES and after < _LEAK_SHARE * before:
            yield Remark(
                f"{column.upper()} seems to give the label away: it predicts "
                f"{1 - after / len(labels):.0%} of the labels, and the tag alone "
                f"{1 - before / len(labels):.0%}. That hides errors. Add --ignore {column} "
                f"(?ignore={column}).",
                code="label_leak",
            )


def _predict_labels(
    keys: Sequence[Hashable], labels: Sequence[str], fallback: Sequence[str]
) -> list[str]:
    """Predict each word's label from its key, by two-fold cross-validation.

    The prediction is the commonest label with that key in the other half, or else the fallback.
    """
    halves: list[defaultdict[Hashable, Counter[str]]] = [defaultdict(Counter) for _ in range(2)]
    for row, (key, label) in enumerate(zip(keys, labels, strict=True)):
        halves[row % 2][key][label] += 1
    best = [{key: seen.most_common(1)[0][0] for key, seen in half.items()} for half in halves]
    return [best[1 - row % 2].get(key, fallback[row]) for row, key in enumerate(keys)]
