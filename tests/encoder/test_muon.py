import pytest
import torch

from treeproof.methods.encoder.muon import Muon, orthogonalised


@pytest.mark.parametrize("shape", [(2, 8, 30), (1, 30, 8)])
def test_the_directions_stay_and_become_about_equally_long(shape):
    torch.manual_seed(0)
    blocks = torch.randn(shape) * torch.logspace(0, 1, shape[2])
    left, _, right = torch.linalg.svd(blocks, full_matrices=False)
    lengths = left.mT @ orthogonalised(blocks) @ right.mT
    diagonal = lengths.diagonal(dim1=1, dim2=2)
    assert 0.6 < diagonal.min() <= diagonal.max() < 1.25
    assert torch.allclose(lengths, diagonal.diag_embed(), atol=1e-3)


def test_it_finds_a_matrix():
    torch.manual_seed(0)
    wanted, matrix = torch.randn(8, 6), torch.zeros(8, 6, requires_grad=True)
    muon = Muon([matrix], [2])
    for step in range(200):
        (matrix - wanted).square().sum().backward()
        muon.step(0.5 * (1 - step / 200))
    assert torch.allclose(matrix, wanted, atol=0.05)
