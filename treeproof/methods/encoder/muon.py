"""The Muon optimiser (Jordan et al. 2024), which learns a matrix in fewer steps than Adam does.

A gradient is dominated by a few directions. Muon makes all its directions about equally long.
PyTorch's own version computes in bfloat16, which is very slow on processors that lack it.
"""

from collections.abc import Sequence

import torch
from torch import Tensor

_MOMENTUM = 0.9
# The coefficients of a polynomial that moves every singular value below 1 towards 1.
_LINEAR, _CUBIC, _QUINTIC = 3.4445, -4.775, 2.0315
_ITERATIONS = 5
# The size of a typical step of Adam, so that the two take the same learning rates.
_STEP = 0.2


class Muon:
    def __init__(self, matrices: Sequence[Tensor], blocks: Sequence[int]) -> None:
        """Each matrix is a stack of so many `blocks`, which are treated apart."""
        self._matrices = [*zip(matrices, blocks, map(torch.zeros_like, matrices), strict=True)]

    @torch.no_grad()
    def step(self, rate: float) -> None:
        """Move the matrices against their gradients, and then clear the gradients."""
        for matrix, blocks, momentum in self._matrices:
            if matrix.grad is not None:
                momentum.lerp_(matrix.grad, 1 - _MOMENTUM)
                ahead = matrix.grad.lerp(momentum, _MOMENTUM).unflatten(0, (blocks, -1))
                size = rate * _STEP * max(ahead.shape[1:]) ** 0.5
                matrix.sub_(orthogonalised(ahead).flatten(end_dim=1), alpha=size)
                matrix.grad = None


def orthogonalised(blocks: Tensor) -> Tensor:
    """Keep each block's singular vectors, and bring its singular values near 1 (Newton-Schulz)."""
    if blocks.shape[1] > blocks.shape[2]:
        return orthogonalised(blocks.mT).mT
    blocks = blocks / (blocks.norm(dim=(1, 2), keepdim=True) + 1e-12)
    for _ in range(_ITERATIONS):
        gram = blocks @ blocks.mT
        blocks = _LINEAR * blocks + (_CUBIC * gram + _QUINTIC * gram @ gram) @ blocks
    return blocks
