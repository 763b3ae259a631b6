"""Runs a scenario with no service. `core` is imported only on a call: it is slow to load, and its name may clash."""

import os
from collections.abc import Callable

from arcguard.documents import Document, Source
from arcguard.packages import require_our_core


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalJob:
    """A scenario that has been checked."""

    def __init__(self, source: Source) -> None:
        from arcguard.sources import read
        from core.studies.registry import STUDIES, parse_scenario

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
    require_our_core("arcguard.run")
    return LocalJob(scenario).run(workers, progress)


def example(name: str) -> Document:
    """A shipped scenario, such as "epfd". Raises InputError, which lists the names, if there is no such example."""
    require_our_core("arcguard.example")
    from core.studies.examples import scenario

    return scenario(name)
