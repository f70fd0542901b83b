"""Explicit vectors in LLVM, for the two loops that numba cannot make fast by itself."""

from typing import Any, NamedTuple

from llvmlite import ir  # type: ignore[import-untyped]
from numba.core import cgutils

_INT = ir.IntType(32)
_READ, _KEEP_CLOSE, _DATA = _INT(0), _INT(3), _INT(1)


class Matrix(NamedTuple):
    """An array argument: its numba type, and its fields as LLVM values."""

    kind: Any
    fields: Any


class Emitter:
    """Emits operations on `lanes` neighbouring columns. LLVM fits them to the processor."""

    def __init__(self, context: Any, builder: Any, lanes: int) -> None:
        self._context, self._builder, self._lanes = context, builder, lanes
        self.vector = ir.VectorType(ir.FloatType(), lanes)

    def arrays(self, signature: Any, arguments: Any) -> list[Matrix]:
        """Unpack all of an intrinsic's arguments but the last."""
        return [
            Matrix(kind, self._context.make_array(kind)(self._context, self._builder, value))
            for kind, value in zip(signature.args[:-1], arguments[:-1], strict=True)
        ]

    def length(self, matrix: Matrix) -> Any:
        return self._builder.extract_value(matrix.fields.shape, 0)

    def address(self, matrix: Matrix, row: Any, column: Any) -> Any:
        return cgutils.get_item_pointer(self._context, self._builder, *matrix, (row, column))

    def load(self, matrix: Matrix, row: Any, column: Any) -> Any:
        return self._builder.load(self._strip(matrix, row, column), align=1)

    def store(self, vector: Any, matrix: Matrix, row: Any, column: Any) -> None:
        self._builder.store(vector, self._strip(matrix, row, column), align=1)

    def broadcast(self, matrix: Matrix, row: Any, column: Any) -> Any:
        """Load one element into every lane."""
        element = self._builder.load(self.address(matrix, row, column))
        single = self._builder.insert_element(self.vector(ir.Undefined), element, _INT(0))
        return self._builder.shuffle_vector(single, single, ir.VectorType(_INT, self._lanes)(None))

    def multiply_add(self, left: Any, right: Any, addend: Any) -> Any:
        return self._call(f"llvm.fmuladd.v{self._lanes}f32", self.vector, left, right, addend)

    def prefetch(self, matrix: Matrix, row: Any, column: Any) -> None:
        """Hint that an element will be read. A hint never faults, wherever it points."""
        address = self._builder.bitcast(self.address(matrix, row, column), cgutils.voidptr_t)
        self._call("llvm.prefetch.p0", ir.VoidType(), address, _READ, _KEEP_CLOSE, _DATA)

    def _strip(self, matrix: Matrix, row: Any, column: Any) -> Any:
        vector = ir.VectorType(self._context.get_data_type(matrix.kind.dtype), self._lanes)
        return self._builder.bitcast(self.address(matrix, row, column), vector.as_pointer())

    def _call(self, name: str, result: Any, *arguments: Any) -> Any:
        kind = ir.FunctionType(result, [argument.type for argument in arguments])
        function = cgutils.get_or_insert_function(self._builder.module, kind, name)
        return self._builder.call(function, arguments)
