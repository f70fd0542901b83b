"""Pairing a parse with another analysis of its text, such as the gold file."""
