"""The backend that asks a running server."""
