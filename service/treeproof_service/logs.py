"""Logs as JSON, an object a line, with no sentence and no key in them."""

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
_SECRETS = re.compile(r"tp_[0-9a-f]{12}_\w+|(?<=://)[^/\s]*@")
_COLOURS = re.compile(r"\x1b\[[0-9;]*m")
_MOST_FRAMES = 20


def configure(level: str) -> None:
    """Send all of this process's logs to stderr."""
    handler = _Handler(level.upper())
    logging.basicConfig(level=handler.level, handlers=[handler], force=True)
    logging.captureWarnings(True)


def write(level: str, message: str, fields: Json) -> bool:
    """Say whether it was written: a log that nobody reads must not stop the service."""
    now = time.time()
    stamp = f"{time.strftime('%Y-%m-%dT%H:%M:%S', time.gmtime(now))}.{int(now % 1 * 1000):03}Z"
    line = {"time": stamp, "level": level, "message": message, "pid": os.getpid(), **fields}
    with suppress(OSError):
        if select.select((), (_STDERR,), (), 0)[1]:
            # In one call, so that the lines of several processes do not mix.
            os.write(_STDERR, msgspec.json.encode(line) + b"\n")
            return True
    return False


class _Handler(logging.Handler):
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
            message = _message(record)
        write(record.levelname.lower(), message, fields | (_fault(error) if error else {}))


def _message(record: logging.LogRecord) -> str:
    text = str(record.msg)
    if isinstance(record.args, tuple) and record.args:
        with suppress(TypeError, ValueError):
            text %= tuple(map(_without_arguments, record.args))
    return _SECRETS.sub("…", _COLOURS.sub("", text)).encode(errors="replace").decode()


def _without_arguments(value: object) -> object:
    """RQ describes a job as a call, whose arguments are the user's."""
    return value.partition("(")[0] if isinstance(value, str) and FUNCTION_PREFIX in value else value


def _fault(error: BaseException) -> Json:
    """Its kind and place. Its message may quote a sentence."""
    frames = traceback.extract_tb(error.__traceback__)[-_MOST_FRAMES:]
    return {
        "error": type(error).__name__,
        "stack": [f"{frame.filename}:{frame.lineno} in {frame.name}" for frame in frames],
    }
