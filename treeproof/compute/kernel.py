"""The decorators that compile our hot loops with numba.

Start with `kernel`, and use `leaf` for its small helpers. `vectorized` and `step` are the same pair
for loops over floats.
"""

import fcntl
import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.registry import CPUDispatcher
from numba.core.types.misc import unliteral
from numpy.typing import NDArray

from treeproof.version import __version__

Function = TypeVar("Function", bound=Callable[..., Any])
Scalar = TypeVar("Scalar", bound=np.generic)

_VECTORS = {
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "nsz", "nnan"},
    "_nrt": False,
}


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and release the GIL while it runs."""
    return _compile(function, nogil=True)


def leaf(function: Function) -> Function:
    """Compile a kernel that allocates nothing, and so needs no reference counts.

    Counting the references to each array in a tuple costs more than a small helper's own work.
    """
    options = {"nogil": True, "_nrt": False, "forceinline": True}
    # Kernels get a copy that Python cannot call, since that compiles much sooner.
    compiled: Any = _compile(function, **options)
    compiled.__class__ = _Leaf
    compiled.for_kernels = _dispatcher(function, no_cpython_wrapper=True, **options)
    return cast(Function, compiled)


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
    return cast(Function, _dispatcher(function, **options))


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


@cache
def _digest_of_kernels() -> str:
    """Hash the release and every source file that has compiled code."""
    sources = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    compiled = (each for each in sources if b"compute.kernel" in each or b"numba" in each)
    return hashlib.sha256(b"".join([__version__.encode(), *compiled])).hexdigest()


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's cache on disk, but one that outlasts an upgrade of treeproof.

    numba unpickles the types of a cached kernel's arguments before it checks whether the source
    has changed. That fails if one of those types has been renamed or moved. It also looks only at
    the kernel's own file, and would miss a change to a helper in another one.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file._source_stamp = self._cache_file._source_stamp, _digest_of_kernels()

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except (AttributeError, ImportError):
            self.flush()
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        """Without the lock, two processes could give two signatures the same file."""
        self._impl.locator.ensure_cache_path()
        folder = os.open(self.cache_path, os.O_RDONLY)
        try:
            with suppress(OSError):  # Some network file systems have no locks.
                fcntl.flock(folder, fcntl.LOCK_EX)
            super().save_overload(signature, compiled)
        finally:
            os.close(folder)

    def is_empty(self) -> bool:
        try:
            return not self._cache_file._load_index()
        except (AttributeError, ImportError):
            return True


def awaits_compiling(function: Any) -> bool:
    """Tell whether a kernel has never been compiled, and could then be kept on disk."""
    stored = function._cache
    return not function.signatures and isinstance(stored, _Cache) and stored.is_empty()


class _Leaf(CPUDispatcher):  # type: ignore[misc]
    for_kernels: Any

    @property
    def _numba_type_(self) -> Any:
        return self.for_kernels._numba_type_


def _dispatcher(function: Callable[..., Any], **options: Any) -> Any:
    compiled: Any = numba.njit(no_cfunc_wrapper=True, **options)(function)
    # numba would compile a helper anew for each constant that it is called with. LLVM makes as
    # good use of the constant when it inlines the one copy.
    for_types = compiled.get_call_template
    compiled.get_call_template = lambda types, named: for_types([*map(unliteral, types)], named)
    return compiled


def _compile(function: Function, **options: object) -> Function:
    compiled = _dispatcher(function, **options)
    with suppress(RuntimeError):  # numba found no folder that it may write to.
        compiled._cache = _Cache(function)
    return cast(Function, compiled)
