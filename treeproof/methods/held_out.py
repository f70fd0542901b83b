"""Setting trees aside, to test a model on sentences that it has not seen."""

from collections.abc import Sequence

from treeproof.trees.tree import Tree, hash_of_words


def split(
    trees: Sequence[Tree], most_words: int, largest_share: float
) -> tuple[list[Tree], list[Tree]]:
    """Return the training trees and the held-out ones. No sentence is in both, or held twice."""
    by_words = {hash_of_words(tree): tree for tree in trees}
    room = min(most_words, largest_share * sum(map(len, by_words.values())))
    held = {}
    for key, tree in sorted(by_words.items()):
        if len(tree) <= room:
            held[key] = tree
            room -= len(tree)
    return [tree for tree in trees if hash_of_words(tree) not in held], [*held.values()]
