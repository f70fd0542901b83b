"""Stored reviews, and the decisions made in them."""
