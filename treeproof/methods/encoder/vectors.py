"""The vectors that a pretrained model gives to words, with no training."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from treeproof.methods.contrast.model import batches
from treeproof.methods.encoder.source import find
from treeproof.trees.tree import Tree


def word_vectors(
    encoder: str, trees: Sequence[Tree], progress: Callable[[float], None]
) -> NDArray[np.float16]:
    """Return a row for each word. Each column has the mean 0 and about the deviation 1."""
    source = find(encoder)
    import torch

    from treeproof.methods.encoder.layers import FixedLayer
    from treeproof.methods.encoder.pieces import Splitter
    from treeproof.methods.encoder.pretrained import convert
    from treeproof.methods.encoder.transformer import Transformer, measure_inputs

    base, device = convert(source), torch.device("cpu")
    splitter, sample = Splitter(base), trees[:: len(trees) // 100 + 1]
    weights = measure_inputs(base, splitter, ([tree] for tree in sample), device)
    transformer = Transformer(base, splitter, partial(FixedLayer, weights=weights), device)
    vectors, done = np.empty((sum(map(len, trees)), base.layout.width), np.float16), 0
    for batch in batches(trees):
        progress(done / len(vectors))
        with torch.inference_mode():
            states = (transformer.read(batch) - weights["top.centre"]) / weights["top.spread"]
        roots = np.cumsum([0, *(len(tree) + 1 for tree in batch[:-1])])
        own = np.delete(states.clamp(-100, 100).numpy(), roots, axis=0)
        vectors[done : (done := done + len(own))] = own
    return vectors
