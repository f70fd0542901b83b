"""Tools for fast code: kernel decorators, hashing, packed tables and a process pool."""
