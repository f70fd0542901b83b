"""A proofreader for syntax trees."""

__version__ = "0.1.0"
