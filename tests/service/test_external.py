"""The same code against servers that it did not start, and the job state machine on its own."""

import socket
import uuid
from concurrent.futures import ThreadPoolExecutor

import httpx
import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

import arcguard
from api.listener import listen
from arcguard.embedded.folders import held_data_dir, run_dir
from arcguard.embedded.servers import start_postgres, start_valkey
from arcguard.embedded.supervisor import Supervisor
from core.epfd.study import EPFD
from core.registry import parse_scenario
from core.study import Part
from store import jobs, parts
from store.database import Database, SchemaError
from store.settings import DatabaseSettings
from store.tables import Table
from tests.scenarios import small
from tests.service.processes import Running, command, until


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    """PostgreSQL, and a Valkey that also listens on a loopback port."""
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    supervisor = Supervisor()
    with held_data_dir(tmp_path_factory.mktemp("servers")) as data_dir, run_dir(data_dir) as sockets:
        try:
            database_url = start_postgres(supervisor, data_dir, sockets)
            start_valkey(supervisor, data_dir, sockets, ("--bind", "127.0.0.1", "--port", str(port)))
            yield database_url, f"redis://127.0.0.1:{port}/0"
        finally:
            supervisor.stop()


@pytest.fixture
def urls(servers):
    """The two settings, for an empty database."""
    name = f"test_{uuid.uuid4().hex}"
    with psycopg.connect(servers[0], autocommit=True) as connection:
        connection.execute(f"create database {name}")
    return {"ARCGUARD_DATABASE_URL": servers[0].replace("/postgres?", f"/{name}?"), "ARCGUARD_BROKER_URL": servers[1]}


@pytest.fixture
def database(urls):
    database = Database(DatabaseSettings(database_url=urls["ARCGUARD_DATABASE_URL"]).database_url)
    database.migrate()
    yield database
    database.engine.dispose()


def test_migrate_api_and_worker_singly(urls, tmp_path):
    too_soon = command("worker", env=urls)
    assert (too_soon.returncode, "arcguard migrate" in too_soon.stderr) == (1, True)
    assert [command("migrate", env=urls).returncode for _ in range(2)] == [0, 0]
    (tmp_path / "core").mkdir()  # a user's own folder of that name must not be imported
    (tmp_path / "core" / "__init__.py").write_text("raise SystemExit(9)")
    with Running(tmp_path / "api", "api", "--port", 0, env=urls, cwd=tmp_path) as api:
        client = arcguard.Client(api.url())
        job_id = client.submit(small())["id"]
        assert client.job(job_id)["status"] == "queued"
        with Running(tmp_path / "worker", "worker", "--workers", 1, env=urls, cwd=tmp_path):
            client.wait(job_id, timeout_s=90)
        assert client.result(job_id) == arcguard.run(small())


def test_serve_with_two_urls_starts_no_server(urls, tmp_path):
    with Running(
        tmp_path / "log", "serve", "--port", 0, "--workers", 1, "--data-dir", tmp_path / "data", env=urls
    ) as serve:
        assert arcguard.Client(serve.url()).run(small(), timeout_s=90)["run"]["samples"] == 14_400
        assert not [p for p in serve.family() if "postgres" in p.name() or "valkey" in p.name()]
    assert not (tmp_path / "data").exists()


def test_with_the_broker_down_a_job_is_still_accepted(urls, database, tmp_path):
    env = urls | {"ARCGUARD_BROKER_URL": f"redis+socket://{tmp_path}/none"}
    with Running(tmp_path / "log", "api", "--port", 0, env=env) as api:
        assert arcguard.Client(api.url()).submit(small())["status"] == "queued"
        assert httpx.get(f"{api.url()}/readyz", trust_env=False).status_code == 503


def test_it_listens_on_loopback_only():
    with pytest.raises(arcguard.InputError, match="--host"):
        listen("0.0.0.0", 0)


def test_migrations_build_exactly_the_tables(database):
    with database.engine.begin() as connection:
        context = MigrationContext.configure(connection, opts={"compare_server_default": True})
        assert compare_metadata(context, Table.metadata) == []
        connection.exec_driver_sql("update alembic_version set version_num = '9999'")
    with pytest.raises(SchemaError, match="newer release"):
        database.migrate()


def queue(database, count):
    with database.transaction() as session:
        scenario = parse_scenario(small())
        return jobs.create(session, scenario, [Part({"n": n}, 1) for n in range(count)], EPFD.estimate(scenario), 1).id


def test_each_part_is_claimed_once_and_combined_once(database):
    queue(database, 60)
    claimed, combining = [], []

    def work():
        while claim := parts.claim_next(database, "test", 60):
            if claim.part is None:
                combining.append(claim)
            else:
                claimed.append(claim.position)
                parts.finish(database, claim, claim.part.spec)

    with ThreadPoolExecutor(6) as pool:
        for worker in [pool.submit(work) for _ in range(6)]:
            worker.result()
    assert (sorted(claimed), len(combining)) == (list(range(60)), 1)
    assert list(parts.partials(database, combining[0].job_id)) == [{"n": n} for n in range(60)]


def test_a_worker_that_lost_its_lease_can_change_nothing(database):
    job_id = queue(database, 1)
    stale = parts.claim_next(database, "slow", 0.01)
    until(lambda: parts.recover(database))
    fresh = parts.claim_next(database, "quick", 60)
    parts.fail(database, stale, "too late")
    assert (parts.heartbeat(database, stale, 0.5, 60), parts.finish(database, stale, {"by": "slow"})) == (False, 0)
    assert (parts.finish(database, fresh, {"by": "quick"}), parts.finish(database, fresh, {"by": "again"})) == (1, 0)
    assert list(parts.partials(database, job_id)) == [{"by": "quick"}]


def test_a_new_job_does_not_wait_for_the_whole_of_an_old_one(database):
    old = queue(database, 50)
    assert [parts.claim_next(database, "test", 60).job_id for _ in range(3)] == [old] * 3
    new = queue(database, 1)
    assert parts.claim_next(database, "test", 60).job_id == new
