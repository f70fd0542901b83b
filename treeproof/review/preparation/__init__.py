"""Turning uploaded files into the snapshot that a review starts from."""
