"""The operations on stored reviews."""
