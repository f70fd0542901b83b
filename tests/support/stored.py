"""Comparing an answer with the one that an earlier release gave."""

import pytest


def holds(found, stored, tolerance=1e-3):
    """Answers may gain fields, and processors may round differently."""
    if isinstance(stored, dict):
        return all(holds(found[key], value, tolerance) for key, value in stored.items())
    if isinstance(stored, list):
        pairs = zip(found, stored, strict=False)
        return len(found) == len(stored) and all(holds(*pair, tolerance) for pair in pairs)
    return found == (pytest.approx(stored, abs=tolerance) if isinstance(stored, float) else stored)
