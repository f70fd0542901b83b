"""Which pretrained model a grammar has, and how well it did when the grammar was built."""

from typing import Annotated

from treeproof.results import Result


class HeldOutAccuracy(Result):
    """The share of held-out words, in percent, whose right head and label each model chooses."""

    words: int
    encoder: float
    contrast: float


class EncoderSummary(Result):
    name: str
    revision: Annotated[str | None, "The commit on the Hugging Face hub. A folder has none."]
    checksum: Annotated[str, "A SHA-256 of the model's files."]
    weight: Annotated[float, "The encoder's share of the evidence. With 0, it is not used."]
    held_out: Annotated[HeldOutAccuracy | None, "None if there were too few trees to hold out."]
