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
from core.studies.common.interface import Result, Scenario
from core.studies.registry import STUDIES, parse_scenario
from core.types import Progress
from store import disk, jobs, logs, parts
from store.database import DATABASE_DOWN, Database, outage
from worker.heartbeat import AbandonedError, Heartbeat

logger = logging.getLogger(__name__)

T = TypeVar("T")

_TURN_S = 2
_OUTAGE_S = 300


@dataclass(frozen=True)
class Runner:
    database: Database
    lease_s: float
    wake: Callable[[int], None]
    """Told how many parts have become ready to run."""

    def run_next_part(self, paused: parts.Claim | None = None) -> bool:
        """Whether there was one."""
        try:
            claim = parts.claim_next(self.database, f"{socket.gethostname()}:{os.getpid()}", self.lease_s, paused)
            if claim is not None:
                with logs.about(job_id=claim.job_id, part=claim.position + 1, attempt=claim.attempt):
                    self._run(claim, in_a_pause=paused is not None)
        except DATABASE_DOWN as error:
            logger.warning("%s; the part will be tried again when its lease ends", outage(error))
            return False
        return claim is not None

    def _run(self, claim: parts.Claim, in_a_pause: bool) -> None:
        database = self.database
        try:
            with Heartbeat(database, claim, self.lease_s, alone=not in_a_pause) as heartbeat:
                progress = heartbeat.report if in_a_pause or claim.attempt > 1 else self._sharing(claim, heartbeat)
                with heartbeat.meter.watching_the_compiler():
                    outcome = patiently(lambda: self._outcome(claim, progress))
                ready = patiently(lambda: parts.finish(database, claim, outcome, heartbeat.meter.read()))
        except AbandonedError:
            logger.info("Part abandoned")
        except DATABASE_DOWN:
            raise
        except Exception as error:  # the steps are pure, so another try would end the same way
            logger.exception("Part failed")
            parts.fail(database, claim, _readable(error, claim))
        else:
            logs.note(took_s=round(heartbeat.meter.read().took_s, 3))
            logger.info("Result made" if isinstance(outcome, Result) else "Part finished")
            self.wake(ready)

    def _outcome(self, claim: parts.Claim, progress: Progress) -> parts.Outcome:
        scenario = _scenario(self.database, claim.job_id)
        study = STUDIES[scenario.kind]
        if claim.plans:
            return jobs.Plan(scenario, study.estimate(scenario), study.plan(scenario))
        if claim.part is None:
            return study.combine(scenario, parts.partials(self.database, claim.job_id))
        return study.run(scenario, claim.part, progress)

    def _sharing(self, claim: parts.Claim, heartbeat: Heartbeat) -> Progress:
        """A part that is priced long, or turns out so, pauses every so often for the short parts whose turn has come.

        Only a first try does, so a part that crashes in the pause costs this one a single try.
        """
        is_long = claim.part is not None and claim.part.cost_s > parts.SHORT_PART_S
        pause_at = time.monotonic() + (_TURN_S if is_long else parts.SHORT_PART_S)

        def report_and_share(fraction: float) -> None:
            nonlocal pause_at
            heartbeat.report(fraction)
            if time.monotonic() > pause_at:
                heartbeat.alone = False
                with heartbeat.meter.stopped():
                    while self.run_next_part(paused=claim):
                        heartbeat.report(fraction)
                heartbeat.alone, pause_at = True, time.monotonic() + _TURN_S

        return report_and_share


def patiently(action: Callable[[], T]) -> T:
    """Rides out a restart of the database, and a full disk for as long as it lasts, so that no work is thrown away."""
    deadline = None
    while True:
        try:
            return action()
        except (*DATABASE_DOWN, OSError) as error:  # a kernel that could not be saved is in memory for the next try
            if disk.is_full(error):
                deadline = None
            elif isinstance(error, OSError) or time.monotonic() > (
                deadline := deadline or time.monotonic() + _OUTAGE_S
            ):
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
