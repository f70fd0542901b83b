"""Findings as a sheet for annotators to fill in, and reading it back as a spreadsheet saves it."""
