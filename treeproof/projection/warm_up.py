"""Loading the kernels of projection, so that no job waits for the compiler."""

import numpy as np

from treeproof.projection.graph import candidates
from treeproof.projection.projective import best_projective_tree
from treeproof.projection.spanning import best_trees


def warm_up() -> None:
    heads, dependents = candidates(2)
    list(best_trees(heads, dependents, np.ones(len(heads)), 2))
    best_projective_tree(np.ones((3, 3)))


if __name__ == "__main__":
    warm_up()
