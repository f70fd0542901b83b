"""Reading and writing the formats of the CoNLL family."""
