"""Jobs outlive the processes that run them. Every process killed here is one that the test's service started."""

import json
import uuid

import pytest

import arcguard
from store.parts import MAX_ATTEMPTS
from tests.scenarios import small
from tests.service.processes import ENDLESS, MANY_PARTS, until


def in_mid_job(service):
    job_id = service.client.submit(MANY_PARTS)["id"]
    until(lambda: service.client.job(job_id)["progress"] > 0.1)
    return job_id


def test_a_killed_worker_process_costs_only_its_part(service, undisturbed):
    job_id = in_mid_job(service)
    until(lambda: service.workers_on(job_id))[0].kill()
    service.client.wait(job_id, timeout_s=90)
    assert service.client.result(job_id) == undisturbed
    assert service.sql("select count(*) from parts where job_id = %s and attempts > 1", job_id)[0][0] <= 1


@pytest.mark.parametrize("word", ["valkey-server", "-m worker", "bin/postgres"])
def test_a_killed_server_is_restarted_and_the_job_finishes(service, undisturbed, word):
    job_id = in_mid_job(service)
    service.member(word).kill()
    service.client.wait(job_id, timeout_s=120)
    assert service.client.result(job_id) == undisturbed


def test_a_part_that_always_crashes_fails_its_job_readably(service):
    job_id, killed = service.client.submit(ENDLESS | {"run": ENDLESS["run"] | {"duration_s": 80_000}})["id"], 0
    until(lambda: service.sql("select 1 from parts where job_id = %s and status = 'done'", job_id))  # the built passes
    while until(lambda: service.workers_on(job_id) or service.client.job(job_id)["status"] == "failed") is not True:
        (worker,) = service.workers_on(job_id)
        worker.kill()
        killed += 1
        until(lambda: not service.workers_on(job_id))
    assert killed == MAX_ATTEMPTS
    with pytest.raises(arcguard.JobError, match=f"Part 2 of the job was started {MAX_ATTEMPTS} times"):
        service.client.wait(job_id)


@pytest.mark.parametrize(
    ("scenario", "spec", "message"),
    [
        (small({"run.colour": 1}), {}, "run.colour: Unknown field"),
        (small(), {"first": 0}, "Part 1 of the job stopped with KeyError"),
    ],
)
def test_a_job_that_raises_stores_a_readable_error(service, scenario, spec, message):
    """The rows are written with no message to the broker, so this also shows the reconciler at work."""
    job_id = uuid.uuid4()
    service.sql(
        """with job as (insert into jobs (id, kind, name, scenario, warnings, status, progress,
                                          cpu_s, further_parts_s, planned_s, done_s, expected_s)
                        values (%s, 'epfd', '', %s, '[]', 'queued', 0, 1, 0, 0, 0, 1) returning id)
           insert into parts (job_id, position, turn, spec, cost_s, status, fraction, attempts)
           select id, 0, 0, %s, 1, 'queued', 0, 0 from job""",
        job_id,
        json.dumps(scenario),
        json.dumps(spec),
    )
    with pytest.raises(arcguard.JobError, match=message) as caught:
        service.client.wait(str(job_id), timeout_s=60)
    assert "Traceback" not in caught.value.job["error"]
    assert message in service.http.get(f"/v1/jobs/{job_id}/result").json()["detail"]
