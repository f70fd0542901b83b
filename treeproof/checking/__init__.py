"""Checking a parse: running a scorer over it, ranking its words and writing the results."""
