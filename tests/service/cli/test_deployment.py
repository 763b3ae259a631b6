"""docker-compose.yml's own commands and settings, against PostgreSQL and Valkey on loopback TCP with passwords."""

import json
import re
import socket
from pathlib import Path

import psutil
import psycopg
import pytest
import yaml
from check_jsonschema.builtin_schemas import get_builtin_schema
from jsonschema.validators import validator_for

import arcguard
from arcguard.embedded.folders import held_data_dir, run_dir
from arcguard.embedded.servers import start_postgres, start_valkey
from arcguard.embedded.supervisor import Supervisor
from tests.projects import project_with_our_names, without_servers
from tests.service.processes import TINY, Running, alive, until

ROOT = Path(__file__).parents[3]
COMPOSE = (ROOT / "docker-compose.yml").read_text()
ENV_FILE = {"POSTGRES_PASSWORD": "pg-hunter2", "REDIS_PASSWORD": "redis-hunter2", "PROCESSES_PER_WORKER": "1"}
SERVICES = yaml.safe_load(re.sub(r"\$\{(\w+):[-?]([^}]*)}", lambda m: ENV_FILE.get(m[1], m[2]), COMPOSE))["services"]


def test_the_compose_file_fits_the_specification_and_has_no_default_password():
    schema, document = get_builtin_schema("vendor.compose-spec"), yaml.safe_load(COMPOSE)
    validator_for(schema)(schema).validate(document)
    assert set(re.findall(r"\$\{\w*PASSWORD(..)", COMPOSE)) == {":?"}
    assert {name for name, service in SERVICES.items() if "healthcheck" not in service} == {"migrate"}
    assert {name for name, service in SERVICES.items() if "ports" in service or "container_name" in service} == {"api"}
    mounted = {volume.split(":")[0] for service in SERVICES.values() for volume in service.get("volumes", [])}
    assert mounted == set(document["volumes"])


def test_the_image_runs_arcguard_as_a_user_and_is_given_every_package():
    last = dict(re.findall(r"^(USER|ENTRYPOINT) (.*)", (ROOT / "Dockerfile").read_text(), re.MULTILINE))
    assert (int(last["USER"].split(":")[0]) > 0, json.loads(last["ENTRYPOINT"])) == (True, ["arcguard"])
    packages = json.loads(re.search(r"wheel]\npackages = (.*)", (ROOT / "pyproject.toml").read_text())[1])
    assert {f"!{name}" for name in packages} <= set((ROOT / ".dockerignore").read_text().split())


@pytest.fixture(scope="module")
def env(tmp_path_factory):
    """The containers' environment, with the two servers' names and ports changed to those here."""
    with socket.create_server(("127.0.0.1", 0)) as one, socket.create_server(("127.0.0.1", 0)) as other:
        postgres, redis = one.getsockname()[1], other.getsockname()[1]
    supervisor, account = Supervisor(), SERVICES["postgres"]["environment"]
    with held_data_dir(tmp_path_factory.mktemp("servers")) as data_dir, run_dir(data_dir) as sockets:
        try:
            with psycopg.connect(start_postgres(supervisor, data_dir, sockets, postgres), autocommit=True) as admin:
                admin.execute(f"alter role {account['POSTGRES_USER']} password '{account['POSTGRES_PASSWORD']}'")
                admin.execute(f"create database {account['POSTGRES_DB']}")
                next(data_dir.glob("pg*/pg_hba.conf")).write_text("host all all 127.0.0.1/32 scram-sha-256\n")
                admin.execute("select pg_reload_conf()")
            options = ("--bind", "127.0.0.1", "--port", str(redis), *SERVICES["redis"]["command"][1:])
            start_valkey(supervisor, data_dir, sockets, options)
            yield {
                name: url.replace("postgres:5432", f"127.0.0.1:{postgres}").replace("redis:6379", f"127.0.0.1:{redis}")
                for name, url in SERVICES["api"]["environment"].items()
            } | {"ARCGUARD_HOST": "127.0.0.1", "ARCGUARD_PORT": "0"}
        finally:
            supervisor.stop()


def test_the_commands_of_the_compose_file(env, cli, tmp_path):
    def health(name, **more):
        return cli(*SERVICES[name]["healthcheck"]["test"][2:], env=env | more).returncode

    too_soon = cli(*SERVICES["worker"]["healthcheck"]["test"][2:], env=env)
    assert (too_soon.returncode, "arcguard migrate" in too_soon.stderr) == (1, True)
    assert [cli(*SERVICES["migrate"]["command"], env=env).returncode for _ in range(2)] == [0, 0]
    key = cli("keys", "create", "--organisation", "Ministry", env=env).stdout.strip()
    (tmp_path / "core").mkdir()  # a user's own folder of that name must not be imported
    (tmp_path / "core" / "__init__.py").write_text("raise SystemExit(9)")

    with Running(tmp_path / "api", *SERVICES["api"]["command"], env=env, cwd=tmp_path) as api:
        client = arcguard.Client(api.url(), key)
        job_id = client.submit(TINY)["id"]
        assert (client.job(job_id)["status"], health("api", ARCGUARD_URL=api.url()), health("worker")) == (
            "queued",
            0,
            1,
        )
        with Running(tmp_path / "worker", *SERVICES["worker"]["command"], env=env, cwd=tmp_path) as worker:
            client.wait(job_id, timeout_s=200)
            assert health("worker") == 0
            family = [psutil.Process(api.process.pid), *worker.family()]
        assert (worker.process.returncode, client.result(job_id)) == (0, arcguard.run(TINY))
    until(lambda: not alive(family))
    assert "hunter2" not in api.log.read_text() + worker.log.read_text()

    wrong = cli("migrate", env={name: value.replace("hunter2", "hunter3") for name, value in env.items()})
    assert (wrong.returncode, "authentication failed" in wrong.stderr, "hunter3" in wrong.stderr) == (1, True, False)


def test_serve_with_two_urls_needs_no_embedded_server_and_stops_without_a_trace(env, tmp_path):
    env = env | without_servers(project_with_our_names(tmp_path / "project"))
    with Running(tmp_path / "log", "serve", "--workers", 1, "--data-dir", tmp_path / "data", env=env) as serve:
        arcguard.Client(serve.url()).require_ready()
        family = serve.family()
        assert not [process for process in family if "postgres" in process.name() or "valkey" in process.name()]
    assert (serve.process.returncode, alive(family), (tmp_path / "data").exists()) == (0, [], False)
    assert "Traceback" not in serve.log.read_text()
