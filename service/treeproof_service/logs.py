"""Logging as JSON, one object on each line. No sentence and no API key may reach the log."""

import logging
import os
import re
import select
import sys
import time
import traceback
from contextlib import suppress
from contextvars import ContextVar

import msgspec

from treeproof.json_objects import Json
from treeproof_store.jobs.stored_form import FUNCTION_PREFIX

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_STDERR = 2
# An API key, or the user and password in a URL.
_SECRETS = re.compile(r"tp_[0-9a-f]{12}_\w+|(?<=://)[^/\s]*@")
_COLOURS = re.compile(r"\x1b\[[0-9;]*m")
_MOST_FRAMES = 20


def configure(level: str) -> None:
    """Send all of this process's logs to stderr."""
    handler = _JsonHandler(level.upper())
    logging.basicConfig(level=handler.level, handlers=[handler], force=True)
    logging.captureWarnings(True)


def write(level: str, message: str, fields: Json) -> bool:
    """Write one line, and return whether it was written.

    The line is dropped if stderr is full, since a log that nobody reads must not stop the service.
    """
    now = time.time()
    stamp = f"{time.strftime('%Y-%m-%dT%H:%M:%S', time.gmtime(now))}.{int(now % 1 * 1000):03}Z"
    line = {"time": stamp, "level": level, "message": message, "pid": os.getpid(), **fields}
    with suppress(OSError):
        if select.select((), (_STDERR,), (), 0)[1]:
            # The line is written in one call, so that the lines of several processes do not mix.
            os.write(_STDERR, msgspec.json.encode(line) + b"\n")
            return True
    return False


class _JsonHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        fields: Json = {"logger": record.name}
        if current := request_id.get():
            fields["request_id"] = current
        error = record.exc_info[1] if record.exc_info else None
        if job := getattr(record, "job_id", None):
            fields["job"] = job
        if job and "Traceback (most recent call last)" in record.getMessage():
            # RQ puts the whole exception into its message.
            message, error = "A job met a fault.", sys.exception()
        else:
            message = _redacted_message(record)
        write(record.levelname.lower(), message, fields | (_describe_error(error) if error else {}))


def _redacted_message(record: logging.LogRecord) -> str:
    text = str(record.msg)
    if isinstance(record.args, tuple) and record.args:
        with suppress(TypeError, ValueError):
            text %= tuple(map(_without_arguments, record.args))
    return _SECRETS.sub("…", _COLOURS.sub("", text)).encode(errors="replace").decode()


def _without_arguments(value: object) -> object:
    """RQ logs a job that has no description as a call. Its arguments may hold the user's text."""
    return value.partition("(")[0] if isinstance(value, str) and FUNCTION_PREFIX in value else value


def _describe_error(error: BaseException) -> Json:
    """Give an error's type and stack, but not its message, which may quote a sentence."""
    frames = traceback.extract_tb(error.__traceback__)[-_MOST_FRAMES:]
    return {
        "error": type(error).__name__,
        "stack": [f"{frame.filename}:{frame.lineno} in {frame.name}" for frame in frames],
    }
