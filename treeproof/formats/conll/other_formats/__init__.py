"""Dependency trees that are not in CoNLL. Each is turned into CoNLL-U as it is read."""
