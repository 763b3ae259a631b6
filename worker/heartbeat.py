"""Keeps a part's lease while it runs, and stops the part once the lease is gone."""

import contextvars
import logging
import os
import threading
from typing import Self

from store import parts
from store.database import DATABASE_DOWN, Database, outage
from worker.meter import Meter

logger = logging.getLogger(__name__)

_TO_STOP_S = 2.5


class AbandonedError(Exception):
    """The job has ended, or the part has gone to another worker."""


class Heartbeat:
    """Renews the lease from a thread, passes progress and usage on, and learns when the part should stop."""

    def __init__(self, database: Database, claim: parts.Claim, lease_s: float, alone: bool) -> None:
        self.meter = Meter()
        self.alone = alone
        """Whether no other part has begun in this process, so that ending the process loses nothing else."""
        arguments = (self._beat, database, claim, lease_s)
        self._thread = threading.Thread(target=contextvars.copy_context().run, args=arguments, daemon=True)
        self._finished = threading.Event()
        self._fraction, self._held = 0.0, True

    def report(self, fraction: float) -> None:
        if not self._held:
            raise AbandonedError
        self._fraction = fraction

    def _beat(self, database: Database, claim: parts.Claim, lease_s: float) -> None:
        while self._held and not self._finished.wait(min(1, lease_s / 4)):
            try:
                self._held = parts.heartbeat(database, claim, self._fraction, lease_s, self.meter.read())
            except DATABASE_DOWN as error:
                logger.warning("%s; the part goes on meanwhile", outage(error))
        while not self._finished.wait(_TO_STOP_S):
            if self.alone:
                logger.warning("The part is no longer wanted and is slow to stop, so a new process replaces this one")
                os._exit(1)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        self._thread.join()
