"""Reed-Kellogg diagrams: a parse is read, built into a structure, and drawn."""
