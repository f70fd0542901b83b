"""A review: what people are shown, what they decide, and the files that result."""
