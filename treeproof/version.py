"""The version of treeproof, which the build reads too."""

__version__ = "0.1.0"
