"""The numerical kernels, against plain numpy."""

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.treeproof.methods.contrast.samples import floats, seeded, with_heads
from treeproof.compute.arrays import aligned
from treeproof.compute.kernel import frozen
from treeproof.methods.contrast.adam import Adam
from treeproof.methods.contrast.arithmetic import sigmoid, softmax
from treeproof.methods.contrast.autograd import Tape, Tensor, TrainingTape
from treeproof.methods.contrast.lstm import bilstm, schedules
from treeproof.methods.contrast.matmul import multiply_add
from treeproof.methods.contrast.row_sums import add_rows, spread_rows
from treeproof.methods.contrast.words import encode


def plain_sigmoid(values):
    return 1 / (1 + np.exp(-values))


def test_the_sigmoid_is_within_a_ten_thousandth():
    values = np.linspace(-40, 40, 2001, dtype=np.float32)
    call = numba.njit(lambda value: sigmoid(value))
    assert_allclose([call(value) for value in values], plain_sigmoid(values), atol=1e-4, rtol=0)


def test_the_softmax_holds_for_scores_far_apart():
    call = numba.njit(lambda scores: softmax(scores, np.float32(0.5)))
    for spread in (0, 1, 10, 1e6):
        scores = floats(np.random.default_rng(0), 37) * np.float32(spread)
        expected = np.exp((scores - scores.max()) / 2)
        call(scores)
        assert_allclose(scores, expected / expected.sum(), atol=1e-5, rtol=0)


@seeded
@given(st.integers(0, 20), st.integers(0, 400), st.sampled_from([32, 96]), st.booleans())
def test_a_product_is_added_and_no_row_depends_on_another(rows, depth, columns, transposed):
    random = np.random.default_rng(0)
    left = floats(random, depth, rows).T if transposed else floats(random, rows, depth)
    right, start = frozen(floats(random, depth, columns)), floats(random, rows, columns)
    out, last = start.copy(), start[-1:].copy()
    multiply_add(left, right, out)
    assert_allclose(out, start + left @ right, atol=1e-3)
    multiply_add(left[-1:].copy(), right, last)
    assert np.array_equal(last, out[-1:])


@pytest.mark.parametrize(
    "shapes", [((2, 3), (3, 31), (2, 31)), ((2, 3), (4, 32), (2, 32)), ((2, 3), (3, 32), (1, 32))]
)
def test_a_product_of_misfits_is_refused(shapes):
    left, right, out = (np.zeros(shape, np.float32) for shape in shapes)
    with pytest.raises(ValueError, match="do not fit"):
        multiply_add(left, frozen(right), out)


@seeded
@given(st.integers(1, 5), st.integers(1, 12), st.sampled_from([np.int8, np.float32]))
def test_rows_are_summed_and_spread_as_by_a_matrix_of_counts(terms, sums, dtype):
    random = np.random.default_rng(0)
    indices = random.integers(-1, 7, (terms, sums), np.int32)
    counts = (indices[:, :, None] == np.arange(7)).sum(axis=0)
    table, out = random.integers(-127, 128, (7, 64)).astype(dtype), np.ones((sums, 64), np.float32)
    add_rows(frozen(table), indices, out)
    assert np.array_equal(out, 1 + counts @ table)
    spread, touched = np.zeros((7, 64), np.float32), np.zeros(7, np.bool_)
    spread_rows(out, indices, spread, touched)
    assert np.array_equal(spread, counts.T @ out)
    assert np.array_equal(touched, counts.any(axis=0))


def plain_lstm(inputs, inward, bias, recurrent):
    cell = state = np.zeros(len(recurrent))
    for row in inputs:
        proposal, forget, output = np.split(row @ inward + bias[0] + state @ recurrent, 3)
        kept = plain_sigmoid(forget)
        cell = kept * cell + (1 - kept) * np.tanh(proposal / 2)
        state = cell * plain_sigmoid(output)
        yield state


@seeded
@given(st.lists(st.integers(1, 9), min_size=1, max_size=8))
def test_sentences_read_in_step_are_read_as_if_alone(lengths):
    random = np.random.default_rng(0)
    words = encode([with_heads([0] * length) for length in lengths], "upos")
    inputs = floats(random, len(words.heads), 32)
    weights = [[floats(random, rows, 96) / 4 for rows in (32, 1, 32)] for _ in range(2)]
    tensors = [list(map(Tensor, own)) for own in weights]
    states = bilstm(Tape(), Tensor(inputs), schedules(words), tensors).value
    for start, stop in zip(words.starts, words.starts[1:], strict=False):
        rightward = list(plain_lstm(inputs[start:stop], *weights[0]))
        leftward = list(plain_lstm(inputs[start:stop][::-1], *weights[1]))[::-1]
        assert_allclose(states[start:stop], np.hstack([rightward, leftward]), atol=5e-4)


def test_dropout_keeps_the_mean_and_passes_back_through_the_same_units():
    tape, source = TrainingTape(np.random.default_rng(0), 0.25), Tensor(np.ones((999, 96), "f"))
    out = tape.dropout(source)
    assert (out.value == 0).mean() == pytest.approx(0.25, abs=0.01)
    assert out.value.mean() == pytest.approx(1, abs=0.01)
    out.gradient += 1
    tape.backward()
    assert np.array_equal(source.gradient, out.value)


def test_adam_finds_a_minimum_and_leaves_alone_the_rows_that_were_not_looked_up():
    table = Tensor(np.ones((2, 32), np.float32))
    adam = Adam({"embeddings": table})
    for _ in range(500):
        table.gradient[0], table.touched[0] = 2 * (table.value[0] + 0.5), True
        adam.step(0.005)
    assert_allclose(table.value[0], -0.5, atol=0.02)
    assert (table.value[1] == 1).all()
    assert not table.gradient.any()


def test_an_aligned_copy_starts_on_a_cache_line():
    for size in range(1, 20):
        values = floats(np.random.default_rng(0), size, 3)
        copy = aligned(values)
        assert copy.ctypes.data % 64 == 0
        assert np.array_equal(copy, values)
