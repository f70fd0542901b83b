"""Changing users' files safely: a file is replaced whole, or not at all."""
