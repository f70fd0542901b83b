"""The kinds of job: one module for each, and their registry."""
