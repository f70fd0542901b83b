import numpy as np
import pytest
import torch

from treeproof.methods.contrast.arcs import Arcs
from treeproof.methods.contrast.ensemble import MemberScores
from treeproof.methods.encoder.architecture import Pool
from treeproof.methods.encoder.members import Opinions
from treeproof.methods.encoder.pooling import Answers, fit, pooled


def opinions(first_heads):
    """On words with two heads and one label. Each of four rows has the first head's chances."""
    chances = np.array(first_heads, np.float32)
    heads, words = np.stack([chances, 1 - chances], 2).reshape(4, -1), chances.shape[1]
    theirs, ours = (
        MemberScores(h, np.ones((*h.shape, 1), np.float32)) for h in (heads[:1], heads[1:])
    )
    arcs = Arcs(np.arange(0, 2 * words + 1, 2), None, None, None)
    return Opinions(arcs, None, theirs, np.ones(1, np.float32), ours, None, np.zeros(words))


def test_the_pool_is_a_power_mean():
    # The square roots are 0.8 and 0.6 for the first member, and 0 and 1 for the second.
    pool = Pool(weights=(0.5, 0.5, 0, 0), power=0.5)
    found = pooled(opinions([[0.64], [0], [1], [1]]), pool)[:, 0]
    assert found.tolist() == pytest.approx([0.4**2 / 0.8, 0.8**2 / 0.8])


def test_one_member_alone_keeps_its_probabilities():
    found = pooled(opinions([[0.9, 0.3], *[[0.5, 0.5]] * 3]), Pool(weights=(1, 0, 0, 0)))
    assert found[:, 0].tolist() == pytest.approx([0.9, 0.1, 0.3, 0.7], abs=1e-6)


@pytest.mark.parametrize("informed", range(4))
def test_enough_words_give_the_weight_to_the_member_that_knows(informed):
    random = np.random.default_rng(informed)
    chances = random.beta(0.3, 0.3, (4, 30_000))
    is_first = random.random(30_000) < chances[informed]
    is_right = torch.from_numpy(np.stack([is_first, ~is_first], 1).reshape(-1, 1))
    pool = fit([Answers(opinions(chances), is_right)])
    assert pool.weights[informed] > 0.8
    # The prior leaves the others a little weight, which the sharpness makes up for.
    assert 0.9 < pool.sharpness < 1.3
