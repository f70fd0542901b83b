"""What comes out of a review: the log of its decisions and the corrected files."""
