"""Matrix products in which a row's result does not depend on the other rows.

BLAS picks its order of summation by the matrices' shapes and the number of threads, so a
word's score would vary in its last digits with the rest of the batch. Here every element is
summed in index order. The innermost tile is written as LLVM vectors, because numba does not
keep a block of sums in registers by itself.
"""

from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from treeproof.compute.arrays import Floats, Ints
from treeproof.compute.kernel import vectorized
from treeproof.methods.contrast.llvm_vectors import Emitter

PANEL = 32  # The width of a right-hand matrix is a multiple of this.
NO_FLOOR = float(np.finfo(np.float32).min)
_TILE_ROWS = 6
_STRIP_ROWS = 2 * _TILE_ROWS
_DEPTH = 192  # Rows of the right-hand matrix per pass: what stays in the level-2 cache.

# Six rows of sums fill twelve registers: 32 columns with AVX-512, and 16 with AVX2.
# Where the processor is chosen by its level, as in the image, numba lists no features.
_, _CPU, _FEATURES = cpu_target.target_context.codegen().magic_tuple()
_TILE_COLUMNS = 32 if "+avx512f" in _FEATURES or (_CPU, _FEATURES) == ("x86-64-v4", "") else 16


def padded(width: int) -> int:
    """Round a width up to whole panels."""
    return -(-width // PANEL) * PANEL


@vectorized
def multiply_add(left: Floats, right: Floats, out: Floats) -> None:
    """Add `left @ right` to `out`. Only `left` may be transposed."""
    rows, depth = left.shape
    columns = right.shape[1]
    if columns % PANEL or right.shape[0] != depth or out.shape != (rows, columns):
        raise ValueError("the matrices' shapes do not fit")
    for start in range(0, depth, _DEPTH):
        stop = min(start + _DEPTH, depth)
        for row in range(0, rows, _TILE_ROWS):
            for column in range(0, columns, _TILE_COLUMNS):
                _add_tile(left, right, out, (row, rows - 1, column, start, stop))


def affine(source: Floats, rows: Ints, weights: Floats, bias: Floats, floor: float) -> Floats:
    """Return `maximum(source[rows] @ weights + bias, floor)`."""
    out = np.empty((len(rows), weights.shape[1]), np.float32)
    strip = np.empty((_STRIP_ROWS, source.shape[1]), np.float32)
    _affine(source, rows, weights, bias[0], np.float32(floor), strip, out)
    return out


@vectorized
def _affine(
    source: Floats,
    rows: Ints,
    weights: Floats,
    bias: Floats,
    floor: np.float32,
    strip: Floats,
    out: Floats,
) -> None:
    """Work on a strip of rows at a time, so that it stays in the cache for all the steps."""
    for start in range(0, len(rows), len(strip)):
        sums = out[start : start + len(strip)]
        for row in range(len(sums)):
            inputs = source[rows[start + row]]
            for unit in range(len(inputs)):
                strip[row, unit] = inputs[unit]
            for unit in range(len(bias)):
                sums[row, unit] = bias[unit]
        multiply_add(strip[: len(sums)], weights, sums)
        if floor > NO_FLOOR:
            for row in range(len(sums)):
                for unit in range(len(bias)):
                    sums[row, unit] = max(sums[row, unit], floor)


def _emit_tile(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    """Emit `out[tile] += left[tile's rows, start:stop] @ right[start:stop, tile's columns]`."""
    emit = Emitter(context, builder, _TILE_COLUMNS)
    left, right, out = emit.arrays(signature, arguments)
    first_row, last_row, column, start, stop = cgutils.unpack_tuple(builder, arguments[-1])
    # A tile that overhangs the matrix repeats the last row, and stores the same sums again.
    rows = [builder.add(first_row, first_row.type(offset)) for offset in range(_TILE_ROWS)]
    rows = [builder.select(builder.icmp_signed("<", row, last_row), row, last_row) for row in rows]
    sums = [cgutils.alloca_once_value(builder, emit.load(out, row, column)) for row in rows]
    with cgutils.for_range(builder, stop, start=start) as loop:
        weights = emit.load(right, loop.index, column)
        for row, total in zip(rows, sums, strict=True):
            factor = emit.broadcast(left, row, loop.index)
            builder.store(emit.multiply_add(factor, weights, builder.load(total)), total)
    for row, total in zip(rows, sums, strict=True):
        emit.store(builder.load(total), out, row, column)


def _type_tile(_context: Any, left: Any, right: Any, out: Any, tile: Any) -> Any:
    if (
        right.layout == out.layout == "C"
        and left.dtype == right.dtype == out.dtype == types.float32
    ):
        return types.void(left, right, out, tile), _emit_tile
    return None


_add_tile: Any = intrinsic(_type_tile)
