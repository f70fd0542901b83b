"""What can go wrong in the store. Each message names the cause and the remedy."""

FULL = "Redis is full. Delete old grammar versions or results, or give it more memory."


class StoreError(Exception):
    """The store cannot do its work now."""


class NotFoundError(StoreError):
    """No such grammar, version or job."""


class ConflictError(StoreError):
    """The request does not fit the state that the grammar or the job is in."""
