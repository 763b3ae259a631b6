"""The schema and the job state machine, on a real database that no worker watches."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text

from core.studies.common.interface import Part
from core.studies.epfd.study import EPFD
from core.studies.registry import parse_scenario
from store import jobs, organisations, parts, webhooks
from store.database import SchemaError
from store.tables import Job, Table
from tests.scenarios import small
from tests.service.processes import until

CATALOGUE = """
    select indexdef from pg_indexes where schemaname = 'public' and tablename != 'alembic_version'
    union select conrelid::regclass || ' ' || pg_get_constraintdef(oid) from pg_constraint
          where connamespace = 'public'::regnamespace and conrelid::regclass::text != 'alembic_version'
    union select concat_ws(' ', table_name, column_name, udt_name, is_nullable, column_default)
          from information_schema.columns where table_schema = 'public' and table_name != 'alembic_version'
"""


def test_migrations_build_exactly_the_tables(database):
    with database.engine.begin() as connection:
        context = MigrationContext.configure(connection, opts={"compare_server_default": True})
        assert compare_metadata(context, Table.metadata) == []
        migrated = set(connection.scalars(text(CATALOGUE)))  # Alembic overlooks an index's condition
        Table.metadata.drop_all(connection)
        Table.metadata.create_all(connection)
        assert set(connection.scalars(text(CATALOGUE))) == migrated
        connection.exec_driver_sql("update alembic_version set version_num = '9999'")
    with pytest.raises(SchemaError, match="newer release"):
        database.migrate()


def queue(database, count, organisation="A", cost_s=1, **columns):
    with database.transaction() as session:
        scenario = parse_scenario(small())
        columns |= {"organisation": organisation, "number": organisations.next_number(session, organisation)}
        planned = [Part({"n": n}, cost_s) for n in range(count)]
        return jobs.create(session, scenario, planned, EPFD.estimate(scenario), expected_s=1, **columns).id


def test_each_part_is_claimed_once_and_combined_once(database):
    queue(database, 60)
    claimed, combining = [], []

    def work():
        while claim := parts.claim_next(database, "test", 60):
            if claim.part is None:
                combining.append(claim)
            else:
                claimed.append(claim.position)
                parts.finish(database, claim, claim.part.spec, parts.Usage())

    with ThreadPoolExecutor(6) as pool:
        for worker in [pool.submit(work) for _ in range(6)]:
            worker.result()
    assert (sorted(claimed), len(combining)) == (list(range(60)), 1)
    assert list(parts.partials(database, combining[0].job_id)) == [{"n": n} for n in range(60)]


def test_a_worker_that_lost_its_lease_can_change_nothing(database):
    job_id = queue(database, 1)
    stale = parts.claim_next(database, "slow", 0.01)
    until(lambda: parts.recover(database) or parts.waiting(database))
    fresh = parts.claim_next(database, "quick", 60)
    parts.fail(database, stale, "too late")
    assert (
        parts.heartbeat(database, stale, 0.5, 60, parts.Usage()),
        parts.finish(database, stale, {"by": "slow"}, parts.Usage()),
    ) == (False, 0)
    assert (
        parts.finish(database, fresh, {"by": "quick"}, parts.Usage()),
        parts.finish(database, fresh, {"by": "again"}, parts.Usage()),
    ) == (1, 0)
    assert list(parts.partials(database, job_id)) == [{"by": "quick"}]


def test_a_webhook_is_tried_ever_more_slowly_and_then_given_up(database):
    job_id = queue(database, 1, webhook_url="https://hooks.example/")
    assert webhooks.claim_due(database, 10) == []
    parts.fail(database, parts.claim_next(database, "test", 60), "broken")
    waits_s = []
    while calls := webhooks.claim_due(database, 10):
        assert (calls[0].event["type"], webhooks.claim_due(database, 10)) == ("job.failed", [])
        with database.transaction() as session:
            before = session.scalar(text("select now()"))
        webhooks.settle(database, calls[0], webhooks.Failure("refused"))
        with database.transaction() as session:
            if due_at := (job := session.get(Job, job_id)).webhook_due_at:
                waits_s.append((due_at - before).total_seconds())
                job.webhook_due_at = before
    assert all(wait_s >= least_s for wait_s, least_s in zip(waits_s, webhooks.RETRY_DELAYS_S, strict=True))
    assert (job.webhook_attempts, job.webhook_error) == (11, "refused")
