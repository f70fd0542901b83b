"""An operation is a generator that yields requests and pauses, and does no I/O with the server.

So it is written once, and `Client` and `AsyncClient` each carry it out in their own way.
"""

from __future__ import annotations

import random
import time
from collections.abc import Callable, Coroutine, Generator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from functools import wraps
from inspect import signature
from typing import TYPE_CHECKING, Any, Concatenate, Generic, ParamSpec, TypeVar, get_args, overload

import httpx2
import msgspec

from treeproof_client._errors import NoAnswerError, TreeproofError
from treeproof_client._results import decode_tag
from treeproof_client._sources import File

if TYPE_CHECKING:
    from treeproof_client._clients import AsyncClient, Client

P = ParamSpec("P")
T = TypeVar("T")
# An operation yields a request and is sent the response, or yields the seconds to pause.
Steps = Generator["Request | float", httpx2.Response, T]

_FIRST_PAUSE, _LONGEST_PAUSE = 0.25, 120
# After these errors, nothing has reached the server.
_UNSENT = (httpx2.ConnectError, httpx2.ConnectTimeout, httpx2.PoolTimeout)


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    query: Mapping[str, Any] = field(default_factory=dict)
    body: bytes | None = None
    # Each file of a multipart form, with its field.
    form: Sequence[tuple[str, File]] = ()
    accept: str = "application/json"
    # Whether doing it twice is the same as doing it once.
    repeatable: bool = True

    def arguments(self) -> dict[str, Any]:
        """Return the keyword arguments for httpx."""
        headers = {"Accept": self.accept}
        form = [
            (name, (f.name or f"{name}{n}", f.content)) for n, (name, f) in enumerate(self.form, 1)
        ]
        if self.body is not None:
            headers["Content-Type"] = "application/octet-stream"
        return {
            "method": self.method,
            "url": self.path,
            "params": {name: value for name, value in self.query.items() if value is not None},
            "headers": headers,
            "content": self.body,
            "files": form,
        }


class operation(Generic[P, T]):  # noqa: N801
    """Turns a generator of steps into a method of `Client` and a coroutine of `AsyncClient`."""

    def __init__(self, steps: Callable[Concatenate[Any, P], Steps[T]]) -> None:
        self._steps = steps
        # help() should show the type that the caller gets, and not that of the generator.
        shown = signature(steps)
        self._signature = shown.replace(return_annotation=get_args(shown.return_annotation)[-1])

    @overload
    def __get__(self, client: None, owner: type) -> Callable[Concatenate[Any, P], Any]: ...
    @overload
    def __get__(self, client: Client, owner: type) -> Callable[P, T]: ...
    @overload
    def __get__(self, client: AsyncClient, owner: type) -> Callable[P, Coroutine[Any, Any, T]]: ...
    def __get__(self, client: Any, owner: Any) -> Any:
        def blocking(client: Any, *args: Any, **kwargs: Any) -> Any:
            return client._run(self._steps(client, *args, **kwargs))

        async def awaitable(client: Any, *args: Any, **kwargs: Any) -> Any:
            return await blocking(client, *args, **kwargs)

        method: Any = wraps(self._steps)(awaitable if owner._is_async else blocking)
        method.__signature__ = self._signature
        return method.__get__(client, owner)


def send(request: Request, retries: int, server: str) -> Steps[httpx2.Response]:
    """Return a successful response, after as many retries as are safe and allowed."""
    attempt = 0
    while True:
        try:
            response = yield request
        except httpx2.RequestError as cause:
            error: TreeproofError = _no_answer(cause, server)
            # After a timeout the server is still busy with the request, so a retry would not help.
            broke_off = request.repeatable and not isinstance(cause, httpx2.TimeoutException)
            is_safe = broke_off or isinstance(cause, _UNSENT)
        else:
            if response.is_success:
                return response
            error = _refusal(response, server)
            is_safe = error.status == 429 or (
                request.repeatable and error.status in (502, 503, 504)
            )
        if not is_safe or attempt >= retries or (error.retry_after or 0) > _LONGEST_PAUSE:
            raise error
        backoff = min(_FIRST_PAUSE * 2**attempt, _LONGEST_PAUSE) * random.uniform(0.5, 1)
        yield backoff if error.retry_after is None else error.retry_after
        attempt += 1


def decode(response: httpx2.Response, kind: type[T]) -> T:
    try:
        return msgspec.json.decode(response.content, type=kind, dec_hook=decode_tag)
    except msgspec.DecodeError as cause:
        raise TreeproofError(
            f"{response.url.host} does not answer as treeproof does ({cause}). Check the URL."
        ) from None


def _no_answer(cause: httpx2.RequestError, server: str) -> NoAnswerError:
    if isinstance(cause, httpx2.ReadTimeout | httpx2.WriteTimeout):
        error = NoAnswerError(f"No answer from {server} in time. Give the client a longer timeout.")
    else:
        reason = str(cause).rstrip(".") or type(cause).__name__
        error = NoAnswerError(
            f"No answer from {server}: {reason}. Check the URL, or start it with `treeproof serve`."
        )
    error.__cause__ = cause
    return error


def _refusal(response: httpx2.Response, server: str) -> TreeproofError:
    moved = (
        f" It points to {response.headers['Location']}" if response.has_redirect_location else ""
    )
    error = TreeproofError(
        f"{server} answered {response.status_code} {response.reason_phrase}.{moved}"
    )
    with suppress(KeyError, TypeError, ValueError):  # The answer may be a proxy's error page.
        problem = response.json()
        error = TreeproofError(problem["detail"])
        error.file, error.line = problem.get("file"), problem.get("line")
        error.max_words = problem.get("max_words")
    error.status = response.status_code
    error.retry_after = _seconds(response.headers.get("Retry-After", ""))
    return error


def _seconds(retry_after: str) -> float | None:
    if retry_after.isdecimal():
        return float(retry_after)
    with suppress(ValueError):
        return max(0.0, parsedate_to_datetime(retry_after).timestamp() - time.time())
    return None
