"""Measurements on public treebanks. `make benchmark` runs them."""
