"""Setting trees aside, to test a model on sentences that it has not seen."""

from collections.abc import Sequence

from treeproof.trees.tree import Tree, hash_of_words


def split(
    trees: Sequence[Tree], most_words: int, largest_share: float
) -> tuple[list[Tree], list[Tree]]:
    """Return the training trees and the held-out ones. No sentence is in both, or held twice."""
    keyed = [(hash_of_words(tree, number), tree) for number, tree in enumerate(trees)]
    by_words = dict(keyed)
    room = min(most_words, largest_share * sum(map(len, by_words.values())))
    held = {}
    for key, tree in sorted(by_words.items()):
        if len(tree) <= room:
            held[key] = tree
            room -= len(tree)
    return [tree for key, tree in keyed if key not in held], [*held.values()]
