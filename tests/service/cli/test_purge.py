"""`arcguard purge`, beside a running service."""

import json

import pytest

import arcguard
from tests.service.masks import mask_xml
from tests.service.processes import ARITHMETIC


@pytest.fixture
def purge(service, cli):
    yield lambda *arguments: cli("purge", *arguments, "--data-dir", service.data_dir)
    service.empty()


def test_only_what_passes_every_filter_goes_and_each_is_audited(service, purge, cli):
    keys = {name: service.new_key(name) for name in "AB"}
    for name, key in keys.items():
        client = arcguard.Client(service.address, key)
        for what in ("old", "new"):
            client.run(ARITHMETIC | {"name": f"{name} {what}"})
        client.cancel(service.submit_held(ARITHMETIC | {"name": f"{name} cancelled"}, client))
        service.submit_held(ARITHMETIC | {"name": f"{name} waiting"}, client)
        service.http_with(key).post("/v1/masks", content=mask_xml())
    service.sql("update jobs set created_at = now() - interval '400 days'")
    service.sql("update jobs set finished_at = now() - interval '91 days' where name like '% old'")

    def names(*arguments):
        done = purge(*arguments, "--json")
        assert done.returncode == 0, done.stderr
        return [row["name"] if row["subject"] == "job" else row["subject"] for row in json.loads(done.stdout)]

    for arguments, expected in (
        (("--older-than", "90d"), ["A old", "B old"]),
        (("--older-than", "13.1w"), []),
        (("--older-than", "1y", "--status", "queued"), ["A waiting", "B waiting"]),
        (("--status", "cancelled", "--status", "failed"), ["A cancelled", "B cancelled"]),
        (("--organisation", "B", "--submissions"), ["B old", "B new", "B cancelled", "mask"]),
    ):
        assert names(*arguments, "--dry-run") == expected
    assert service.sql("select count(*) from jobs") == [(8,)]

    done = purge("--older-than", "90", "--organisation", "A", "--submissions")
    assert (done.stdout.endswith("  A  A old\n"), "Deleted. Jobs: 1. Submissions: 0." in done.stderr) == (True, True)
    assert names("--organisation", "B", "--submissions", "--status", "queued") == ["B waiting", "mask"]
    left = {"A new", "A cancelled", "A waiting", "B old", "B new", "B cancelled"}
    assert {name for (name,) in service.sql("select name from jobs")} == left
    assert service.sql("select (select count(*) from results), organisation from submissions") == [(3, "A")]
    entries = map(json.loads, cli("audit", "--data-dir", service.data_dir).stdout.splitlines())
    deleted = [(e["organisation"], e["subject"], e["key_id"]) for e in entries if e["action"] == "deleted"]
    assert deleted == [("A", "job", None), ("B", "job", None), ("B", "mask", None)]


def test_a_slip_deletes_nothing(service, purge):
    service.client.run(ARITHMETIC)
    for arguments in (
        (),
        ("--older-than", "6m"),
        ("--older-than", "-1d"),
        ("--older-than", ""),
        ("--organisation", ""),
        ("--organisation", "Local"),
        ("--status", "done"),
        ("--status", "succeeded", "--submissions"),
    ):
        assert purge(*arguments).returncode == 2, arguments
    assert [purge(*arguments).returncode for arguments in (("--compact",), ("--older-than", "99999y"))] == [0, 0]
    assert len(list(service.client.jobs())) == 1
