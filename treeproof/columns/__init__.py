"""Proofreading the columns other than the arc: tags, features, lemmas and label subtypes."""
