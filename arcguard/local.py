"""Runs a scenario with no service. `core` is imported only on a call: it is slow to load, and its name may clash."""

import copy
import os
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass

from arcguard import notebook
from arcguard.documents import Document, Source
from arcguard.packages import require_our_core
from arcguard.results import Result


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class _RunHere:
    """The origin of a result from this process."""

    document: Document

    def scenario(self) -> Document:
        return copy.deepcopy(self.document)

    def names(self, result: Document) -> list[str]:
        from core.studies import job_files

        return job_files.names(self.document["kind"], result)

    def answer(self, result: Document) -> Document:
        from core.studies import job_files

        return job_files.answer_of(self.document, result).model_dump()

    def files(self, result: Document, names: list[str]) -> Iterator[bytes]:
        from core.studies import job_files

        return map(job_files.maker(self.document, result), names)


class LocalJob:
    """A scenario that has been checked."""

    def __init__(self, source: Source) -> None:
        from arcguard.sources import read
        from core.studies.registry import STUDIES, parse_scenario

        self.scenario = parse_scenario(read(source))
        self.study = STUDIES[self.scenario.kind]
        self.estimate = self.study.estimate(self.scenario)
        self.warnings = self.estimate.warnings

    def run(self, workers: int | None, progress: Callable[[float], None] | None) -> Result:
        from core.studies.common.runner import run_study

        threads = usable_cores() if workers is None else workers
        result = run_study(self.study, self.scenario, threads, progress or (lambda _: None))
        return Result(result.document(), _RunHere(self.scenario.document()))


def run(scenario: Source, *, workers: int | None = None, progress: Callable[[float], None] | None = None) -> Result:
    """The result of a scenario, given as a mapping or as the path of a JSON or YAML file.

    `workers` defaults to one a core, and never changes the result. `progress` is called with the fraction done;
    without it a notebook shows a bar. Raises InputError, before any work, if the scenario is refused.
    """
    require_our_core("arcguard.run")
    job = LocalJob(scenario)
    with nullcontext(progress) if progress else notebook.progress_bar() as show:
        return job.run(workers, show)


def example(name: str) -> Document:
    """A shipped scenario, such as "epfd". Raises InputError, which lists the names, if there is no such example."""
    require_our_core("arcguard.example")
    from core.studies.examples import scenario

    return scenario(name)
