"""Dependency trees, treebanks and annotation schemes."""
