"""Array types, and the ways in which arrays are prepared for the kernels."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Ints = NDArray[np.int32]
Keys = NDArray[np.uint32]
Flags = NDArray[np.bool_]
Bytes = NDArray[np.int8]

_CACHE_LINE = 64


def starts_of(lengths: Ints) -> Ints:
    """Return where each of these runs starts when they are laid end to end, and the end."""
    starts = np.zeros(len(lengths) + 1, np.int32)
    lengths.cumsum(out=starts[1:])
    return starts


def aligned(values: Floats) -> Floats:
    """Return a copy that starts on a cache line, so that no vector load straddles two."""
    spare = np.empty(values.size + _CACHE_LINE, np.float32)
    start = -spare.ctypes.data % _CACHE_LINE // spare.itemsize
    copy = spare[start : start + values.size].reshape(values.shape)
    copy[...] = values
    return copy
