"""Grammars, and the scores and revisions that they give."""
