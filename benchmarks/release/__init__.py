"""The working tree beside a released commit. `python -m benchmarks.release` runs it."""
