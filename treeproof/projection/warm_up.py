"""Loading the kernels of projection, so that no job waits for the compiler."""

import numpy as np

from treeproof.compute.spanning_trees.eisner import best_projective_tree
from treeproof.compute.spanning_trees.k_best import best_trees
from treeproof.projection.induction.graph import candidates, project
from treeproof.projection.pairs import Pair, Parse, Words


def warm_up() -> None:
    heads, dependents = candidates(2)
    best_trees(heads, dependents, np.ones(len(heads)), 2, k=2)
    nothing = Words([], [], [], [], [])
    project(Pair(nothing, Parse([], []), nothing, []))
    best_projective_tree(np.ones((3, 3)))


if __name__ == "__main__":
    warm_up()
