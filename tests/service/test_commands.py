"""The command line, as a user runs it."""

import json

import pytest

import arcguard
from tests.scenarios import small
from tests.service.processes import command

FILES = {"result.json", "scenario.json", "cdf.csv", "cdf.svg", "cdf.png", "sky.svg", "report.html", "bundle.zip"}


@pytest.fixture
def file(tmp_path):
    def write(changes=None):
        path = tmp_path / "scenario.json"
        path.write_text(json.dumps(small(changes)), "utf-8-sig")
        return path

    return write


def test_run_and_submit_give_the_same_output_and_files(service, file, tmp_path):
    path = file({"ngso.power.transmit_dbw_hz": -30})
    here = command("run", path, "--json", "--out", tmp_path / "here", "--workers", 1)
    there = command("submit", path, "--url", service.address, "--wait", "--json", "--out", tmp_path / "there")
    assert (here.returncode, there.returncode) == (0, 0)
    assert json.loads(here.stdout) == json.loads(there.stdout) == arcguard.run(path)
    assert "Warning: ngso.power" in here.stderr and "Warning: ngso.power" in there.stderr
    saved = [{file.name: file.read_bytes() for file in (tmp_path / name).iterdir()} for name in ("here", "there")]
    assert set(saved[0]) == FILES
    assert saved[0] == saved[1]


def test_submit_without_waiting_prints_the_id(service, file):
    job_id = command("submit", file(), env={"ARCGUARD_URL": service.address}).stdout.strip()
    assert service.client.wait(job_id)["name"] == "leo80-highest"


def test_the_verdict_is_printed_and_strict_gives_3(file):
    path = file({"name": "[bold]mine[/oops]"})
    plain, strict = command("run", path), command("run", "-", "--strict", input=path.read_text())
    assert (plain.returncode, strict.returncode) == (0, 3)
    assert all(words in plain.stdout for words in ("[bold]mine[/oops]", "22-4A1/3m/40kHz", "Verdict: INCONCLUSIVE"))
    assert command("run", file({"limits": [{"points": [[-150, 99]]}]}), "--strict").returncode == 0


def test_bad_input_gives_2(service, file, tmp_path):
    path = file({"gso.satellite_longitude_deg": 170})
    for arguments, words in (
        (("run", path), "gso.satellite_longitude_deg: The GSO satellite is below"),
        (("submit", path, "--url", service.address), "Allowed: within 78.6°"),
        (("submit", path, "--url", "nonsense"), "url: Not a service's address"),
        (("run", tmp_path / "absent.json"), "Cannot read"),
        (("example", "starlink"), 'did you mean "starlink-like"'),
    ):
        refused = command(*arguments)
        assert (refused.returncode, refused.stdout) == (2, "")
        assert words in refused.stderr
    assert "--out" in command("run", file(), "--out", path / "under a file").stderr


def test_a_wrong_address_gives_1(service, file):
    wrong = command("submit", file(), "--url", f"{service.address}/elsewhere")
    assert (wrong.returncode, "answered 404" in wrong.stderr, "Traceback" in wrong.stderr) == (1, True, False)


def test_examples_are_listed_and_printed():
    names = [line.split()[0] for line in command("example").stdout.splitlines()]
    assert {"epfd", "oneweb-like", "skybridge-like", "starlink-like"} <= set(names)
    assert json.loads(command("example", "epfd").stdout) == arcguard.example("epfd")


def test_the_demo(tmp_path):
    demo = command("demo", cwd=tmp_path)
    assert demo.returncode == 0, demo.stderr
    assert all(words in demo.stdout for words in ("Satellites: 4408", "Verdict: FAIL, worst margin"))
    assert "100%" in demo.stderr
    assert {file.name for file in (tmp_path / "out" / "demo").iterdir()} == FILES
