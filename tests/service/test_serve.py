"""`arcguard serve` starts everything, keeps its data, and leaves no process behind."""

import signal
import sys

import pytest

from tests.scenarios import small
from tests.service.processes import ENDLESS, MANY_PARTS, Service, alive, command, until

LINUX = sys.platform == "linux"
"""Elsewhere, what a killed supervisor leaves is stopped by the next one."""


@pytest.mark.parametrize("stop_signal", [signal.SIGINT, signal.SIGTERM])
def test_stopping_in_mid_job_leaves_nothing(tmp_path, stop_signal):
    with Service(tmp_path / "data", tmp_path / "log") as service:
        job_id = service.client.submit(ENDLESS)["id"]
        until(lambda: len(service.workers_on(job_id)) == 2)
        family, sockets = service.family(), (tmp_path / "data" / "run").resolve()
        service.process.send_signal(stop_signal)
        assert service.process.wait(40) == 0
    assert len(family) >= 6
    assert (alive(family), sockets.exists()) == ([], False)
    assert "Traceback" not in service.log.read_text()


def test_after_kill_9_a_restart_has_the_data_and_resumes_the_job(tmp_path, undisturbed):
    data_dir = tmp_path / ("a long name, with spaces and 'quotes' ñ" * 3)
    with Service(data_dir, tmp_path / "first") as first:
        finished = first.client.wait(first.client.submit(small())["id"])
        result, job_id = first.client.result(finished["id"]), first.client.submit(MANY_PARTS)["id"]
        until(lambda: first.client.job(job_id)["progress"] > 0.3)
        done_before = first.sql("select position, worker from parts where job_id = %s and status = 'done'", job_id)
        family = first.family()
        first.process.kill()
        until(lambda: not (LINUX and alive(family)))
    with Service(data_dir, tmp_path / "second") as second:
        assert alive(family) == []
        assert (second.client.job(finished["id"]), second.client.result(finished["id"])) == (finished, result)
        second.client.wait(job_id, timeout_s=90)
        assert second.client.result(job_id) == undisturbed
        assert set(done_before) < set(second.sql("select position, worker from parts where job_id = %s", job_id))


def test_the_folder_and_the_port_are_taken_once_and_stay_private(tmp_path):
    (tmp_path / "home").mkdir(mode=0o700)
    data_dir = tmp_path / "home" / "data"
    with Service(data_dir, tmp_path / "log") as service:
        same_folder = command("serve", "--port", 0, "--data-dir", data_dir)
        same_port = command("serve", "--port", service.address.rsplit(":", 1)[1], "--data-dir", tmp_path / "other")
        assert (same_folder.returncode, same_port.returncode) == (1, 1)
        assert "Another Arcguard service" in same_folder.stderr
        assert "--port" in same_port.stderr
        assert service.http.get("/readyz").is_success
        assert service.member("bin/postgres").uids().real != 0
        assert [p.net_connections("tcp") for p in (service.member("bin/postgres"), service.member("valkey"))] == [
            [],
            [],
        ]
    assert [path.stat().st_mode & 0o777 for path in (tmp_path / "home", data_dir)] == [0o700, 0o700]


def test_data_of_another_postgresql_version_is_left_alone(tmp_path):
    (tmp_path / "pg16").mkdir()
    (tmp_path / "pg16" / "PG_VERSION").write_text("16\n")
    refused = command("serve", "--port", 0, "--data-dir", tmp_path)
    assert (refused.returncode, (tmp_path / "pg18").exists()) == (1, False)
    assert "PostgreSQL 16" in refused.stderr


def test_settings_that_cannot_work(tmp_path):
    absent = f"postgresql://user:secret@/db?host={tmp_path}"
    half = command("serve", "--port", 0, env={"ARCGUARD_DATABASE_URL": absent})
    down = command("migrate", env={"ARCGUARD_DATABASE_URL": absent})
    assert (half.returncode, down.returncode) == (2, 1)
    assert "ARCGUARD_BROKER_URL: Not set" in half.stderr
    assert "Cannot reach the database" in down.stderr
    assert "secret" not in half.stderr + down.stderr
