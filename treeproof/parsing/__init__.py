"""Giving words their tags and their tree, where the input leaves them empty."""
