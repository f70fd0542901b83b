"""Proofreading a treebank against itself."""
