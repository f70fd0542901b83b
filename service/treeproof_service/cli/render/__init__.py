"""Turning results into text and HTML for people. The commands do the printing."""
