"""Stored grammars: their versions, their profiles and the caches of both."""
