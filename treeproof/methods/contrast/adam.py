"""The AdamW optimiser. In an embedding table it updates only the rows that were looked up."""

from collections.abc import Mapping

import numpy as np

from treeproof.compute.arrays import Flags, Floats
from treeproof.compute.kernel import vectorized
from treeproof.methods.contrast.arithmetic import ONE, ZERO
from treeproof.methods.contrast.autograd import Tensor

_MEAN_MEMORY, _SQUARE_MEMORY = np.float32(0.9), np.float32(0.98)
_EPSILON = np.float32(1e-3)  # Large, since a gradient is a sum over words and not a mean.
_DECAY = np.float32(0.05)
_TINY = np.float32(1e-20)  # Keeps an idle unit's moments from turning subnormal, which is slow.
_EMBEDDING_BOOST = 3  # Most embeddings get few updates, so theirs are larger.


class Adam:
    def __init__(self, weights: Mapping[str, Tensor]) -> None:
        self._weights = weights
        self._moments = {
            name: np.zeros((2, *tensor.value.shape), np.float32) for name, tensor in weights.items()
        }
        self.steps = 0

    def step(self, rate: float) -> None:
        """Move the weights against their gradients, and then clear the gradients."""
        self.steps += 1
        unbias = np.float32(1 / (1 - float(_SQUARE_MEMORY) ** self.steps))
        for name, tensor in self._weights.items():
            if not name.endswith(("embeddings", "features")):
                tensor.touched[:] = True
            own_rate = np.float32(rate * _EMBEDDING_BOOST if name == "embeddings" else rate)
            means, squares = self._moments[name]
            _step(tensor.value, tensor.gradient, tensor.touched, means, squares, own_rate, unbias)


@vectorized
def _step(
    weights: Floats,
    gradient: Floats,
    touched: Flags,
    means: Floats,
    squares: Floats,
    rate: np.float32,
    unbias: np.float32,
) -> None:
    for row in range(len(weights)):
        if not touched[row]:
            continue
        touched[row] = False
        for unit in range(weights.shape[1]):
            slope = gradient[row, unit]
            mean = _MEAN_MEMORY * means[row, unit] + (ONE - _MEAN_MEMORY) * slope
            square = _SQUARE_MEMORY * squares[row, unit] + (ONE - _SQUARE_MEMORY) * slope * slope
            move = mean / (np.sqrt(square * unbias) + _EPSILON) + _DECAY * weights[row, unit]
            weights[row, unit] -= rate * move
            gradient[row, unit] = ZERO
            means[row, unit], squares[row, unit] = mean + _TINY, square + _TINY
