"""The service under load, and how soon it refuses, cancels and recovers."""

import json
import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import arcguard
from benchmarks.measure import peak_mb, show, timed
from tests.scenarios import changed
from tests.service.processes import ARITHMETIC, ENDLESS, TINY, Service, until

_CLIENTS = 20
_SETTINGS = {"ARCGUARD_LEASE_S": "15", "ARCGUARD_MAX_REQUESTS_PER_MINUTE": "1000000"}
_LISTS = (
    "",
    "?cursor=900",
    "?status=succeeded",
    "?status=failed",
    "?verdict=fail",
    "?reference=7",
    "?tag=all",
    "?tag=7",
)
_MORE_JOBS = """
    insert into jobs (id, organisation, number, kind, name, scenario, warnings, status, verdict, reference, tags,
                      progress, cpu_s, further_parts_s, planned_s, done_s, expected_s, webhook_attempts)
    select gen_random_uuid(), 'local', n, 'epfd', '', '{}', '[]', 'succeeded',
           case n %% 10 when 0 then 'fail' else 'pass' end, n::text, array['all', n::text], 1, 1, 0, 1, 1, 1, 0
    from generate_series(%s::int, %s::int) n
"""
_THEIR_TAGS = "insert into job_tags select id, unnest(tags), organisation, number from jobs where number >= %s"
_TWO_LONG_PARTS = changed(ENDLESS, {"run.duration_s": 170_000})
_LONG_PARTS = "select attempts from parts where job_id = %s and status = 'running' and cost_s > 60"


def load(jobs=1000, polls=1000, stored=100_000):
    """small jobs from 20 clients, polls with the workers busy, long lists, refusals, cancelling and recovery"""
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(Path(folder, "data"), Path(folder, "log"), env=_SETTINGS) as service,
    ):
        _many_jobs(service, jobs)
        _busy_workers(service, polls)
        _refusals(service)
        service.empty()
        _lists(service, stored)


def _many_jobs(service, count):
    """Each is arithmetic alone, so that the time is the service's own."""

    def client(names):
        with arcguard.Client(service.address) as own:
            ids = [own.submit(ARITHMETIC | {"name": name})["id"] for name in names]
            return [own.result(own.wait(job_id)["id"])["name"] for job_id in ids]

    shares = [[str(n) for n in range(first, count, _CLIENTS)] for first in range(_CLIENTS)]
    with ThreadPoolExecutor(_CLIENTS) as pool:
        run = timed(lambda: list(pool.map(client, shares)))
    made = [line["job_id"] for line in service.logged(message="Result made")]
    ((again,),) = service.sql("select count(*) from parts where attempts != 1")
    lost, doubled = count - len(set(made)), len(made) - len(set(made))
    show(f"{count} small jobs from {_CLIENTS} clients", f"{run.wall_s:.1f} s, {count / run.wall_s:.0f} a second")
    met = run.value == shares and lost == doubled == 0
    show("Jobs lost, jobs with two results, parts run again", f"{lost}, {doubled}, {again}", "0, 0", met)


def _busy_workers(service, polls):
    path = service.client.wait(service.client.submit(TINY)["id"])["links"]["self"]
    idle = _times_ms(service, path, polls)
    job_id = _occupy(service)
    busy = _times_ms(service, path, polls)
    for label, pick in (("median", statistics.median), ("99th percentile", _p99)):
        show(
            f"A poll, {label}: idle {pick(idle):.1f} ms, busy {pick(busy):.1f} ms",
            f"{pick(busy) / pick(idle):.2f} times",
        )
    show("A short job, with both workers on long parts", f"{timed(service.client.run, TINY).wall_s:.1f} s")

    next_id = service.client.submit(_TWO_LONG_PARTS)["id"]
    until(lambda: service.sql("select 1 from parts where job_id = %s and status = 'done'", next_id))
    freed_s = timed(lambda: (service.client.cancel(job_id), _until_running(service, next_id))).wall_s
    show("From a cancel until both workers run the next job", f"{freed_s:.1f} s", "5 s", freed_s < 5)

    service.member("-m worker").kill()
    resumed_s = timed(_until_running, service, next_id, attempt=2).wall_s
    show("From kill -9 of the worker until its parts run again", f"{resumed_s:.1f} s", "30 s", resumed_s < 30)
    service.client.cancel(next_id)


def _occupy(service):
    job_id = service.client.submit(_TWO_LONG_PARTS)["id"]
    _until_running(service, job_id)
    return job_id


def _until_running(service, job_id, attempt=1):
    until(lambda: service.sql(_LONG_PARTS, job_id) == [(attempt,)] * 2)


def _refusals(service):
    plane = {"altitude_km": 550, "inclination_deg": 53, "node_longitude_deg": 0, "arguments_of_latitude_deg": [0]}
    stations = {"layout": "list", "stations": [{"latitude_deg": 40, "longitude_deg": 10}] * 100_000}
    changes = (
        {"ngso.constellation": {"planes": [plane] * 100_001}},
        {"ngso.earth_stations": stations},
        {"run.duration_s": 1e9, "run.step_s": 0.001},
    )
    bodies = [
        b" " * 10**8,
        b"[" * 10**7,
        b"[" + b"{}," * 5 * 10**6,
        *(json.dumps(changed(TINY, each)) for each in changes),
    ]
    api = service.member("-m api")
    before_mb = peak_mb(api)
    answers = [timed(service.http.post, "/v1/jobs", content=body) for body in bodies]
    slowest_s = max(answer.wall_s for answer in answers)
    met = slowest_s < 1 and all(answer.value.status_code in (413, 422) for answer in answers)
    show(f"The slowest of {len(bodies)} refusals past a limit", f"{slowest_s:.2f} s", "1 s", met)
    show("What they add to the API's peak memory", f"{peak_mb(api) - before_mb:.0f} MB")


def _lists(service, stored):
    service.sql("insert into organisations values ('local', 0)")
    medians = []
    for first, last in ((1, 1000), (1001, stored)):
        service.sql(_MORE_JOBS, first, last)
        service.sql(_THEIR_TAGS, first)
        service.sql("vacuum analyze")  # as autovacuum would have, over the years that so many jobs take
        medians.append([statistics.median(_times_ms(service, f"/v1/jobs{query}", 30)) for query in _LISTS])
    ratios = [many / few for few, many in zip(*medians, strict=True)]
    times = f"{medians[0][0]:.1f} ms, {medians[1][0]:.1f} ms"
    show(f"A page of 1000 jobs and of {stored}: {times}", f"{ratios[0]:.2f} times", "2", ratios[0] < 2)
    show(
        f"The worst of {len(_LISTS) - 1} filters and cursors", f"{max(ratios[1:]):.2f} times", "2", max(ratios[1:]) < 2
    )


def _times_ms(service, path, count):
    return [1000 * timed(lambda: service.http.get(path).raise_for_status()).wall_s for _ in range(count)]


def _p99(values):
    return statistics.quantiles(values, n=100)[-1]
