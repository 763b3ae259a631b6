"""Wakes long polls when their job ends. They share one connection, and hold no thread while they wait."""

import asyncio
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from uuid import UUID

import psycopg

from store.database import CONNECTION_OPTIONS
from store.jobs import ENDINGS


class Endings:
    def __init__(self, database_url: str) -> None:
        self._url = f"postgresql://{database_url.partition('://')[2]}"
        self._watchers = defaultdict[str, set[asyncio.Event]](set)
        self.closed = False

    async def listen(self) -> None:
        """Until cancelled. An ending may be missed between connections, so then everyone looks again."""
        while True:
            with suppress(psycopg.Error):
                connection = await psycopg.AsyncConnection.connect(self._url, autocommit=True, **CONNECTION_OPTIONS)
                async with connection:
                    await connection.execute(f"listen {ENDINGS}")
                    self._wake(*self._watchers)
                    async for notice in connection.notifies():
                        self._wake(notice.payload)
            await asyncio.sleep(1)
            self._wake(*self._watchers)

    @contextmanager
    def watching(self, job_id: UUID) -> Iterator[asyncio.Event]:
        """The event is set whenever the job may have ended."""
        event, watchers = asyncio.Event(), self._watchers[str(job_id)]
        watchers.add(event)
        try:
            yield event
        finally:
            watchers.remove(event)
            if not watchers:
                del self._watchers[str(job_id)]

    def close(self) -> None:
        self.closed = True
        self._wake(*self._watchers)

    def _wake(self, *job_ids: str) -> None:
        for job_id in job_ids:
            for event in self._watchers.get(job_id, ()):
                event.set()
