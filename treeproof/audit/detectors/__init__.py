"""The audit's sources of evidence, one in each file."""
