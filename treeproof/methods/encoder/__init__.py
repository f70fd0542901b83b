"""The encoder method: a pretrained transformer, adapted to the treebank. See docs/encoder.md."""
