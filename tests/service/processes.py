"""Real Arcguard processes, started by the tests on loopback and stopped by their ids."""

import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import httpx
import psutil
import psycopg

import arcguard
from store import keys
from store.database import Database
from store.settings import DatabaseSettings
from tests.scenarios import REMOVE, changed, small

ARCGUARD = [sys.executable, "-P", "-m", "arcguard"]

ARITHMETIC = changed(arcguard.example("heo_worst_case"), {"simulation": REMOVE})
"""One part of a few milliseconds, which needs no kernel."""
TINY = small({"run.duration_s": 600})
MANY_PARTS = small({"run.duration_s": 50 * 86_400})
"""The built passes, then seven parts of about half a second."""
ENDLESS = small(
    {
        "run.method": "fine_step",
        "ngso.tracking.selection": "longest_dwell",
        "run.step_s": 0.01,
        "run.duration_s": 200_000,
    }
)
"""The built passes, then three parts of many minutes each."""


def _environment(added):
    """Python may keep its bytecode, so that only the first process compiles our sources."""
    return os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | (added or {})


def command(*arguments, env=None, **options):
    return subprocess.run(
        [*ARCGUARD, *map(str, arguments)],
        env=_environment(env),
        capture_output=True,
        text=True,
        timeout=200,
        **options,
    )


def until(condition, timeout_s=90):
    """Waits for something to become true, and returns it. The timeout only keeps a broken test from hanging."""
    deadline = time.monotonic() + timeout_s
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return found


def alive(processes):
    living = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                living.append(process)
    return living


@contextmanager
def frozen(process):
    process.suspend()
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            process.resume()


def assert_problem(response, status):
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json"), (
        response.text
    )
    assert response.json()["status"] == status
    assert response.json()["detail"]
    return response.json()


class Running:
    """A long-lived `arcguard` command."""

    def __init__(self, log, *arguments, env=None, program=ARCGUARD, **options):
        self.log = log
        with log.open("w") as output:
            self.process = subprocess.Popen(
                [*program, *map(str, arguments)], env=_environment(env), stdout=output, stderr=output, **options
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def url(self):
        def announced():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(r"http://[\d.]+:\d+", self.log.read_text())

        return until(announced)[0]

    def logged(self, **fields):
        """The whole lines of the log that have these fields."""
        lines = [json.loads(line) for line in self.log.read_text().split("\n")[:-1] if line.startswith("{")]
        return [line for line in lines if fields.items() <= line.items()]

    def family(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def member(self, word):
        """The direct child whose command line has this word."""
        return next(p for p in psutil.Process(self.process.pid).children() if word in " ".join(p.cmdline()))

    def stop(self):
        self.process.terminate()
        try:
            return self.process.wait(40)
        finally:
            self.process.kill()


class Service(Running):
    """`arcguard serve` on embedded servers."""

    def __init__(self, data_dir, log, workers=2, env=None, **options):
        self.data_dir, self.log, self._sql = data_dir, log, None
        self._arguments = ("serve", "--port", 0, "--workers", workers, "--data-dir", data_dir)
        self._options = {"env": {"ARCGUARD_LEASE_S": "3"} | (env or {}), **options}
        self.start()

    def start(self):
        super().__init__(self.log, *self._arguments, **self._options)
        self.address = self.url()
        self.client, self.http = arcguard.Client(self.address), self.http_with(None)
        sockets = self.seen_from_here(self.data_dir / "run").readlink()
        self.database_url = f"postgresql://arcguard@/postgres?host={sockets / 'postgres'}"
        self.broker_socket = sockets / "valkey" / "socket"

    def seen_from_here(self, path):
        return path

    def http_with(self, key):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        return httpx.Client(base_url=self.address, headers=headers, trust_env=False, verify=False, timeout=60)

    def new_key(self, organisation, read_only=False):
        database = Database(DatabaseSettings(database_url=self.database_url).database_url)
        with database.transaction() as session:
            key = keys.create(session, organisation, read_only=read_only)
        database.engine.dispose()
        return key

    def sql(self, query, *values):
        """On one connection, which is made again after a restart."""
        try:
            self._sql.execute("")
        except (AttributeError, psycopg.OperationalError):
            self._sql = psycopg.connect(self.database_url, autocommit=True)
        cursor = self._sql.execute(query, values or None)
        return cursor.fetchall() if cursor.description else None

    def empty(self):
        for table in ("jobs", "submissions", "audit", "api_keys", "organisations"):
            self.sql(f"delete from {table}")

    def submit_held(self, scenario, client=None, **labels):
        """A job whose parts no worker sees until `release` lets them, so it lasts as long as a test needs."""
        with frozen(self.member("-m worker").children()[0]):
            job_id = (client or self.client).submit(scenario, **labels)["id"]
            self.sql("update parts set status = 'held' where job_id = %s", job_id)
        return job_id

    def release(self, job_id, count=None):
        """With no message to the broker, so the reconciler must find them. Returns their positions."""
        held = "select position from parts where job_id = %s and status = 'held' order by position limit %s"
        query = f"update parts set status = 'queued' where job_id = %s and position in ({held}) returning position"
        return [position for (position,) in self.sql(query, job_id, job_id, count)]

    def workers_on(self, job_id):
        """The processes of this service that hold a part of the job."""
        rows = self.sql("select worker from parts where job_id = %s and status = 'running'", job_id)
        pids = {int(worker.rsplit(":", 1)[1]) for (worker,) in rows}
        return alive(process for process in self.family() if process.pid in pids) if pids else []
