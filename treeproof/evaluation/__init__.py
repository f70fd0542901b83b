"""Measuring how well a method finds the errors that a gold file reveals."""
