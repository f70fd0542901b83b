"""Sums of a table's rows, which is most of what embeddings and linear models do.

The tables outgrow the cache, so most time is spent waiting for memory. Rows are therefore asked for
a few sums ahead, and added up in registers. numba offers neither, hence the LLVM.
"""

from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from treeproof.compute.arrays import Bytes, Flags, Floats, Ints
from treeproof.compute.kernel import vectorized
from treeproof.methods.contrast.llvm_vectors import Emitter
from treeproof.methods.contrast.matmul import PANEL

_AHEAD = 4


@vectorized
def add_rows(table: Floats | Bytes, indices: Ints, out: Floats) -> None:
    """Add to each row of `out` the table's rows in its column of `indices`; -1 is no row."""
    width = out.shape[1]
    if width % PANEL or table.shape[1] != width or indices.shape[1] != len(out):
        raise ValueError("the matrices' shapes do not fit")
    for target in range(len(out)):
        soon = min(target + _AHEAD, len(out) - 1)
        for column in range(0, width, PANEL):
            _add_panel(table, indices, out, (target, soon, column))


@vectorized
def spread_rows(sums: Floats, indices: Ints, table: Floats, touched: Flags) -> None:
    """Do the reverse of `add_rows`, and mark the rows that were added to."""
    for target in range(len(sums)):
        for term in range(len(indices)):
            row = indices[term, target]
            if row >= 0:
                touched[row] = True
                for unit in range(sums.shape[1]):
                    table[row, unit] += sums[target, unit]


def _emit_panel(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    """Emit one panel of one sum, and prefetch that panel of the sum `soon`."""
    emit = Emitter(context, builder, PANEL)
    table, indices, out = emit.arrays(signature, arguments)
    target, soon, column = cgutils.unpack_tuple(builder, arguments[-1])
    total = cgutils.alloca_once_value(builder, emit.load(out, target, column))

    def row(term: Any, of: Any) -> Any:
        return builder.sext(builder.load(emit.address(indices, term, of)), target.type)

    with cgutils.for_range(builder, emit.length(indices)) as term:
        emit.prefetch(table, row(term.index, soon), column)
        now = row(term.index, target)
        with builder.if_then(builder.icmp_signed(">=", now, now.type(0)), likely=True):
            weights = emit.load(table, now, column)
            if isinstance(weights.type.element, ir.IntType):
                weights = builder.sitofp(weights, emit.vector)
            builder.store(builder.fadd(builder.load(total), weights), total)
    emit.store(builder.load(total), out, target, column)


def _type_panel(_context: Any, table: Any, indices: Any, out: Any, place: Any) -> Any:
    if table.layout == out.layout == "C" and out.dtype == types.float32:
        return types.void(table, indices, out, place), _emit_panel
    return None


_add_panel: Any = intrinsic(_type_panel)
