"""Turning results into text and HTML for people. Nothing here prints."""
