"""Checking people's decisions, and working out what a verdict on a group would change."""
