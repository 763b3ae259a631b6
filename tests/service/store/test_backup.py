"""`arcguard backup` and `restore`."""

import zipfile

import arcguard
from store.tables import Table
from tests.scenarios import changed
from tests.service.masks import mask_xml
from tests.service.processes import TINY, until

KEPT = sorted(set(Table.metadata.tables) - {"releases", "workers", "files"})


def contents(service):
    return {table: sorted(service.sql(f"select row::text from {table} row")) for table in KEPT}


def test_a_round_trip_keeps_every_row_and_unfinished_jobs_resume(service, cli, tmp_path):
    key, file, where = service.new_key("Ñandú \\N"), tmp_path / "backup.zip", ("--data-dir", service.data_dir)
    client, scenario = arcguard.Client(service.address, key), changed(TINY, {"name": 'a \\. "b" 東京'})
    result = client.result(client.wait(client.submit(scenario, tags=["a,b", "NULL"])["id"], timeout_s=200)["id"])
    service.http_with(key).post("/v1/masks", content=mask_xml())
    half_done = service.submit_held(scenario, client)
    service.release(half_done, 1)
    until(lambda: service.sql("select 1 from parts where job_id = %s and status = 'done'", half_done))
    before = contents(service)
    assert all(before.values())

    saved = cli("backup", file, *where)
    assert (saved.returncode, "Jobs: 2. Submissions: 1. Keys: 1." in saved.stderr) == (0, True)
    assert (file.stat().st_mode & 0o777, [path.name for path in tmp_path.iterdir()]) == (0o600, ["backup.zip"])
    assert cli("backup", file, *where).returncode == 2
    occupied = cli("restore", file, *where)
    assert (occupied.returncode, "already holds data" in occupied.stderr, contents(service)) == (1, True, before)

    service.empty()
    with zipfile.ZipFile(file) as whole, zipfile.ZipFile(tmp_path / "short.zip", "w") as short:
        for name in whole.namelist():
            short.writestr(name, b"" if name == "results" else whole.read(name))
    (tmp_path / "cut.zip").write_bytes(file.read_bytes()[:-100])
    for damaged in ("short.zip", "cut.zip"):
        assert cli("restore", tmp_path / damaged, *where).returncode == 2
    assert not any(contents(service).values())

    assert cli("restore", file, *where).returncode == 0
    assert contents(service) == before
    service.release(half_done)
    assert client.result(client.wait(half_done, timeout_s=90)["id"]) == result

    elsewhere = ("--data-dir", tmp_path / "new")
    assert cli("keys", "list", *elsewhere).returncode == 2
    assert cli("restore", file, *elsewhere).returncode == 0
    assert cli("keys", "list", *elsewhere).stdout == cli("keys", "list", *where).stdout != ""
