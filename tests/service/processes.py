"""Real Arcguard processes, started by the tests on loopback and stopped by their ids."""

import os
import re
import subprocess
import sys
import time
from contextlib import suppress

import httpx
import psutil
import psycopg

import arcguard
from tests.scenarios import small

ARCGUARD = [sys.executable, "-P", "-m", "arcguard"]

MANY_PARTS = small({"run.duration_s": 120 * 86_400})
"""A few seconds of work in over a dozen parts."""
ENDLESS = small(
    {
        "run.method": "fine_step",
        "ngso.tracking.selection": "longest_dwell",
        "run.step_s": 0.01,
        "run.duration_s": 200_000,
    }
)
"""The built passes, then three parts of many minutes each."""


def command(*arguments, env=None, **options):
    return subprocess.run(
        [*ARCGUARD, *map(str, arguments)],
        env=os.environ | (env or {}),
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


class Running:
    """A long-lived `arcguard` command."""

    def __init__(self, log, *arguments, env=None, **options):
        self.log = log
        with log.open("w") as output:
            self.process = subprocess.Popen(
                [*ARCGUARD, *map(str, arguments)], env=os.environ | (env or {}), stdout=output, stderr=output, **options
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

    def __init__(self, data_dir, log, workers=2, **options):
        arguments = ("serve", "--port", 0, "--workers", workers, "--data-dir", data_dir)
        super().__init__(log, *arguments, env={"ARCGUARD_LEASE_S": "3"} | options.pop("env", {}), **options)
        self.address = self.url()
        self.client, self.http = (
            arcguard.Client(self.address),
            httpx.Client(base_url=self.address, trust_env=False, timeout=60),
        )
        self.database_url = f"postgresql://arcguard@/postgres?host={(data_dir / 'run').resolve() / 'postgres'}"

    def sql(self, query, *values):
        with psycopg.connect(self.database_url) as connection:
            cursor = connection.execute(query, values)
            return cursor.fetchall() if cursor.description else None

    def workers_on(self, job_id):
        """The processes of this service that hold a part of the job."""
        rows = self.sql("select worker from parts where job_id = %s and status = 'running'", job_id)
        pids = {int(worker.rsplit(":", 1)[1]) for (worker,) in rows}
        return alive(process for process in self.family() if process.pid in pids)
