"""Real workers share their time, and stop a job that uses too much."""

import time

import numba
import pytest

import arcguard
from tests.scenarios import changed, small
from tests.service.processes import ARITHMETIC, ENDLESS, until
from worker.meter import Meter

_TOOK = "select coalesce(sum(took_s), 0) from parts where (job_id = %s) = %s"
_SHORT, _AT_ONCE = small({"run.duration_s": 86_400}), 4


@pytest.mark.parametrize(
    ("scenario", "theirs", "share"),
    [
        (small({"run.duration_s": 400 * 86_400}), "Long", 1 / (1 + _AT_ONCE)),
        (changed(ENDLESS, {"run.duration_s": 170_000}), "Short", 1 / 2),
    ],
    ids=["many parts, one organisation", "parts of minutes, two organisations"],
)
def test_a_long_job_keeps_its_share_beside_a_stream_of_short_ones(service, scenario, theirs, share):
    """The times are the workers' own. The last parts of each side are a large part of so short a trial."""
    owner, rival = (arcguard.Client(service.address, service.new_key(name)) for name in ("Long", theirs))
    long, stream = owner.submit(scenario)["id"], []
    until(lambda: service.sql("select 1 from parts where job_id = %s and position > 0 and took_s > 0", long), 200)

    def took_s(by_long):
        return service.sql(_TOOK, long, by_long)[0][0]

    before_s = took_s(True)
    while took_s(False) < 6 or len(stream) < 3 * _AT_ONCE:
        stream.append(rival.submit(_SHORT)["id"])
        if len(stream) >= _AT_ONCE:
            rival.wait(stream[-_AT_ONCE], timeout_s=90)
    long_s, short_s, status = took_s(True) - before_s, took_s(False), owner.job(long)["status"]
    service.empty()
    assert (status, long_s / (long_s + short_s) > 0.7 * share) == ("running", True), (long_s, short_s)


def test_a_job_that_costs_more_than_its_estimate_is_stopped_at_the_limit(service):
    job_id = service.submit_held(ENDLESS)
    assert service.sql("select cpu_limit_s from jobs where id = %s", job_id) == [(1000 * 3600,)]
    service.sql("update jobs set cpu_s = 1.8, cpu_limit_s = 3.6 where id = %s", job_id)  # as a wrong estimate would
    service.release(job_id)
    with pytest.raises(arcguard.JobError, match=r"limit of 0\.001 CPU hours; its estimate was 0\.0005") as caught:
        service.client.wait(job_id, timeout_s=200)
    assert 3.6 < caught.value.job["cpu_used_s"] < 3 * 3.6
    assert 0 < service.client.wait(service.client.submit(ARITHMETIC)["id"], timeout_s=90)["cpu_used_s"] < 3.6


def test_compiling_is_not_counted():
    add, meter, started_s = numba.njit(lambda x: x + 1), Meter(), time.process_time()
    with meter.watching_the_compiler():
        assert add(1) == 2
    assert 0 < meter.read().cpu_s < (time.process_time() - started_s) / 2
