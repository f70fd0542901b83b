"""How the model's loops are compiled, and the arithmetic that they share."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from treeproof.scoring.contrast.arrays import Floats

Function = TypeVar("Function", bound=Callable[..., Any])

ZERO, HALF, ONE = np.float32(0), np.float32(0.5), np.float32(1)
_FLOOR = np.float32(-30)  # Below exp(-30), products turn subnormal and slow.


def vectorized(function: Function) -> Function:
    """Compile a kernel that allocates nothing, and whose sums may be reordered into vectors.

    The order then depends on the length of the loop. So a loop over floats must run along one
    word's own values, never along the batch, or a word's results would depend on its company.
    """
    options = {
        "nogil": True,
        "error_model": "numpy",
        "fastmath": {"reassoc", "contract", "nsz", "nnan"},
        "no_cfunc_wrapper": True,
        "_nrt": False,
    }
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # numba found no folder that it may write to
        return cast(Function, numba.njit(**options)(function))


@vectorized
def sigmoid(value: np.float32) -> np.float32:
    """Return (1 + tanh(value / 2)) / 2 to within 0.0001, by Lambert's continued fraction."""
    x = min(max(value * HALF, np.float32(-4.97)), np.float32(4.97))
    square = x * x
    above = ((square + np.float32(378)) * square + np.float32(17325)) * square + np.float32(135135)
    below = (np.float32(28) * square + np.float32(3150)) * square + np.float32(62370)
    return HALF + HALF * x * above / (below * square + np.float32(135135))


@vectorized
def _exp(value: np.float32) -> np.float32:
    """Return exp(value / 64) ** 64 for a value up to 0. A call to `exp` would not vectorise."""
    x = max(value, _FLOOR) * np.float32(1 / 64)
    power = ONE + x * (ONE + x * (HALF + x * (np.float32(1 / 6) + x * np.float32(1 / 24))))
    for _ in range(6):
        power *= power
    return power


@vectorized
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
