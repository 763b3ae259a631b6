"""Whose turn it is, on a real database. The test stands in for one worker, and says how long each part took."""

from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sqlalchemy import text

from store import jobs, parts
from store.parts import Usage
from store.shares import MOST_OWED_S
from tests.service.store.test_store import queue


def run_next(database, took_s, paused=None):
    """Returns the job served, if any. A job ends in place of being combined."""
    while (claim := parts.claim_next(database, "test", 60, paused)) and claim.part is None:
        parts.fail(database, claim, "over")
    if claim:
        parts.finish(database, claim, {}, Usage(took_s(claim.job_id), 0))
    return claim and claim.job_id


def served_s(database, lengths_s, total_s):
    served = Counter()
    while served.total() < total_s:
        job_id = run_next(database, lengths_s.get)
        served[job_id] += lengths_s[job_id]
    return served


@settings(max_examples=4)
@given(st.lists(st.lists(st.sampled_from([2, 3, 5]), min_size=1, max_size=3), min_size=2, max_size=3))
def test_time_is_shared_between_organisations_and_then_jobs_however_long_their_parts_are(database, organisations):
    with database.engine.begin() as connection:
        connection.execute(text("delete from jobs"))
    lengths_s, shares = {}, {}
    for name, own_s in enumerate(organisations):
        for length_s in own_s:
            job_id = queue(database, 60, str(name))
            lengths_s[job_id], shares[job_id] = length_s, 1 / len(organisations) / len(own_s)
    served = served_s(database, lengths_s, 120)
    assert served == pytest.approx({job: share * served.total() for job, share in shares.items()}, abs=2 * 5)


@pytest.mark.parametrize(("theirs", "at_once", "share"), [("A", 1, 1 / 2), ("A", 3, 1 / 4), ("B", 5, 1 / 2)])
def test_a_stream_of_short_jobs_leaves_a_long_one_its_share(database, theirs, at_once, share):
    long, served = queue(database, 100), Counter()
    for _ in range(at_once):
        queue(database, 1, theirs)
    while served.total() < 60:
        is_long = run_next(database, lambda job: 1 if job == long else 2) == long
        served[is_long] += 1 if is_long else 2
        if not is_long:
            queue(database, 1, theirs)
    assert served[True] == pytest.approx(share * served.total(), abs=3)


@pytest.mark.parametrize("theirs", ["A", "B"])
def test_a_newcomer_goes_next_and_is_owed_nothing_for_the_time_before(database, theirs):
    queue(database, 1, theirs)
    run_next(database, lambda _: 1)
    old = queue(database, 50)
    for took_s in (1000, 1000, 1):
        assert run_next(database, lambda _, took_s=took_s: took_s) == old
    running = parts.claim_next(database, "test", 60)
    new = queue(database, 50, theirs)
    parts.finish(database, running, {}, Usage(1, 0))
    assert run_next(database, lambda _: 1) == new
    assert served_s(database, {old: 1, new: 1}, 10) == pytest.approx({old: 5, new: 5}, abs=1)


@pytest.mark.parametrize("theirs", ["A", "B"])
def test_a_long_wait_is_made_up_for_only_so_far(database, theirs):
    hog, waiting = queue(database, 50), queue(database, 50, theirs)
    assert run_next(database, lambda _: 1000) == hog
    turns = [run_next(database, lambda _: 5) for _ in range(8)]
    assert turns.index(hog) * 5 == pytest.approx(MOST_OWED_S, abs=5)
    assert turns.count(waiting) > turns.count(hog) >= 2


@pytest.mark.parametrize("theirs", ["A", "B"])
def test_a_long_part_pauses_only_for_short_parts_and_only_for_their_share(database, theirs):
    queue(database, 1, cost_s=600)
    long, short = parts.claim_next(database, "test", 60), queue(database, 50, theirs)
    queue(database, 1, "C", cost_s=600)
    parts.heartbeat(database, long, 0.1, 60, Usage(4.5, 0))
    assert [run_next(database, lambda _: 2, long) for _ in range(4)] == [short] * 3 + [None]
    parts.heartbeat(database, long, 0.2, 60, Usage(6.5, 0))
    assert [run_next(database, lambda _: 2, long) for _ in range(2)] == [short, None]


def test_cpu_time_adds_up_over_parts_and_tries_until_it_passes_the_limit(database):
    job_id = queue(database, 3, cpu_limit_s=36)
    first, lost = (parts.claim_next(database, "test", lease_s) for lease_s in (60, 0))
    assert all(parts.heartbeat(database, first, 0.5, 60, Usage(99, cpu_s)) for cpu_s in (5, 10, 10))
    parts.finish(database, first, {}, Usage(99, 12))
    assert parts.heartbeat(database, lost, 0.5, 0, Usage(99, 20))
    parts.recover(database)
    again = parts.claim_next(database, "test", 60)
    assert [parts.heartbeat(database, again, 0.5, 60, Usage(99, cpu_s)) for cpu_s in (4, 5)] == [True, False]
    with database.transaction() as session:
        job = jobs.lock(session, job_id)
        assert (job.status, job.cpu_used_s, "limit of 0.01 CPU hours" in job.error) == ("failed", 37, True)
    assert parts.claim_next(database, "test", 60) is None
