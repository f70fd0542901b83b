"""What the client raises."""

from treeproof_client._results import Job


class TreeproofError(Exception):
    """A refusal, with the server's message. `status` is the HTTP status, if there was an answer."""

    status: int | None = None
    file: str | None = None
    line: int | None = None
    # How many seconds the server asks us to wait.
    retry_after: float | None = None
    # How many words a request may have, if it was refused by the encoder's own limit.
    max_words: int | None = None


class NoAnswerError(TreeproofError):
    """The server could not be reached, or did not answer in time."""


class JobError(TreeproofError):
    """A job failed, was cancelled, or is still going on at the timeout."""

    job: Job


class TreeproofWarning(UserWarning):
    """A plug-in's remark on its input, such as that it is in another scheme than the grammar."""
