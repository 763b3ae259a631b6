"""What `arcguard serve` keeps private, and what it refuses. The shared service's fixture checks how it stops."""

import pytest


def test_the_folder_and_the_port_are_taken_once_and_stay_private(service, cli, tmp_path):
    same_folder = cli("serve", "--port", 0, "--data-dir", service.data_dir)
    same_port = cli("serve", "--port", service.address.rsplit(":", 1)[1], "--data-dir", tmp_path)
    assert (same_folder.returncode, same_port.returncode) == (1, 1)
    assert "Another Arcguard service" in same_folder.stderr
    assert "--port" in same_port.stderr
    assert service.http.get("/readyz").is_success
    servers = service.member("bin/postgres"), service.member("valkey")
    assert (servers[0].uids().real != 0, [server.net_connections("tcp") for server in servers]) == (True, [[], []])
    assert [path.stat().st_mode & 0o777 for path in (service.data_dir.parent, service.data_dir)] == [0o700, 0o700]


def test_data_of_another_postgresql_version_is_left_alone(cli, tmp_path):
    (tmp_path / "pg16").mkdir()
    (tmp_path / "pg16" / "PG_VERSION").write_text("16\n")
    refused = cli("keys", "list", "--data-dir", tmp_path)
    assert (refused.returncode, (tmp_path / "pg18").exists()) == (1, False)
    assert "PostgreSQL 16" in refused.stderr


@pytest.mark.parametrize(
    ("name", "settings", "status", "words"),
    [
        ("worker", {"DATABASE_URL": "postgresql://user:secret@/db?host={}"}, 2, "ARCGUARD_BROKER_URL: Not set"),
        ("migrate", {"DATABASE_URL": "postgresql://user:secret@/db?host={}"}, 1, "Cannot reach the database"),
        ("migrate", {"DATABASE_URL": "postgresql://user:a@secret@/db?host={}"}, 2, "write @ as %40"),
        ("worker", {"BROKER_URL": "redis://:secret/1@localhost"}, 2, "/ as %2F"),
        ("serve", {"MAX_SATELLITES": "many"}, 2, "ARCGUARD_MAX_SATELLITES"),
        ("serve", {"PATH_PREFIX": "https://tools.example/arcguard"}, 2, "ARCGUARD_PATH_PREFIX: must be a path"),
        ("serve", {"PATH_PREFIX": "/a/../b"}, 2, "ARCGUARD_PATH_PREFIX: must be a path"),
        ("serve", {"PATH_PREFIX": "/docs/arcguard"}, 2, "the service's own paths"),
        ("serve", {"CA_FILE": "{}/none.pem"}, 2, "ARCGUARD_CA_FILE: must name a readable file"),
    ],
)
def test_settings_that_cannot_work(cli, tmp_path, name, settings, status, words):
    refused = cli(name, env={f"ARCGUARD_{name}": value.format(tmp_path) for name, value in settings.items()})
    assert (refused.returncode, words in refused.stderr, "secret" in refused.stderr) == (status, True, False)
