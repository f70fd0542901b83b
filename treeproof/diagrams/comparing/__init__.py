"""Comparing two parses of one text by their diagrams."""
