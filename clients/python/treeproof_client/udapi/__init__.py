"""The Udapi block. Udapi looks for `.treeproof_client.udapi.Check` in the module `check`."""

from treeproof_client.udapi.check import Check

__all__ = ["Check"]
