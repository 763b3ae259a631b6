"""Runs a scenario with no service."""

import os
from collections.abc import Callable

from arcguard.sources import Source, read
from core.types import Document


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalJob:
    """A scenario that has been checked."""

    def __init__(self, source: Source) -> None:
        from core.studies.registry import STUDIES, parse_scenario  # NumPy and SciPy are slow to import

        self.scenario = parse_scenario(read(source))
        self.study = STUDIES[self.scenario.kind]
        self.estimate = self.study.estimate(self.scenario)
        self.warnings = self.estimate.warnings

    def run(self, workers: int | None, progress: Callable[[float], None] | None) -> Document:
        from core.studies.common.runner import run_study

        threads = usable_cores() if workers is None else workers
        return run_study(self.study, self.scenario, threads, progress or (lambda _: None)).document()


def run(scenario: Source, *, workers: int | None = None, progress: Callable[[float], None] | None = None) -> Document:
    """The result of a scenario, given as a mapping or as the path of a JSON or YAML file.

    `workers` defaults to one a core, and never changes the result. `progress` is called with the fraction done.
    Raises InputError, before any work, if the scenario is refused.
    """
    return LocalJob(scenario).run(workers, progress)
