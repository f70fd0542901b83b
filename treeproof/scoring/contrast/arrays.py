"""Array types, and the ways in which arrays are prepared for the kernels."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Ints = NDArray[np.int32]
Keys = NDArray[np.uint32]
Flags = NDArray[np.bool_]
Bytes = NDArray[np.int8]

_Scalar = TypeVar("_Scalar", bound=np.generic)
_CACHE_LINE = 64


def starts_of(lengths: Ints) -> Ints:
    """Return where each of these runs starts when they are laid end to end, and the end."""
    starts = np.zeros(len(lengths) + 1, np.int32)
    lengths.cumsum(out=starts[1:])
    return starts


def frozen(array: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """Return a read-only view.

    numba compiles apart for read-only arrays. A stored model's weights are read-only, so
    kernels are always handed weights in this form, and compile once.
    """
    if not array.flags.writeable:
        return array
    view = array.view(np.ndarray)
    view.setflags(write=False)
    return view


def aligned(values: Floats) -> Floats:
    """Return a copy that starts on a cache line, so that no vector load straddles two."""
    spare = np.empty(values.size + _CACHE_LINE, np.float32)
    start = -spare.ctypes.data % _CACHE_LINE // spare.itemsize
    copy = spare[start : start + values.size].reshape(values.shape)
    copy[...] = values
    return copy
