"""Claims one part, runs it under a heartbeat, and stores what comes of it."""

import logging
import os
import socket
import threading
from functools import lru_cache
from types import TracebackType
from typing import Self
from uuid import UUID

from core.inputs.errors import InputError, printable
from core.registry import STUDIES, parse_scenario
from core.study import Scenario
from store import parts
from store.database import DATABASE_DOWN, Database

logger = logging.getLogger(__name__)


class _AbandonedError(Exception):
    """The job has ended, or the part has gone to another worker."""


def run_next_part(database: Database, lease_s: float) -> int:
    """Returns how many parts this made ready to run."""
    try:
        claim = parts.claim_next(database, f"{socket.gethostname()}:{os.getpid()}", lease_s)
        return 0 if claim is None else _run(database, claim, lease_s)
    except DATABASE_DOWN:
        logger.warning("The database cannot be reached; the part will be tried again when its lease ends")
        return 0


def _run(database: Database, claim: parts.Claim, lease_s: float) -> int:
    try:
        with _Heartbeat(database, claim, lease_s) as heartbeat:
            scenario = _scenario(database, claim.job_id)
            study = STUDIES[scenario.kind]
            if claim.part is None:
                return parts.finish(database, claim, study.combine(scenario, parts.partials(database, claim.job_id)))
            return parts.finish(database, claim, study.run(scenario, claim.part, heartbeat.report))
    except _AbandonedError:
        return 0
    except DATABASE_DOWN:
        raise
    except Exception as error:  # the steps are pure, so another try would end the same way
        logger.exception("Job %s failed in part %d", claim.job_id, claim.position + 1)
        parts.fail(database, claim, _readable(error, claim))
        return 0


@lru_cache(maxsize=4)
def _scenario(database: Database, job_id: UUID) -> Scenario:
    document = parts.scenario_of(database, job_id)
    if document is None:
        raise _AbandonedError
    return parse_scenario(document)


def _readable(error: Exception, claim: parts.Claim) -> str:
    if isinstance(error, InputError):
        return f"The worker cannot use this scenario; it may be of an older release than the API. {error}"
    step = "Combining the job's parts" if claim.part is None else f"Part {claim.position + 1} of the job"
    if isinstance(error, MemoryError):
        return f"{step} ran out of memory."
    return (
        f"{step} stopped with {type(error).__name__}: {printable(str(error), 500)}. The worker's log has the details."
    )


class _Heartbeat:
    """Renews the lease from a thread, passes progress on, and learns when the part should stop."""

    def __init__(self, database: Database, claim: parts.Claim, lease_s: float) -> None:
        self._thread = threading.Thread(target=self._beat, args=(database, claim, lease_s), daemon=True)
        self._finished = threading.Event()
        self._fraction, self._held = 0.0, True

    def report(self, fraction: float) -> None:
        if not self._held:
            raise _AbandonedError
        self._fraction = fraction

    def _beat(self, database: Database, claim: parts.Claim, lease_s: float) -> None:
        while self._held and not self._finished.wait(min(1, lease_s / 4)):
            try:
                self._held = parts.heartbeat(database, claim, self._fraction, lease_s)
            except DATABASE_DOWN:
                logger.warning("The database cannot be reached; the part goes on meanwhile")

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._finished.set()
        self._thread.join()
