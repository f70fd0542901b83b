"""Proofreading a treebank against itself, and writing the accepted findings back."""
