"""Applying decisions on findings to the files of a treebank, as `treeproof apply` does."""
