"""What happens before and after every route: access checks, headers and the log."""
