"""Hands files to a few drawing processes. A request that waits here holds no thread and no connection."""

import asyncio
import json
import sys
from asyncio.subprocess import PIPE, Process
from contextlib import AsyncExitStack, suppress
from http import HTTPStatus
from uuid import UUID
from weakref import WeakValueDictionary

from fastapi import HTTPException, Request
from starlette.requests import ClientDisconnect

from core.types import Document
from store import disk
from store.settings import Settings

_MOST_WAITING_S = _MOST_DRAWING_S = 300


class _Drawer:
    """Its process starts when it is first needed, and again if it is lost."""

    def __init__(self) -> None:
        self._process: Process | None = None

    async def ask(self, order: Document) -> tuple[HTTPStatus, bytes]:
        if self._process is None or self._process.returncode is not None:
            command = (sys.executable, "-P", "-m", "api.drawing")
            self._process = await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE)
        orders, answers = self._process.stdin, self._process.stdout
        assert orders is not None and answers is not None
        try:
            async with asyncio.timeout(_MOST_DRAWING_S):
                orders.write(json.dumps(order).encode() + b"\n")
                status, length = map(int, (await answers.readuntil()).split())
                return HTTPStatus(status), await answers.readexactly(length)
        except BaseException:  # half an answer must not reach the next caller
            await self.stop()
            raise

    async def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with suppress(ProcessLookupError):
                process.kill()
            await process.communicate()


class Drawers:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._all = settings, [_Drawer() for _ in range(settings.max_drawings)]
        self._idle, self._free = list(self._all), asyncio.Semaphore(settings.max_drawings)
        self._turns = WeakValueDictionary[UUID | str, asyncio.Semaphore]()

    async def draw(self, request: Request, organisation: str, job_id: UUID, name: str) -> bytes:
        """A job's files go one at a time, so that none is drawn twice; and organisations take turns."""
        async with AsyncExitStack() as stack:
            of_job = self._turns.setdefault(job_id, asyncio.Semaphore())
            of_organisation = self._turns.setdefault(organisation, asyncio.Semaphore(len(self._all)))
            try:
                async with asyncio.timeout(_MOST_WAITING_S):
                    for turn in (of_job, of_organisation, self._free):
                        await stack.enter_async_context(turn)
            except TimeoutError:
                raise HTTPException(503, "Too many files are waiting to be drawn.", {"Retry-After": "60"}) from None
            if await request.is_disconnected():
                raise ClientDisconnect
            stack.callback(self._idle.append, drawer := self._idle.pop())
            return await self._drawn(drawer, request.state.request_id, job_id, name)

    async def _drawn(self, drawer: _Drawer, request_id: str, job_id: UUID, name: str) -> bytes:
        order = self._settings.model_dump(include={"database_url", "log_level"})
        order |= {"request_id": request_id, "job_id": str(job_id), "name": name}
        try:
            status, content = await drawer.ask(order | {"keep": not disk.is_short(self._settings)})
        except asyncio.IncompleteReadError:
            message = f"The process that was drawing {name} stopped; it may have run out of memory."
            raise HTTPException(503, message, {"Retry-After": "5"}) from None
        except TimeoutError:
            raise HTTPException(503, f"Drawing {name} was stopped after {_MOST_DRAWING_S} s.") from None
        if status == HTTPStatus.NOT_FOUND:
            raise HTTPException(status, "No job has this id.")
        if status == HTTPStatus.SERVICE_UNAVAILABLE:
            raise HTTPException(status, "The database cannot be reached.", {"Retry-After": "5"})
        if status != HTTPStatus.OK:
            raise HTTPException(status, f"{name} could not be drawn; the log has the details, under {request_id}.")
        return content

    async def stop(self) -> None:
        for drawer in self._all:
            await drawer.stop()
