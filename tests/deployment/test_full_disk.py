"""The embedded service on a small disk that really fills: a tmpfs that only its own processes see."""

import base64
import os
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

import arcguard
from tests.scenarios import small
from tests.service.masks import mask_xml
from tests.service.processes import ARCGUARD, ARITHMETIC, Running, Service, assert_problem, command, until

_MOUNT = 'mount -t tmpfs -o size=200m tmpfs "$0" && exec unshare --user --map-user=1000 --map-group=1000 "$@"'
_SHORT = small({"run.duration_s": 20 * 86_400})


def with_own_disk(folder):
    return ["unshare", "--map-root-user", "--mount", "sh", "-c", _MOUNT, str(folder)]


class OnSmallDisk(Service):
    def __init__(self, folder, log):
        self._folder, env = folder, {"ARCGUARD_MIN_FREE_MIB": "40", "TMPDIR": str(folder)}
        super().__init__(folder / "data", log, env=env, program=[*with_own_disk(folder), *ARCGUARD])

    def seen_from_here(self, path):
        return Path(f"/proc/{self.process.pid}/root{path}")

    @contextmanager
    def filled(self, but_mib=0):
        filler = self.seen_from_here(self._folder / "filler")
        with suppress(OSError), filler.open("wb", buffering=0) as file:
            while True:
                file.write(bytes(2**20))
        os.truncate(filler, filler.stat().st_size - but_mib * 2**20)
        try:
            yield
        finally:
            filler.unlink()


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with OnSmallDisk(tmp_path_factory.mktemp("disk"), tmp_path_factory.mktemp("logs") / "log") as running:
        yield running


def bulky(kilobytes=90):
    """Its notes do not compress."""
    return ARITHMETIC | {"notes": [base64.b64encode(os.urandom(750)).decode() for _ in range(kilobytes)]}


def test_on_a_nearly_full_disk_new_work_is_refused_and_accepted_work_is_done(service):
    job_id = service.submit_held(ARITHMETIC, idempotency_key="once")
    with service.filled(but_mib=30):
        for answer in (
            service.http.post("/v1/jobs", json=ARITHMETIC),
            service.http.post("/v1/masks", content=mask_xml()),
        ):
            assert "disk space" in assert_problem(answer, 507)["detail"]
            assert answer.headers["retry-after"] == "60"
        assert service.client.submit(ARITHMETIC, idempotency_key="once")["id"] == job_id
        service.release(job_id)
        service.client.wait(job_id, timeout_s=90)
        assert b"</html>" in service.client.file(job_id, "report.html")
        assert service.sql("select name from files") == []
        assert "arcguard_disk_free_bytes 3" in service.http.get("/metrics").text
    assert service.client.run(ARITHMETIC)["kind"] == ARITHMETIC["kind"]


def test_purging_makes_room_for_new_work(service):
    for _ in range(100):
        last = service.client.submit(bulky())
    service.client.wait(last["id"], timeout_s=90)
    service.sql("checkpoint")
    with service.filled(but_mib=36):
        assert_problem(service.http.post("/v1/jobs", json=ARITHMETIC), 507)
        done = command("purge", "--older-than", "0d", "--compact", env={"ARCGUARD_DATABASE_URL": service.database_url})
        assert done.returncode == 0, done.stderr
        assert service.client.run(ARITHMETIC)["kind"] == ARITHMETIC["kind"]


def test_a_disk_with_no_room_at_all_costs_no_part_a_try(service):
    expected, job_id = service.client.run(_SHORT, timeout_s=300), service.submit_held(_SHORT)
    service.sql("vacuum full")  # leaves no room inside the tables
    service.sql("alter table parts add padding text")  # so that a running part's row needs a new page
    service.sql("alter table parts alter padding set storage plain")
    service.sql("update parts set padding = repeat('x', 2500) where job_id = %s", job_id)
    service.release(job_id)
    until(lambda: service.workers_on(job_id))
    with service.filled():
        assert_problem(service.http.post("/v1/masks", content=mask_xml(padding=2**15)), 507)
        until(lambda: len(service.logged(logger="worker.reconciler", message="The disk is full")) > 8, 60)
        assert service.client.job(job_id)["status"] == "running"
    assert service.client.result(service.client.wait(job_id, timeout_s=90)["id"]) == expected
    assert service.sql("select max(attempts) from parts where job_id = %s", job_id) == [(1,)]


def test_an_api_that_cannot_see_the_disk_learns_of_it_from_postgresql(service, tmp_path):
    urls = {"DATABASE_URL": service.database_url, "BROKER_URL": f"redis+socket://{service.broker_socket}", "PORT": "0"}
    with Running(tmp_path / "log", "api", env={f"ARCGUARD_{name}": value for name, value in urls.items()}) as api:
        client, before = arcguard.Client(api.url()), service.sql("select count(*) from jobs")
        with service.filled(), pytest.raises(arcguard.ServiceError, match=r"507: .* disk space"):
            client.submit(bulky())
        assert service.sql("select count(*) from jobs") == before
        assert client.run(bulky(), timeout_s=90)["kind"] == ARITHMETIC["kind"]


def test_postgresql_is_started_again_once_there_is_room(service):
    job_id = service.submit_held(ARITHMETIC)
    with service.filled():
        server = service.member("postgres -D")
        for process in (server, *server.children()):
            with suppress(psutil.NoSuchProcess):
                process.kill()
        until(lambda: service.log.read_text().count("waiting for room") > 2)
        assert "disk is full" in assert_problem(service.http_with(None).get("/v1/jobs"), 503)["detail"]
    until(lambda: service.http_with(None).get("/readyz").is_success)
    service.release(job_id)
    assert service.client.wait(job_id, timeout_s=90)["status"] == "succeeded"


def test_a_kernel_that_cannot_be_saved_fails_no_part(tmp_path):
    (disk := tmp_path / "disk").mkdir()
    (script := tmp_path / "script.py").write_text(_COMPILE_ON_A_FULL_DISK)
    env = os.environ | {"ARCGUARD_CACHE_DIR": str(disk)}
    done = subprocess.run([*with_own_disk(disk), sys.executable, script, disk], env=env, capture_output=True, text=True)
    assert done.stdout == "2 tries gave 3\n", done.stderr


_COMPILE_ON_A_FULL_DISK = """
import os, shutil, sys
from core.engine.fast.common.compiler import entry
from worker.execution import patiently

@entry
def add(a, b):
    return a + b

with open(sys.argv[1] + "/filler", "wb") as file:
    os.posix_fallocate(file.fileno(), 0, shutil.disk_usage(sys.argv[1]).free)
tries = []
total = patiently(lambda: tries.append(1) or add(1, 2))
print(len(tries), "tries gave", total)
"""
