"""Runs a study in this process, by the same steps as the service."""

import threading
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait

from core.studies.common.interface import Part, Result, S, Study, share_done
from core.types import Document, Progress


def run_study(study: Study[S], scenario: S, workers: int, progress: Progress) -> Result:
    """The kernels and NumPy let go of the interpreter lock, so the workers are threads."""
    estimate = study.estimate(scenario)
    partials: list[Document] = []
    outcome: Result | list[Part] = study.plan(scenario)
    done_s, shown, stopping = list[float](), 0.0, threading.Event()

    def run(index: int, part: Part) -> Document:
        def note(fraction: float) -> None:
            if stopping.is_set():
                raise CancelledError
            done_s[index] = fraction * part.cost_s

        partial = study.run(scenario, part, note)
        done_s[index] = part.cost_s
        return partial

    pool = ThreadPoolExecutor(workers)
    try:
        while not isinstance(outcome, Result):
            planned_s = sum(done_s) + sum(part.cost_s for part in outcome)
            done_s += [0.0] * len(outcome)
            futures = [pool.submit(run, index, part) for index, part in enumerate(outcome, start=len(partials))]
            pending = set(futures)
            while pending:
                finished, pending = wait(pending, timeout=0.2, return_when=FIRST_EXCEPTION)
                for future in finished:
                    future.result()
                shown = max(shown, share_done(sum(done_s), planned_s, estimate.cpu_s, estimate.further_parts_s))
                progress(shown)
            partials += [future.result() for future in futures]
            outcome = study.combine(scenario, partials)
    finally:
        stopping.set()
        pool.shutdown(cancel_futures=True)
    progress(1.0)
    return outcome
