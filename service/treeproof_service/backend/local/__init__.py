"""The backend that works in this process."""
