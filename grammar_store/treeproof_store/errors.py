"""What can go wrong in the store. Each message names the cause and the remedy."""

FULL = "Redis is full. Delete old grammar versions or results, or give it more memory."
DISK_FULL = "The disk that holds {} is full. Make room on it."


class StoreError(Exception):
    """The store cannot do its work now."""


class RedisDownError(StoreError):
    """Redis cannot be reached at present, and may be back soon."""

    @classmethod
    def of(cls, error: Exception) -> "RedisDownError":
        return cls(
            f"Redis failed: {str(error).rstrip('.')}. Check that it is running, and its URL."
        )


class NotFoundError(StoreError):
    """No such grammar, version or job."""


class ConflictError(StoreError):
    """The request does not fit the state that the grammar or the job is in."""
