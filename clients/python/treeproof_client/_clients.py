"""The two clients, which differ only in how they wait."""

import asyncio
import time
from typing import Any, Self

import httpx2

from treeproof_client._checking import Checking
from treeproof_client._grammars import Grammars
from treeproof_client._reviews import Reviews
from treeproof_client._steps import Request, Steps, T
from treeproof_client._treebanks import Treebanks


class Client(Checking, Grammars, Reviews, Treebanks):
    """Calls a treeproof service. Threads may share one."""

    _is_async = False

    def _open(self, **settings: Any) -> None:
        self._http = httpx2.Client(**settings)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def _run(self, steps: Steps[T]) -> T:
        try:
            step = next(steps)
            while True:
                if not isinstance(step, Request):
                    time.sleep(step)
                    step = next(steps)
                    continue
                try:
                    response = self._http.request(**step.arguments())
                except httpx2.RequestError as error:
                    step = steps.throw(error)
                else:
                    step = steps.send(response)
        except StopIteration as end:
            result: T = end.value
            return result


class AsyncClient(Checking, Grammars, Reviews, Treebanks):
    """Calls a treeproof service from asyncio. It has the methods of `Client`, as coroutines."""

    _is_async = True

    def _open(self, **settings: Any) -> None:
        self._http = httpx2.AsyncClient(**settings)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()

    async def aclose(self) -> None:
        await self._http.aclose()

    async def _run(self, steps: Steps[T]) -> T:
        try:
            step = next(steps)
            while True:
                if not isinstance(step, Request):
                    await asyncio.sleep(step)
                    step = next(steps)
                    continue
                try:
                    response = await self._http.request(**step.arguments())
                except httpx2.RequestError as error:
                    step = steps.throw(error)
                else:
                    step = steps.send(response)
        except StopIteration as end:
            result: T = end.value
            return result
