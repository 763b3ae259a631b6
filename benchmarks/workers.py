"""What a second worker gains, and what the service and the compiler cost."""

import json
import tempfile
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from statistics import median
from uuid import UUID, uuid4

import arcguard
from benchmarks.measure import DAY_S, TRIES, in_new_process, job_cpu_s_per_step, mega, show, timed
from core.studies.registry import STUDIES, parse_scenario
from store import parts
from store.database import Database
from store.settings import DatabaseSettings
from tests.service.processes import Service

_WRITES = "select pg_current_wal_lsn() - '0/0', pg_snapshot_xmax(pg_current_snapshot())::text::bigint"


@contextmanager
def warm_service(workers):
    """With its default lease, and with the kernels loaded in each worker."""
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(Path(folder, "data"), Path(folder, "log"), workers=workers, env={"ARCGUARD_LEASE_S": "15"}) as service,
    ):
        service.client.run(mega(3 * DAY_S))
        yield service


def scaling():
    """one worker and two, with and without the service, on a job that takes two workers a minute"""
    days = round(120 / job_cpu_s_per_step(mega(10 * DAY_S)) * 0.05 / DAY_S)
    scenario, local, served = mega(days * DAY_S), {1: [], 2: []}, {1: [], 2: []}
    for workers in (1, 2) * TRIES:
        local[workers].append(timed(arcguard.run, scenario, workers=workers))
        with warm_service(workers) as service:
            (before,) = service.sql(_WRITES)
            served[workers].append(timed(service.client.run, scenario))
            (after,) = service.sql(_WRITES)
            newest = "job_id = (select id from jobs order by created_at desc limit 1)"
            took = service.sql(f"select took_s from parts where {newest} order by position")
    for label, jobs in (("in one process", local), ("through the service", served)):
        gain = _median_ratio(jobs[1], jobs[2])
        times = ", ".join(f"{median(job.wall_s for job in each):.1f} s" for each in jobs.values())
        show(f"{days} days {label}: {times}", f"{gain:.2f} times", "1.8", gain >= 1.8)
    same = all(job.value == local[1][0].value for job in chain(*local.values(), *served.values()))
    show("The results", "identical" if same else "different", "identical", same)
    added = _median_ratio(served[2], local[2]) - 1
    show("The service adds, with two workers", f"{100 * added:.1f} %", "10 %", added < 0.1)
    _show_part_sizes(scenario, [seconds for (seconds,) in took], *(b - a for a, b in zip(before, after, strict=True)))


def _median_ratio(jobs, others):
    return median(job.wall_s / other.wall_s for job, other in zip(jobs, others, strict=True))


def _show_part_sizes(document, took_s, log_bytes, transactions):
    *parts_s, combine_s = took_s
    scenario, count = parse_scenario(document), len(parts_s)
    partial = STUDIES["epfd"].run(scenario, STUDIES["epfd"].plan(scenario)[-2], lambda _: None)
    show("Parts", f"{count}, longest {max(parts_s):.1f} s")
    show("A partial result, as JSON", f"{len(json.dumps(partial)) / 1000:.0f} kB")
    show(
        "Writing transactions and log, for each part", f"{transactions / count:.1f}, {log_bytes / count / 1000:.0f} kB"
    )
    show("Combining them", f"{combine_s:.2f} s")


def row_lock():
    """a heartbeat of a very long job, which holds that job's row lock"""
    with warm_service(1) as service:
        job_id = service.submit_held(mega(4000 * DAY_S))
        ((count,),) = service.sql("select count(*) from parts where job_id = %s", job_id)
        database = Database(DatabaseSettings(database_url=service.database_url).database_url)
        lease = uuid4()
        service.sql("update parts set lease = %s where job_id = %s and position = 0", lease, job_id)
        claim = parts.Claim(UUID(job_id), 0, 1, lease, None)
        times_s = [timed(parts.heartbeat, database, claim, 0.5, 15, parts.Usage()).wall_s for _ in range(300)]
        database.engine.dispose()
    show(f"Median, with {count} parts", f"{1000 * median(times_s):.1f} ms")


def compiling():
    """a small job in two new processes that share an empty cache"""
    with tempfile.TemporaryDirectory() as folder:
        first_s, second_s = (in_new_process(mega(60), {"ARCGUARD_CACHE_DIR": folder})[2] for _ in range(2))
    show("First process, second process", f"{first_s:.1f} s, {second_s:.1f} s", "", None)
