"""Restructuring a parse in any scheme into the tree that a school grammar would give."""
