"""The consistency checks for dependency trees, which need no conversion to derivation trees."""
