"""The ways of scoring an attachment."""
