"""Jobs outlive the processes that run them. Every process killed here is one that the test's service started."""

import json
import re
import sys
from contextlib import contextmanager

import psutil
import pytest

import arcguard
from store.broker import Broker
from store.parts import MAX_ATTEMPTS
from tests.scenarios import changed
from tests.service.processes import ENDLESS, MANY_PARTS, TINY, alive, assert_problem, frozen, until

STOPPED = re.compile("Part abandoned|no longer wanted")
LINUX = sys.platform == "linux"
"""Elsewhere, what a killed supervisor leaves is stopped by the next one."""


def finished_parts(service, job_id):
    query = "select position, worker, attempts, finished_at from parts where job_id = %s and status = 'done'"
    return set(service.sql(query, job_id))


def all_released_are_done(service, job_id):
    return not service.sql("select 1 from parts where job_id = %s and status in ('queued', 'running')", job_id)


@contextmanager
def in_mid_part(service, job_id):
    """Lets one more part start, and keeps its process frozen for the block. The part must then still get done."""
    (position,) = service.release(job_id, 1)
    while True:
        caught = until(lambda: service.workers_on(job_id) or all_released_are_done(service, job_id))
        if caught is not True:
            with frozen(caught[0]):
                if service.workers_on(job_id) == caught:
                    yield caught[0]
                    break
        until(lambda: all_released_are_done(service, job_id))  # too quick to catch, so it runs again
        service.sql("update parts set status = 'queued' where job_id = %s and position = %s", job_id, position)
    until(lambda: all_released_are_done(service, job_id))


@contextmanager
def down(service, word):
    """Kills a server, and keeps the supervisor from starting it again until the block ends."""
    with frozen(psutil.Process(service.process.pid)):
        server = service.member(word)
        family = [server, *server.children(recursive=True)]
        server.kill()
        until(lambda: not alive(family if LINUX else [server]))
        yield
    until(lambda: service.http_with(None).get("/readyz").is_success)  # an old connection may have died


def a_part_is_delivered_twice(service, job_id):
    with in_mid_part(service, job_id):
        Broker(f"redis+socket://{(service.data_dir / 'run').resolve()}/valkey/socket").wake(5)
        until(lambda: all_released_are_done(service, job_id))  # by the other process, while the first still has it


def the_broker_restarts_empty(service, job_id):
    with in_mid_part(service, job_id), down(service, "valkey-server"):
        accepted = service.client.submit(TINY)
        assert "broker" in assert_problem(service.http.get("/readyz"), 503)["detail"]
        assert "arcguard_broker_up 0.0" in service.http.get("/metrics").text
    service.client.wait(accepted["id"], timeout_s=90)


def postgresql_restarts(service, job_id):
    with in_mid_part(service, job_id) as worker, down(service, "bin/postgres"):
        worker.resume()
        for response in (service.http.post("/v1/jobs", json=TINY), service.http.get("/readyz")):
            assert "database" in assert_problem(response, 503)["detail"]
        assert service.http.get("/healthz").is_success
        assert "arcguard_database_up 0.0" in service.http.get("/metrics").text


def the_api_is_killed(service, job_id):
    with in_mid_part(service, job_id), down(service, "-m api"):
        pass
    job = service.client.job(job_id)
    assert (job["status"], 0 < job["progress"] < 1, job["eta_s"] > 0) == ("running", True, True)


def a_worker_process_is_killed(service, job_id):
    with in_mid_part(service, job_id) as worker:
        worker.kill()


def the_whole_worker_is_killed(service, job_id):
    with in_mid_part(service, job_id), down(service, "-m worker"):
        pass


def everything_is_killed(service, job_id):
    with in_mid_part(service, job_id):
        family = service.family()
        service.process.kill()
        until(lambda: not (LINUX and alive(family)))
        service.start()
    assert alive(family) == []


def test_a_job_outlives_every_fault_and_gives_the_same_numbers(service):
    earlier = service.client.wait(service.client.submit(TINY)["id"])
    job_id, finished = service.submit_held(MANY_PARTS), set()
    for fault in (
        a_part_is_delivered_twice,
        the_broker_restarts_empty,
        postgresql_restarts,
        the_api_is_killed,
        a_worker_process_is_killed,
        the_whole_worker_is_killed,
        everything_is_killed,
    ):
        fault(service, job_id)
        assert finished < (finished := finished_parts(service, job_id)), f"a part was lost when {fault.__name__}"
    assert service.release(job_id)
    service.client.wait(job_id, timeout_s=90)
    assert service.client.result(job_id) == arcguard.run(MANY_PARTS)
    assert finished < finished_parts(service, job_id)
    assert service.client.job(earlier["id"]) == earlier


def test_a_long_job_lets_a_short_one_by_and_frees_its_workers_when_it_is_stopped(service):
    job_id = service.client.submit(ENDLESS)["id"]
    long_parts = "select position, worker, attempts from parts where job_id = %s and status = 'running' and cost_s > 60"
    until(lambda: len(service.sql(long_parts, job_id)) == 2)
    before = set(service.sql(long_parts, job_id))
    assert "running" in assert_problem(service.http.get(f"/v1/jobs/{job_id}/result"), 409)["detail"]
    assert service.client.run(TINY, timeout_s=90)["run"]["samples"] == 1200
    assert set(service.sql(long_parts, job_id)) == before

    assert [service.client.cancel(job_id)["status"] for _ in range(2)] == ["cancelled"] * 2
    with pytest.raises(arcguard.JobError, match="cancelled"):
        service.client.wait(job_id)
    next_id = service.client.submit(ENDLESS)["id"]
    until(lambda: len(service.sql(long_parts, next_id)) == 2)  # a long part starts only in a free process
    service.client.delete(next_id)
    until(lambda: len([line for line in service.logged(job_id=next_id) if STOPPED.search(line["message"])]) == 2)


def test_a_part_that_always_crashes_fails_its_job_readably(service):
    job_id, killed = service.submit_held(changed(ENDLESS, {"run.duration_s": 80_000})), 0
    service.sql("update parts set status = 'queued' where job_id = %s and position = 1", job_id)
    while until(lambda: service.workers_on(job_id) or service.client.job(job_id)["status"] == "failed") is not True:
        (worker,) = service.workers_on(job_id)
        worker.kill()
        killed += 1
        until(lambda: not service.workers_on(job_id))
        service.sql("update parts set lease_ends_at = now() where worker like %s", f"%:{worker.pid}")  # spares the wait
    assert killed == MAX_ATTEMPTS
    assert any("exited with 'signal 9" in line["message"] for line in service.logged(level="error"))
    with pytest.raises(arcguard.JobError, match=f"Part 2 of the job was started {MAX_ATTEMPTS} times"):
        service.client.wait(job_id)


@pytest.mark.parametrize(
    ("damage", "document", "message"),
    [
        ("update jobs set scenario = %s where id = %s", changed(TINY, {"run.colour": 1}), "run.colour: Unknown field"),
        ("update parts set spec = %s where job_id = %s", {"first": 0}, "Part 1 of the job stopped with KeyError"),
    ],
)
def test_a_job_that_raises_stores_a_readable_error(service, damage, document, message):
    job_id = service.submit_held(TINY)
    service.sql(damage, json.dumps(document), job_id)
    service.release(job_id, 1)
    with pytest.raises(arcguard.JobError, match=message) as caught:
        service.client.wait(job_id, timeout_s=90)
    assert "Traceback" not in caught.value.job["error"]
    assert message in service.http.get(f"/v1/jobs/{job_id}/result").json()["detail"]
    assert "Traceback" in service.logged(job_id=job_id, level="error")[0]["traceback"]
