"""Reads the files in the body of a request, within the limits on their size."""
