"""Runs a study in this process, by the same steps as the service."""

import threading
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait

from core.study import Part, Progress, Result, S, Study
from core.types import Document


def run_study(study: Study[S], scenario: S, workers: int, progress: Progress) -> Result:
    """The kernels and NumPy let go of the interpreter lock, so the workers are threads."""
    partials: list[Document] = []
    outcome: Result | list[Part] = study.plan(scenario)
    while not isinstance(outcome, Result):
        partials += _run_parts(study, scenario, outcome, workers, progress)
        outcome = study.combine(scenario, partials)
    return outcome


def _run_parts(study: Study[S], scenario: S, parts: list[Part], workers: int, progress: Progress) -> list[Document]:
    done_s, total_s, stopping = [0.0] * len(parts), sum(part.cost_s for part in parts), threading.Event()

    def run(index: int) -> Document:
        def note(fraction: float) -> None:
            if stopping.is_set():
                raise CancelledError
            done_s[index] = fraction * parts[index].cost_s

        return study.run(scenario, parts[index], note)

    pool = ThreadPoolExecutor(workers)
    try:
        futures = [pool.submit(run, index) for index in range(len(parts))]
        pending = set(futures)
        while pending:
            finished, pending = wait(pending, timeout=0.2, return_when=FIRST_EXCEPTION)
            for future in finished:
                future.result()
            progress(sum(done_s) / total_s)
        return [future.result() for future in futures]
    finally:
        stopping.set()
        pool.shutdown(cancel_futures=True)
