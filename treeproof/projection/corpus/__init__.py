"""Reading a parallel corpus with its alignments, and writing the target sentences back."""
