"""Everything that treeproof keeps in Redis.

This package is private: any name in it may change in any release.
"""
