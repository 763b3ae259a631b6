"""Claims one part, runs it under a heartbeat, and stores what comes of it."""

import logging
import os
import socket
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar
from uuid import UUID

from core.models.inputs.errors import InputError, printable
from core.studies.common.interface import Part, Result, Scenario
from core.studies.registry import STUDIES, parse_scenario
from core.types import Document, Progress
from store import jobs, logs, parts
from store.database import DATABASE_DOWN, Database
from worker.heartbeat import AbandonedError, Heartbeat

logger = logging.getLogger(__name__)

T = TypeVar("T")

LONG_PART_S = 15
"""A part priced above this pauses every so often to run parts priced below, so that no short job waits for it."""
_TURN_S = 2
_OUTAGE_S = 300


@dataclass(frozen=True)
class Runner:
    database: Database
    lease_s: float
    wake: Callable[[int], None]
    """Told how many parts have become ready to run."""

    def run_next_part(self, in_a_pause: bool = False) -> bool:
        """Whether there was one."""
        name, most_s = f"{socket.gethostname()}:{os.getpid()}", LONG_PART_S if in_a_pause else None
        try:
            claim = parts.claim_next(self.database, name, self.lease_s, most_s)
            if claim is not None:
                with logs.about(job_id=claim.job_id, part=claim.position + 1, attempt=claim.attempt):
                    self._run(claim, in_a_pause)
        except DATABASE_DOWN:
            logger.warning("The database cannot be reached; the part will be tried again when its lease ends")
            return False
        return claim is not None

    def _run(self, claim: parts.Claim, in_a_pause: bool) -> None:
        database = self.database
        try:
            with Heartbeat(database, claim, self.lease_s, alone=not in_a_pause) as heartbeat:
                outcome = self._outcome(claim, heartbeat)
                ready = _patiently(lambda: parts.finish(database, claim, outcome))
        except AbandonedError:
            logger.info("Part abandoned")
        except DATABASE_DOWN:
            raise
        except Exception as error:  # the steps are pure, so another try would end the same way
            logger.exception("Part failed")
            parts.fail(database, claim, _readable(error, claim))
        else:
            logs.note(took_s=round(time.monotonic() - claim.started, 3))
            logger.info("Result made" if isinstance(outcome, Result) else "Part finished")
            self.wake(ready)

    def _outcome(self, claim: parts.Claim, heartbeat: Heartbeat) -> Document | jobs.Plan | list[Part] | Result:
        scenario = _patiently(lambda: _scenario(self.database, claim.job_id))
        study = STUDIES[scenario.kind]
        if claim.plans:
            return jobs.Plan(scenario, study.estimate(scenario), study.plan(scenario))
        if claim.part is None:
            return _patiently(lambda: study.combine(scenario, parts.partials(self.database, claim.job_id)))
        return study.run(scenario, claim.part, self._progress(claim, heartbeat))

    def _progress(self, claim: parts.Claim, heartbeat: Heartbeat) -> Progress:
        """Only a first try pauses, so a part that crashes in the pause costs this one a single try."""
        if claim.part is None or claim.part.cost_s <= LONG_PART_S or claim.attempt > 1:
            return heartbeat.report
        resumed = time.monotonic()

        def report_and_share(fraction: float) -> None:
            nonlocal resumed
            heartbeat.report(fraction)
            if (paused := time.monotonic()) > resumed + _TURN_S:
                heartbeat.alone = False
                while time.monotonic() < paused + _TURN_S and self.run_next_part(in_a_pause=True):
                    heartbeat.report(fraction)
                heartbeat.alone, resumed = True, time.monotonic()

        return report_and_share


def _patiently(action: Callable[[], T]) -> T:
    """Rides out a restart of the database, so that finished work is not thrown away."""
    deadline = time.monotonic() + _OUTAGE_S
    while True:
        try:
            return action()
        except DATABASE_DOWN:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.5)


@lru_cache(maxsize=4)
def _scenario(database: Database, job_id: UUID) -> Scenario:
    document = parts.scenario_of(database, job_id)
    if document is None:
        raise AbandonedError
    return parse_scenario(document)


def _readable(error: Exception, claim: parts.Claim) -> str:
    if isinstance(error, InputError):
        return f"This release of Arcguard cannot use the job's scenario. {error}"
    deciding = "Planning the job again" if claim.plans else "Combining the job's parts"
    step = deciding if claim.part is None else f"Part {claim.position + 1} of the job"
    if isinstance(error, MemoryError):
        return f"{step} ran out of memory."
    return (
        f"{step} stopped with {type(error).__name__}: {printable(str(error), 500)}. The worker's log has the details."
    )
