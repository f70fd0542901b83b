"""The public Python API, which the top-level package exports."""
