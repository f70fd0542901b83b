"""API keys, and the limit on their requests."""
