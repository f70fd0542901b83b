"""Running the base model over sentences, to get a vector for each word."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

import torch
from torch import Tensor

from treeproof.methods.encoder.base import BaseModel
from treeproof.methods.encoder.layers import MeasuringLayer, Moments
from treeproof.methods.encoder.pieces import Splitter, Window
from treeproof.methods.encoder.pretrained import module_of
from treeproof.trees.tree import Tree

# In scoring, a window's padding depends on its own length alone. Other padding would change the
# last bits of its attention, and rounding to 8 bits would then make that difference visible.
_LENGTH_STEP = 4
_MOST_PIECES = 2048
_MEASURED_WORDS = 1000


class Transformer:
    def __init__(
        self,
        base: BaseModel,
        splitter: Splitter,
        layer: Callable[[torch.nn.Linear, str], torch.nn.Module],
        device: torch.device,
    ) -> None:
        """`layer` is given each linear layer and its name, and returns what takes its place."""
        self._layout, self._splitter, self._device = base.layout, splitter, device
        self._module = module_of(base).to(device)
        for name in base.layout.linears:
            linear = self._module.get_submodule(name)
            assert isinstance(linear, torch.nn.Linear)
            self._module.set_submodule(name, layer(linear, name))

    def read(self, sentences: Sequence[Tree], masked: float | None = None) -> Tensor:
        """Return the mean of each word's pieces. Each sentence starts with a row for its root.

        Training gives the share of pieces that are `masked`. Its sentences are of about one length.
        """
        windows, rows = [], 0
        for sentence in sentences:
            for pieces, words in self._splitter.windows(sentence.forms):
                windows.append(Window(pieces, [rows + word if word else 0 for word in words]))
            rows += len(sentence) + 1
        sums = torch.zeros(rows, self._layout.width, device=self._device)
        counts = torch.zeros(rows, device=self._device)
        for length, group in _groups(windows, is_training=masked is not None):
            pieces = self._padded([each.pieces for each in group], length, self._layout.padding)
            words = self._padded([each.words for each in group], length, 0)
            attended = self._padded([[1] * len(each.pieces) for each in group], length, 0)
            is_word = words > 0
            if masked:
                hidden = is_word & (torch.rand(pieces.shape, device=self._device) < masked)
                pieces[hidden] = self._layout.mask
            states = self._module(input_ids=pieces, attention_mask=attended)[0]
            sums = sums.index_add(0, words[is_word], states[is_word].float())
            counts += torch.bincount(words[is_word], minlength=rows)
        return sums / counts.clamp(min=1)[:, None]

    def _padded(self, rows: list[list[int]], length: int, padding: int) -> Tensor:
        filled = [row + [padding] * (length - len(row)) for row in rows]
        return torch.tensor(filled, device=self._device)


def measure_inputs(
    base: BaseModel, splitter: Splitter, batches: Iterable[Sequence[Tree]], device: torch.device
) -> dict[str, Tensor]:
    """Return the centre and the spread of each layer's inputs, on the first of these sentences."""
    moments = {"top": Moments(base.layout.width)}

    def layer(linear: torch.nn.Linear, name: str) -> MeasuringLayer:
        measuring = MeasuringLayer(linear)
        moments[name] = measuring.moments
        return measuring

    transformer, words = Transformer(base, splitter, layer, device), 0
    with torch.no_grad():
        for batch in batches:
            states = transformer.read(batch, masked=0.0)
            moments["top"].add(states[states.any(1)])
            if (words := words + sum(map(len, batch))) >= _MEASURED_WORDS:
                break
    measured = {}
    for name, each in moments.items():
        centre, deviation = each.centre_and_deviation()
        # The root shares the differences in size between a layer's inputs and its matrix.
        spread = deviation if name == "top" else (deviation / deviation.median()).sqrt()
        measured[f"{name}.centre"], measured[f"{name}.spread"] = centre, spread
    return measured


def _groups(windows: list[Window], is_training: bool) -> Iterator[tuple[int, list[Window]]]:
    """Yield the windows that are read together, with the length that they are padded to."""
    longest = max(len(window.pieces) for window in windows)
    by_length = defaultdict(list)
    for window in windows:
        own = -(-len(window.pieces) // _LENGTH_STEP) * _LENGTH_STEP
        by_length[longest if is_training else own].append(window)
    for length, group in by_length.items():
        size = _MOST_PIECES // length
        yield from ((length, group[start : start + size]) for start in range(0, len(group), size))
