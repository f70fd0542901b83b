"""Checks that people wrote by hand: those of UD, and a treebank's own."""
