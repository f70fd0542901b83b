"""The network's operations, each with its gradient.

A deep-learning framework would be by far our largest dependency, for the sake of five
operations, and would not give a word the same score in every batch.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from treeproof.compute.arrays import Flags, Floats, Ints
from treeproof.compute.kernel import frozen
from treeproof.methods.contrast.matmul import NO_FLOOR, affine, multiply_add
from treeproof.methods.contrast.row_sums import add_rows, spread_rows

_NOISE = 1 << 21  # Dropout masks are cut from this many draws: fresh draws would cost more.


class Tensor:
    """A matrix, and in training the gradient of the loss with respect to it."""

    def __init__(self, value: Floats) -> None:
        self.value = value

    @cached_property
    def gradient(self) -> Floats:
        return np.zeros(self.value.shape, np.float32)

    @cached_property
    def touched(self) -> Flags:
        """The rows that were looked up, and so have a gradient."""
        return np.zeros(len(self.value), np.bool_)


class Tape:
    """Runs operations for scoring: nothing is dropped and nothing is recorded."""

    def record(self, step: Callable[[], None]) -> None:
        """Note how to pass an operation's gradient back to its inputs."""

    def dropout(self, source: Tensor) -> Tensor:
        return source

    def affine(
        self,
        source: Tensor,
        weights: Tensor,
        bias: Tensor,
        rows: Ints | None = None,
        *,
        relu: bool = False,
    ) -> Tensor:
        """Map the source's rows, or these distinct `rows` of it."""
        taken = np.arange(len(source.value), dtype=np.int32) if rows is None else rows
        floor = 0 if relu else NO_FLOOR
        out = Tensor(affine(source.value, taken, frozen(weights.value), frozen(bias.value), floor))

        def backward() -> None:
            slopes = out.gradient * (out.value > 0) if relu else out.gradient
            bias.gradient += slopes.sum(axis=0)
            inputs = source.value if rows is None else source.value[rows]
            multiply_add(inputs.T, frozen(slopes), weights.gradient)
            passed = source.gradient if rows is None else np.zeros_like(inputs)
            multiply_add(slopes, frozen(weights.value.T.copy()), passed)
            if rows is not None:
                spread_rows(passed, rows[None], source.gradient, source.touched)

        self.record(backward)
        return out

    def lookup(self, *parts: tuple[Tensor, Ints]) -> Tensor:
        """Sum rows of tables. Each table comes with indices of shape (terms, sums)."""
        table, indices = parts[0]
        out = Tensor(np.zeros((indices.shape[1], table.value.shape[1]), np.float32))
        for table, indices in parts:
            add_rows(frozen(table.value), indices, out.value)

        def backward() -> None:
            for table, indices in parts:
                spread_rows(out.gradient, indices, table.gradient, table.touched)

        self.record(backward)
        return out

    def relu(self, source: Tensor) -> Tensor:
        out = Tensor(np.maximum(source.value, np.float32(0)))

        def backward() -> None:
            source.gradient += out.gradient * (out.value > 0)

        self.record(backward)
        return out


class TrainingTape(Tape):
    """Runs operations with dropout, and then backwards."""

    def __init__(self, random: np.random.Generator, dropout: float) -> None:
        self._random = random
        self._noise = ((random.random(_NOISE) >= dropout) / (1 - dropout)).astype(np.float32)
        self._steps: list[Callable[[], None]] = []

    def record(self, step: Callable[[], None]) -> None:
        self._steps.append(step)

    def dropout(self, source: Tensor) -> Tensor:
        size = source.value.size
        if len(self._noise) < 2 * size:
            self._noise = np.resize(self._noise, 2 * size)
        start = self._random.integers(len(self._noise) - size)
        mask = self._noise[start : start + size].reshape(source.value.shape)
        out = Tensor(source.value * mask)

        def backward() -> None:
            source.gradient += out.gradient * mask

        self.record(backward)
        return out

    def backward(self) -> None:
        """Carry the gradients set on the outputs back to the weights, and empty the tape."""
        while self._steps:
            self._steps.pop()()
