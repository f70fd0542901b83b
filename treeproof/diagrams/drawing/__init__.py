"""From a diagram's structure to lines and words on a page."""
