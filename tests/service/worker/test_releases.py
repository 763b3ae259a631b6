"""A partial belongs to the code that made it."""

import shutil
from pathlib import Path

import psutil
import pytest
from celery import Celery
from sqlalchemy import exc, text

import arcguard
from store import parts, releases
from store.broker import TASK
from store.tables import Job
from tests.scenarios import changed
from tests.service.processes import TINY, Running, command, frozen, until
from tests.service.store.test_store import queue

ROOT = Path(arcguard.__file__).parents[1]


def test_a_release_is_named_by_its_code_and_tables(tmp_path):
    def name_with(file, content):
        (tmp_path / file).parent.mkdir(exist_ok=True)
        (tmp_path / file).write_bytes(content)
        return releases.name_of(tmp_path)

    first = name_with("a/b.py", b"x = 1\n")
    same = [name_with("a/b.py", b"x = 1\r\n"), name_with("__pycache__/b.pyc", b"x"), name_with("a/._b.py", b"x")]
    others = [name_with("a/b.py", b"x = 2\n"), name_with("limits.json", b"[]"), name_with("limits.json", b"[1]")]
    assert (set(same), len({first, *others}), first.partition("+")[0]) == ({first}, 4, arcguard.__version__)


def sql(database, query, **values):
    with database.engine.begin() as connection:
        rows = connection.execute(text(query), values)
        return rows.all() if rows.returns_rows else None


def hand_to(database, release):
    """As if that release had planned every job, and held each running part."""
    sql(database, "update jobs set release = :release", release=release)
    sql(database, "update parts set release = :release, worker = :worker", release=release, worker=f"{release} w")


def test_a_job_is_taken_over_only_from_a_retired_release_by_the_current_one(database):
    job_id = queue(database, 3)
    done, running = (parts.claim_next(database, "test", 0) for _ in range(2))
    parts.finish(database, done, {"by": "another"}, parts.Usage())
    hand_to(database, "another")
    before = sql(database, "select * from parts order by position")

    def is_left_alone():
        parts.take_over(database)
        parts.recover(database)
        with database.transaction() as session:
            assert releases.left_alone(session) == {"another": 1}
        assert (parts.claim_next(database, "test", 60), parts.waiting(database)) == (None, 0)
        return sql(database, "select * from parts order by position") == before

    assert is_left_alone(), "it has not migrated the database yet, and may be the later one"
    sql(database, "update releases set is_current = false")
    sql(database, "insert into releases values ('another', true)")
    assert is_left_alone(), "it is the current one"
    sql(database, "update releases set is_current = (name = '0.1.0')")
    assert is_left_alone(), "both are retired"

    database.migrate()
    with database.transaction() as session:
        assert releases.left_alone(session) == {}
    parts.take_over(database)
    assert (
        parts.heartbeat(database, running, 0.5, 60, parts.Usage()),
        parts.finish(database, running, {"late": 1}, parts.Usage()),
    ) == (False, 0)
    assert (list(parts.partials(database, job_id)), parts.claim_next(database, "test", 60).plans) == ([], True)
    with database.transaction() as session:
        assert session.get(Job, job_id).release == releases.THIS


def test_a_finished_job_keeps_its_release(database):
    queue(database, 1)
    parts.fail(database, parts.claim_next(database, "test", 60), "broken")
    hand_to(database, "0.1.0")
    parts.take_over(database)
    assert sql(database, "select release, status from jobs") == [("0.1.0", "failed")]


def test_the_database_stops_a_worker_of_the_first_release(database):
    """By the statements with which it claims a part and checks in. It may still finish a job of its own."""
    claim = "update parts set status = 'running', worker = 'host:1' returning position"
    queue(database, 1)
    with pytest.raises(exc.IntegrityError, match="a worker leaves the parts of another release alone"):
        sql(database, claim)
    with pytest.raises(exc.IntegrityError, match="this worker is older than the database"):
        sql(database, "insert into workers (name, processes, seen_at) values ('w', 1, now())")
    hand_to(database, "0.1.0")
    assert sql(database, claim) == [(0,)]


@pytest.fixture
def later(service, cli, tmp_path):
    """The environment of another release, which has the same version. The service's own is current again afterwards."""
    for package in ("api", "arcguard", "core", "migrations", "store", "worker"):
        shutil.copytree(ROOT / package, tmp_path / package)
    (tmp_path / "core" / "added.py").touch()
    broker_url = f"redis+socket://{(service.data_dir / 'run').resolve()}/valkey/socket"
    env = {"ARCGUARD_DATABASE_URL": service.database_url, "ARCGUARD_BROKER_URL": broker_url}
    yield env | {"PYTHONPATH": str(tmp_path), "ARCGUARD_LEASE_S": "2"}
    assert cli("migrate", "--data-dir", service.data_dir).returncode == 0


def says_that_it_leaves(worker, release):
    return [
        line for line in worker.logged(level="warning") if f"unfinished jobs of release {release}" in line["message"]
    ]


def test_two_releases_share_a_database_and_never_a_job(service, later, tmp_path):
    client, name = service.client, releases.name_of(tmp_path / "core")
    job_id = service.submit_held(TINY)
    service.release(job_id, 1)
    until(lambda: service.sql("update parts set partial = '{}' where status = 'done' returning 1"))  # fatal if combined
    progress = client.job(job_id)["progress"]
    refused = service.submit_held(TINY)
    service.sql("update jobs set scenario = %s where id = %s", '{"kind": "no more"}', refused)

    with Running(tmp_path / "log", "worker", "--workers", 1, env=later) as worker:
        with frozen(service.member("-m worker").children()[0]):
            service.release(job_id)
            with Celery(broker=later["ARCGUARD_BROKER_URL"], set_as_current=False) as sender:
                sender.send_task(TASK, queue=f"arcguard-{name}")
            until(lambda: says_that_it_leaves(worker, releases.THIS))
            with frozen(psutil.Process(worker.process.pid).children()[0]):
                assert service.sql("select 1 from parts where worker like %s", f"{name} %") == []
                assert command("migrate", env=later).returncode == 0
                until(lambda: says_that_it_leaves(service, name))
                until(lambda: client.job(refused)["release"] == name)
                assert (client.job(job_id)["release"], client.job(job_id)["progress"]) == (name, progress)

        stale = client.submit(changed(TINY, {"name": "Sent to an API that has not been upgraded yet"}))
        assert (client.wait(job_id, timeout_s=90)["release"], stale["release"]) == (name, releases.THIS)
        assert client.result(job_id) == arcguard.run(TINY)
        assert client.wait(stale["id"], timeout_s=90)["verdict"] == client.job(job_id)["verdict"]
        with pytest.raises(arcguard.JobError, match="This release of Arcguard cannot use the job's scenario"):
            client.wait(refused, timeout_s=90)

    ran = service.sql("select distinct job_id, split_part(worker, ' ', 1) from parts")
    assert {release for _, release in ran} <= {name, releases.THIS}
    assert all(client.job(each)["release"] == release for each, release in ran)
    taken = [line for each in (service, worker) for line in each.logged(job_id=job_id) if "plans it" in line["message"]]
    assert (len(taken), len(says_that_it_leaves(worker, releases.THIS))) == (1, 1)
