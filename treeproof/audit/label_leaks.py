"""Columns that give the answer away, and leaving them out."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence

from treeproof.errors import Remark
from treeproof.trees.tree import Tree, base_label

_ATTRIBUTES = {"lemma": "lemmas", "xpos": "xpos", "feats": "feats"}
# Honest columns, even with case, leave over this share of the mistakes that the tag alone makes.
_LEAK_SHARE = 0.45
# With fewer mistakes to remove, a column may do so by chance.
_FEWEST_MISTAKES = 100


def without_columns(tree: Tree, ignored: Collection[str]) -> Tree:
    copy = tree.compact()
    for column in ignored:
        setattr(copy, _ATTRIBUTES[column], ("_",) * len(tree))
    return copy


def leak_warnings(trees: Sequence[Tree], pos: str) -> Iterator[Remark]:
    """A model that reads a wrong label in another column finds nothing wrong with it."""
    labels = [base_label(deprel) for tree in trees for deprel in tree.deprels]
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
                f"(?ignore={column})."
            )


def _predict_labels(
    keys: Sequence[Hashable], labels: Sequence[str], fallback: Sequence[str]
) -> list[str]:
    """Each word's commonest label among the words with its key in the other half."""
    halves: list[defaultdict[Hashable, Counter[str]]] = [defaultdict(Counter) for _ in range(2)]
    for row, (key, label) in enumerate(zip(keys, labels, strict=True)):
        halves[row % 2][key][label] += 1
    best = [{key: seen.most_common(1)[0][0] for key, seen in half.items()} for half in halves]
    return [best[1 - row % 2].get(key, fallback[row]) for row, key in enumerate(keys)]
