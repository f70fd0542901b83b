"""The sigmoid and the softmax, in forms that vectorize. A call to the C library's would not."""

import numpy as np

from treeproof.compute.arrays import Floats
from treeproof.compute.kernel import step

ZERO, HALF, ONE = np.float32(0), np.float32(0.5), np.float32(1)
_FLOOR = np.float32(-30)  # Below exp(-30), products turn subnormal and slow.


@step
def sigmoid(value: np.float32) -> np.float32:
    """Return (1 + tanh(value / 2)) / 2 to within 0.0001, by Lambert's continued fraction."""
    x = min(max(value * HALF, np.float32(-4.97)), np.float32(4.97))
    square = x * x
    above = ((square + np.float32(378)) * square + np.float32(17325)) * square + np.float32(135135)
    below = (np.float32(28) * square + np.float32(3150)) * square + np.float32(62370)
    return HALF + HALF * x * above / (below * square + np.float32(135135))


@step
def _exp(value: np.float32) -> np.float32:
    """Return exp(value), for a value up to 0, as a short series for exp(value / 64) to the 64th."""
    x = max(value, _FLOOR) * np.float32(1 / 64)
    power = ONE + x * (ONE + x * (HALF + x * (np.float32(1 / 6) + x * np.float32(1 / 24))))
    for _ in range(6):
        power *= power
    return power


@step
def softmax(scores: Floats, sharpness: np.float32) -> None:
    """Turn one run of scores, times `sharpness`, into probabilities, in place."""
    best = scores[0]
    for index in range(len(scores)):
        best = max(best, scores[index])
    total = ZERO
    for index in range(len(scores)):
        scores[index] = _exp((scores[index] - best) * sharpness)
        total += scores[index]
    scale = ONE / total
    for index in range(len(scores)):
        scores[index] *= scale
