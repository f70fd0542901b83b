"""The matrix products of the base model, in the arithmetic that is fast on this machine.

Nearly all of the encoder's time goes into these. Their matrices never change, so on an x86
processor they are rounded to 8-bit integers once, for training and for scoring alike.
"""

import os
import platform
from collections.abc import Callable
from functools import partial

import torch
from torch import Tensor

from treeproof.errors import check_choice

VARIABLE = "TREEPROOF_ENCODER_PRECISION"
PRECISIONS = ("auto", "int8", "float32")
# Processors without VNNI add two products in 16 bits. Weights of 7 bits keep that from overflowing.
_LARGEST_WEIGHT, _LARGEST_INPUT, _ZERO = 63, 127, 128
_TINY = 1e-30

# Multiplies rows by the transpose of a fixed matrix, and adds a bias.
Product = Callable[[Tensor], Tensor]

# PyTorch's threads do not survive a fork, and a child that waited for them would hang.
os.register_at_fork(after_in_child=partial(torch.set_num_threads, 1))


def training_device() -> torch.device:
    return torch.device("cuda" if torch.cuda.is_available() else "cpu")


def precision_on(device: torch.device) -> str:
    chosen = os.environ.get(VARIABLE) or "auto"
    check_choice(VARIABLE, chosen, PRECISIONS)
    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    has_int8 = device.type == "cpu" and is_x86 and torch.backends.mkldnn.is_available()
    return "int8" if has_int8 and chosen != "float32" else "float32"


def product_with(matrix: Tensor, bias: Tensor) -> Product:
    if precision_on(matrix.device) == "int8":
        return _Int8Product(matrix, bias)
    return partial(torch.nn.functional.linear, weight=matrix, bias=bias)


class _Int8Product:
    """Each row is scaled by its own largest value, so that no other sentence affects it."""

    def __init__(self, matrix: Tensor, bias: Tensor) -> None:
        self._steps = (matrix.abs().amax(1) / _LARGEST_WEIGHT).clamp(min=_TINY)
        rounded = (matrix / self._steps[:, None]).round().to(torch.int8).contiguous()
        self._packed = torch.ops.onednn.qlinear_prepack(rounded, None)
        self._zeros = torch.zeros(len(matrix), dtype=torch.int64)
        self._bias = bias
        # The half makes the conversion, which cuts off, round to the nearest integer.
        self._offset = torch.tensor(_ZERO + 0.5)

    def __call__(self, rows: Tensor) -> Tensor:
        largest = torch.maximum(rows.amax(1, keepdim=True), -rows.amin(1, keepdim=True))
        steps = (largest / _LARGEST_INPUT).clamp_(min=_TINY)
        rounded = torch.addcmul(self._offset, rows, 1 / steps).to(torch.uint8)
        weights = self._packed, self._steps, self._zeros
        as_floats = 1.0, 0, torch.float32, "none", list[float](), ""
        sums = torch.ops.onednn.qlinear_pointwise(rounded, 1.0, _ZERO, *weights, None, *as_floats)
        return torch.addcmul(self._bias, sums, steps, out=sums)
