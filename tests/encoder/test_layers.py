"""The layers that replace the base model's, against plain matrix products in 64 bits."""

import pytest
import torch

from treeproof.errors import InputError
from treeproof.methods.encoder.layers import FixedLayer, LearningLayer
from treeproof.methods.encoder.precision import product_with


@pytest.fixture(params=[("float32", 1e-5), ("auto", 0.03)], ids=lambda each: each[0])
def tolerance(request, monkeypatch):
    monkeypatch.setenv("TREEPROOF_ENCODER_PRECISION", request.param[0])
    return request.param[1]


def layer(seed):
    """Its first input is far larger than the others, as some of a transformer's are."""
    torch.manual_seed(seed)
    inputs, outputs = torch.randint(16, 200, (2,)).tolist()
    linear, values = torch.nn.Linear(inputs, outputs), torch.randn(3, 7, inputs)
    values[..., 0] += 200
    weights = {"centre": values.mean((0, 1)), "spread": torch.rand(inputs) + 0.5}
    weights |= {"down": torch.randn(4, inputs) / 20, "up": torch.randn(outputs, 4) / 20}
    return linear.requires_grad_(False), {f"a.{k}": v for k, v in weights.items()}, values


def plainly(linear, weights, values):
    centre, spread, down, up = (each.double() for each in weights.values())
    adapted = (values.double() - centre) / spread @ down.T @ up.T
    return values.double() @ linear.weight.double().T + linear.bias + adapted


def error(found, right):
    return float((found - right).norm() / (right - right.mean(0)).norm())


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kind", [FixedLayer, LearningLayer])
def test_a_layer_adds_its_adapter_to_the_base(kind, seed, tolerance):
    linear, weights, values = layer(seed)
    assert error(kind(linear, "a", weights)(values), plainly(linear, weights, values)) < tolerance


@pytest.mark.parametrize("seed", range(10))
def test_the_gradients_are_those_of_the_plain_product(seed, tolerance):
    linear, weights, values = layer(seed)
    free = [each.requires_grad_() for each in (values, weights["a.down"], weights["a.up"])]
    slopes = torch.randn(3, 7, linear.out_features)
    found, right = (
        torch.autograd.grad((output * slopes).sum(), free)
        for output in (
            LearningLayer(linear, "a", weights)(values),
            plainly(linear, weights, values),
        )
    )
    assert max(map(error, found, right)) < tolerance


def test_the_largest_values_do_not_overflow():
    product = product_with(torch.ones(8, 64), torch.zeros(8))
    rows = torch.tensor([[1.0], [-1.0], [0.0]]).expand(3, 64)
    assert product(rows)[:, 0].tolist() == pytest.approx([64, -64, 0], abs=1e-3)


def test_an_unknown_precision_is_refused(monkeypatch):
    monkeypatch.setenv("TREEPROOF_ENCODER_PRECISION", "half")
    with pytest.raises(InputError, match=r"TREEPROOF_ENCODER_PRECISION.*int8, float32"):
        product_with(torch.ones(8, 8), torch.zeros(8))
