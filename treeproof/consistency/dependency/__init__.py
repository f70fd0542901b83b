"""Dependency trees, which are derivation trees already."""
