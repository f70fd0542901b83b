"""A treebank's own checks, for `treeproof audit --udapi-block`."""

from udapi.core.block import Block
from udapi.core.node import Node


class TimeOfDay(Block):
    def process_node(self, node: Node) -> None:
        if node.lemma == "dawn" and node.deprel == "obl":
            node.misc["Bug"] = "time-of-day"
