"""From a parse in any scheme to one tree, as a school grammar would have it."""
