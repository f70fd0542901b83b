"""Algorithms that find the best trees in a graph of weighted arcs."""
