"""How the API answers while many plots, reports and bundles are being fetched."""

import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.measure import peak_mb, show, timed
from tests.service.processes import TINY, Service

_NAMES = ("cdf.png", "report.html", "bundle.zip")
_SETTINGS = {"ARCGUARD_LEASE_S": "15", "ARCGUARD_MAX_REQUESTS_PER_MINUTE": "1000000"}
_IDLE_S, _PAUSE_S = 5, 0.02


def drawing(count=50):
    """polling and health while 50 plots, reports and bundles are fetched at once, each of another job"""
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(Path(folder, "data"), Path(folder, "log"), env=_SETTINGS) as service,
        ThreadPoolExecutor(count) as pool,
    ):
        client = service.client
        ids = [client.wait(job["id"])["id"] for job in [client.submit(TINY) for _ in range(count)]]
        paths = {"A poll": f"/v1/jobs/{ids[0]}", "/readyz": "/readyz", "/healthz": "/healthz"}

        def fetch_all():
            return [pool.submit(client.file, job_id, _NAMES[n % len(_NAMES)]) for n, job_id in enumerate(ids)]

        before, fetches = _idle_ms(service, paths), fetch_all()
        busy = timed(_times_ms, service, paths, lambda: all(fetch.done() for fetch in fetches))
        after = _idle_ms(service, paths)
        for label in paths:
            for name, pick in (("median", statistics.median), ("99th percentile", _p99)):
                idle_ms, busy_ms = pick(before[label] + after[label]), pick(busy.value[label])
                ratio = busy_ms / idle_ms
                show(
                    f"{label}, {name}: idle {idle_ms:.1f} ms, busy {busy_ms:.1f} ms",
                    f"{ratio:.2f} times",
                    "3",
                    ratio < 3,
                )
        show("The slowest answer of all", f"{max(map(max, busy.value.values())):.0f} ms")
        again = timed(lambda: [fetch.result() for fetch in fetch_all()])
        same = again.value == [fetch.result() for fetch in fetches]
        show(f"All {count}: drawn, and then kept", f"{busy.wall_s:.1f} s, {again.wall_s:.1f} s", "same bytes", same)
        show("Peak memory of a drawing process", f"{max(map(peak_mb, service.member('-m api').children())):.0f} MB")


def _idle_ms(service, paths):
    end = time.monotonic() + _IDLE_S
    return _times_ms(service, paths, lambda: time.monotonic() > end)


def _times_ms(service, paths, is_over):
    times_ms = {label: [] for label in paths}
    while not is_over():
        for label, path in paths.items():
            answer = timed(service.http.get, path)
            answer.value.raise_for_status()
            times_ms[label].append(1000 * answer.wall_s)
        time.sleep(_PAUSE_S)
    return times_ms


def _p99(values):
    return statistics.quantiles(values, n=100, method="inclusive")[-1]
