"""The decorators that compile our hot loops with numba."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Scalar = TypeVar("Scalar", bound=np.generic)

_VECTORS = {
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "nsz", "nnan"},
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and release the GIL while it runs."""
    return _compile(function, nogil=True)


def leaf(function: Function) -> Function:
    """Compile a kernel that allocates nothing, and so needs no reference counts.

    Counting the references to each array in a tuple costs more than a small helper's own work.
    """
    return _compile(function, nogil=True, _nrt=False, forceinline=True)


def inline(function: Function) -> Function:
    """Compile a helper that becomes part of its caller. Unlike a leaf, it may return a slice."""
    return _compile(function, inline="always")


def vectorized(function: Function) -> Function:
    """A kernel over floats that allocates nothing, and whose sums may be reordered into vectors.

    The order then depends on the length of the loop. So a sum must run along one word's own
    values, never along the batch, or a word's results would depend on the other sentences in it.
    """
    return _compile(function, nogil=True, **_VECTORS)


def step(function: Function) -> Function:
    """A part of a vectorized kernel. Python cannot call it, and so it compiles much sooner.

    It is always inlined. Otherwise a kernel calls one copy when fresh and another when loaded
    from disk, and the two may add in different orders.
    """
    options = {"no_cpython_wrapper": True, "forceinline": True, **_VECTORS}
    return cast(Function, numba.njit(**options)(function))


def frozen(array: NDArray[Scalar]) -> NDArray[Scalar]:
    """Return a read-only view.

    numba compiles a kernel separately for read-only arrays. A stored grammar's arrays are
    read-only, so arrays that were just learned are made read-only too, and each kernel compiles
    only once.
    """
    if not array.flags.writeable:
        return array
    view = array.view(np.ndarray)
    view.setflags(write=False)
    return view


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's cache on disk, but one that outlasts an upgrade of treeproof.

    numba unpickles the types of a cached kernel's arguments before it checks whether the source
    has changed. That fails if one of those types has been renamed or moved.
    """

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except (AttributeError, ImportError):
            self.flush()
            return None


def _compile(function: Function, **options: object) -> Function:
    compiled = numba.njit(**options)(function)
    with suppress(RuntimeError):  # numba found no folder that it may write to.
        compiled._cache = _Cache(function)
    return cast(Function, compiled)
