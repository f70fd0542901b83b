"""What takes the place of the base model's linear layers: in training, and in scoring.

The base's matrices stay as they are. Training learns a low-rank adapter beside each of the upper
ones (LoRA, Hu et al. 2022), and scoring adds it to the matrix.

A few of a transformer's units are always far larger than the rest, and would leave the others no
precision in 8 bits. So each layer first centres and scales its input, and its matrix undoes that.
"""

from collections.abc import Mapping
from typing import Any

import torch
from torch import Tensor

from treeproof.methods.encoder.precision import Product, product_with

Weights = Mapping[str, Tensor]


class FixedLayer(torch.nn.Module):
    """A layer that learns nothing. If it has an adapter, that becomes part of its matrix."""

    def __init__(self, linear: torch.nn.Linear, name: str, weights: Weights) -> None:
        super().__init__()
        centre, spread = weights[f"{name}.centre"], weights[f"{name}.spread"]
        self._shift, self._scale = -centre / spread, 1 / spread
        matrix = linear.weight.float()
        # Unlike a matrix product, this sum is the same with any number of threads.
        bias = (matrix * centre).sum(1) + (0 if linear.bias is None else linear.bias.float())
        self._prepare(matrix * spread, bias, weights.get(f"{name}.down"), weights.get(f"{name}.up"))

    def forward(self, values: Tensor) -> Tensor:
        rows = torch.addcmul(self._shift, values, self._scale).flatten(end_dim=-2)
        return self._multiply(rows).unflatten(0, values.shape[:-1])

    def _prepare(
        self, matrix: Tensor, bias: Tensor, down: Tensor | None, up: Tensor | None
    ) -> None:
        if down is not None and up is not None:
            matrix += (up.double() @ down.double()).float()
        self._product = product_with(matrix, bias)

    def _multiply(self, rows: Tensor) -> Tensor:
        return self._product(rows)


class LearningLayer(FixedLayer):
    """A layer whose adapter is being trained."""

    def _prepare(
        self, matrix: Tensor, bias: Tensor, down: Tensor | None, up: Tensor | None
    ) -> None:
        assert down is not None and up is not None
        self._down, self._up = down, up
        self._product = product_with(matrix, bias)
        self._transposed = product_with(matrix.T, torch.zeros_like(matrix[0]))

    def _multiply(self, rows: Tensor) -> Tensor:
        fixed: Tensor = _FixedProduct.apply(rows, self._product, self._transposed)
        return torch.addmm(fixed, rows @ self._down.T, self._up.T)


class _FixedProduct(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, rows: Tensor, product: Product, transposed: Product) -> Tensor:
        context.transposed = transposed
        return product(rows)

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor, None, None]:
        return context.transposed(gradients[0]), None, None


class MeasuringLayer(torch.nn.Module):
    """The base's own layer in 32 bits. It measures the centre and spread of its inputs."""

    def __init__(self, linear: torch.nn.Linear) -> None:
        super().__init__()
        self._linear = linear
        self.moments = Moments(linear.in_features)

    def forward(self, values: Tensor) -> Tensor:
        self.moments.add(values)
        matrix, bias = self._linear.weight, self._linear.bias
        return torch.nn.functional.linear(
            values, matrix.float(), None if bias is None else bias.float()
        )


class Moments:
    def __init__(self, width: int) -> None:
        self._count = 0
        self._sums = torch.zeros(2, width, dtype=torch.float64)

    def add(self, values: Tensor) -> None:
        rows = values.flatten(end_dim=-2).double().cpu()
        self._count += len(rows)
        self._sums += torch.stack([rows.sum(0), rows.square().sum(0)])

    def centre_and_deviation(self) -> tuple[Tensor, Tensor]:
        """A unit that hardly varies here may do so on other text, so no deviation is tiny."""
        centre, squares = self._sums / max(self._count, 1)
        deviation = (squares - centre.square()).clamp(min=0).sqrt()
        return centre.float(), (deviation + deviation.mean() / 4).clamp(min=1e-3).float()
