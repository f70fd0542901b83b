"""School-grammar sentences with their right diagrams."""
