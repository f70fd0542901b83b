"""An LSTM that reads many sentences in step.

The input gate is one minus the forget gate (Greff et al. 2017). That saves a quarter of the
work, and keeps the cell between -1 and 1, so that it needs no second tanh.
"""

from typing import NamedTuple

import numpy as np

from treeproof.compute.arrays import Floats, Ints, starts_of
from treeproof.compute.kernel import frozen, vectorized
from treeproof.methods.contrast.arithmetic import ONE, ZERO, sigmoid
from treeproof.methods.contrast.autograd import Tape, Tensor
from treeproof.methods.contrast.matmul import multiply_add
from treeproof.methods.contrast.words import Words

GATES = 3  # Proposal, forget, output.


class Schedule(NamedTuple):
    """An order of reading: every sentence's first row, then every second row, and so on.

    Longer sentences come first within a step, so those still being read are always a prefix.
    """

    rows: Ints  # The row read at each place.
    steps: Ints  # The place at which each step starts, and the end.


def schedules(words: Words) -> tuple[Schedule, Schedule]:
    """Plan the reading of some sentences, rightwards and leftwards."""
    longest_first = (-words.lengths).argsort(kind="stable")
    lengths = words.lengths[longest_first]
    being_read = np.arange(lengths[0])[:, None] < lengths
    step, rank = being_read.nonzero()
    sentence, steps = longest_first[rank], starts_of(being_read.sum(axis=1))

    rightward, leftward = words.starts[sentence] + step, words.starts[sentence + 1] - 1 - step
    return Schedule(rightward.astype(np.int32), steps), Schedule(leftward.astype(np.int32), steps)


def bilstm(
    tape: Tape, source: Tensor, plans: tuple[Schedule, Schedule], weights: list[list[Tensor]]
) -> Tensor:
    """Read in both directions. Each has its input weights, bias and recurrent weights."""
    both = np.empty((len(source.value), len(plans), len(weights[0][-1].value)), np.float32)
    halves = [_lstm(tape, source, plan, *own) for plan, own in zip(plans, weights, strict=True)]
    for direction, (half, plan) in enumerate(zip(halves, plans, strict=True)):
        both[plan.rows, direction] = half.value
    out = Tensor(both.reshape(len(both), -1))

    def backward() -> None:
        for half, plan, gradient in zip(halves, plans, np.hsplit(out.gradient, 2), strict=True):
            half.gradient = gradient[plan.rows]

    tape.record(backward)
    return out


def _lstm(
    tape: Tape, source: Tensor, plan: Schedule, inward: Tensor, bias: Tensor, recurrent: Tensor
) -> Tensor:
    gates = tape.affine(source, inward, bias, plan.rows)
    cells = np.empty((len(plan.rows), len(recurrent.value)), np.float32)
    states = Tensor(np.empty_like(cells))
    _read(plan.steps, frozen(recurrent.value), gates.value, cells, states.value)

    def backward() -> None:
        transposed = frozen(recurrent.value.T.copy())
        sizes = np.diff(plan.steps)
        d_cells = np.zeros_like(cells[: sizes[0]])
        _backpropagate(
            plan.steps, transposed, gates.value, cells, states.gradient, d_cells, gates.gradient
        )
        earlier = np.arange(sizes[0], len(cells)) - sizes[:-1].repeat(sizes[1:])
        later = frozen(gates.gradient[sizes[0] :])
        multiply_add(states.value[earlier].T, later, recurrent.gradient)

    tape.record(backward)
    return states


@vectorized
def _read(steps: Ints, recurrent: Floats, gates: Floats, cells: Floats, states: Floats) -> None:
    """Fill `cells` and `states`, and leave the gates' activations in `gates`."""
    width = cells.shape[1]
    for step in range(len(steps) - 1):
        start, stop = steps[step], steps[step + 1]
        back = start - steps[step - 1] if step else 0
        if step:
            multiply_add(states[start - back : stop - back], recurrent, gates[start:stop])
        for place in range(start, stop):
            gate = gates[place]
            for unit in range(len(gate)):
                gate[unit] = sigmoid(gate[unit])
            proposal, forget, output = gate[:width], gate[width:], gate[2 * width :]
            before = cells[place - back]
            for unit in range(width):
                fresh = proposal[unit] + proposal[unit] - ONE
                cell = fresh + forget[unit] * ((before[unit] if step else ZERO) - fresh)
                cells[place, unit] = cell
                states[place, unit] = cell * output[unit]


@vectorized
def _backpropagate(
    steps: Ints,
    transposed: Floats,
    gates: Floats,
    cells: Floats,
    d_states: Floats,
    d_cells: Floats,
    d_gates: Floats,
) -> None:
    """Fill `d_gates` by backpropagation through time. `d_states` and `d_cells` are used up."""
    width = cells.shape[1]
    for step in range(len(steps) - 2, -1, -1):
        start, stop = steps[step], steps[step + 1]
        back = start - steps[step - 1] if step else 0
        for place in range(start, stop):
            gate, d_gate, carried = gates[place], d_gates[place], d_cells[place - start]
            proposal, forget, output = gate[:width], gate[width:], gate[2 * width :]
            d_proposal, d_forget, d_output = d_gate[:width], d_gate[width:], d_gate[2 * width :]
            before = cells[place - back]
            for unit in range(width):
                d_output[unit] = d_states[place, unit] * cells[place, unit]
                carried[unit] += d_states[place, unit] * output[unit]
            for unit in range(width):
                fresh = proposal[unit] + proposal[unit] - ONE
                d_forget[unit] = carried[unit] * ((before[unit] if step else ZERO) - fresh)
                d_proposal[unit] = (carried[unit] + carried[unit]) * (ONE - forget[unit])
            for unit in range(width):
                carried[unit] *= forget[unit]
            for unit in range(len(gate)):
                d_gate[unit] *= gate[unit] * (ONE - gate[unit])
        if step:
            multiply_add(d_gates[start:stop], transposed, d_states[start - back : stop - back])
