"""The command line, as a user runs it."""

import io
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import arcguard
from core.studies import job_files
from tests.projects import python
from tests.scenarios import changed
from tests.service.processes import ENDLESS, TINY


@pytest.fixture
def file(tmp_path):
    def write(changes=None):
        path = tmp_path / "scenario.json"
        path.write_text(json.dumps(changed(TINY, changes)), "utf-8-sig")
        return path

    return write


def test_run_and_submit_give_the_same_output_and_files(cli, service, file, tmp_path):
    path = file({"ngso.power.transmit_dbw_hz": -30})
    here = cli("run", path, "--json", "--out", tmp_path / "here", "--workers", 1)
    there = cli("submit", path, "--url", service.address, "--wait", "--json", "--out", tmp_path / "there")
    assert (here.returncode, there.returncode) == (0, 0)
    assert json.loads(here.stdout) == json.loads(there.stdout) == arcguard.run(path)
    assert "Warning: ngso.power" in here.stderr and "Warning: ngso.power" in there.stderr
    saved = [{file.name: file.read_bytes() for file in (tmp_path / name).iterdir()} for name in ("here", "there")]
    assert set(saved[0]) == {"result.json", "scenario.json", *job_files.names("epfd")}
    assert saved[0] == saved[1]


def test_submit_without_waiting_prints_the_id(cli, service, file):
    labels = ("--reference", "case 1", "--tag", "a", "--tag", "b", "--idempotency-key", "once")
    first, again = (cli("submit", file(), *labels, env={"ARCGUARD_URL": service.address}).stdout for _ in range(2))
    job = service.client.wait(first.strip())
    assert (job["name"], job["reference"], job["tags"], again) == ("leo80-highest", "case 1", ["a", "b"], first)


def test_the_verdict_is_printed_and_strict_gives_3(cli, file, monkeypatch):
    path = file({"name": "[bold]mine[/oops]"})
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    plain, strict = cli("run", path), cli("run", "-", "--strict")
    assert (plain.returncode, strict.returncode) == (0, 3)
    assert all(words in plain.stdout for words in ("[bold]mine[/oops]", "22-4A1/3m/40kHz", "Verdict: INCONCLUSIVE"))
    assert cli("run", file({"limits": [{"points": [[-150, 99]]}]}), "--strict").returncode == 0


def test_the_answer_comes_before_the_detail(cli, file):
    printed = cli("run", file(), "--set", "ngso.power.transmit_dbw_hz=-60").stdout
    labels = ("Examined: ", "Verdict: FAIL", "Margin: -", "Decided by: ", "Why: ", "Next: ", "-60 --ask solve", "Run: ")
    assert [printed.index(each) for each in labels] == sorted(printed.index(each) for each in labels)


@pytest.mark.parametrize(
    ("change", "statuses"),
    [("limits=[{points: [[-150, 99]]}]", (0, 0)), ("limits=auto", (3, 3)), ("frequency_ghz=15", (0, 3))],
)
def test_require_pass_takes_nothing_but_a_pass(cli, file, change, statuses):
    found = [cli("run", file(), "--set", change, flag, "--json") for flag in ("--strict", "--require-pass")]
    assert tuple(each.returncode for each in found) == statuses


def test_check_estimates_and_runs_nothing(cli, service, file):
    before = list(service.client.jobs())
    here, there = (cli("check", file(), "--json", *more) for more in ((), ("--url", service.address)))
    assert json.loads(here.stdout).items() < json.loads(there.stdout).items()
    assert json.loads(here.stdout)["samples"] == 1200
    assert "A valid scenario of kind solve" in cli("check", file(), "--ask", "solve").stdout
    refused = cli("check", file(), "--set", "ngso.tracking.min_elevaton_deg=5")
    assert (refused.returncode, 'did you mean "min_elevation_deg"' in refused.stderr) == (2, True)
    assert list(service.client.jobs()) == before


def test_jobs_are_listed_followed_fetched_and_cancelled(cli, service, file, tmp_path):
    def command(*words):
        return cli(*words, env={"ARCGUARD_URL": service.address})

    done = command("submit", file(), "--tag", "mine", "--set", "name=Second try").stdout.strip()
    assert "Status: succeeded\nVerdict: inconclusive" in command("status", done, "--wait").stdout
    fetched = command("result", done, "--json", "--require-pass")
    assert (fetched.returncode, json.loads(fetched.stdout)) == (3, service.client.result(done))
    assert command("result", done).stdout.startswith("Second try\nExamined: ")

    endless = service.client.submit(ENDLESS, tags=["mine"])["id"]
    early = command("result", endless, "--out", tmp_path / "early")
    assert (early.returncode, "--wait" in early.stderr, (tmp_path / "early").exists()) == (1, True, False)
    assert "Status: cancelled" in command("cancel", endless).stdout
    rows = [line.split() for line in command("jobs", "--tag", "mine").stdout.splitlines()]
    assert [(row[0], row[3]) for row in rows] == [(endless, "cancelled"), (done, "inconclusive")]
    newest = command("jobs", "--limit", 1, "--json")
    assert ([job["id"] for job in json.loads(newest.stdout)], "--limit" in newest.stderr) == ([endless], True)
    for words, said in ((("result", endless), "was cancelled"), (("cancel", done), "409"), (("status", "x"), "404")):
        assert (command(*words).returncode, said in command(*words).stderr) == (1, True)


def test_help_loads_no_heavy_library(tmp_path):
    script = (
        "import atexit, sys; from arcguard.__main__ import main; atexit.register(lambda: print(*sys.modules)); main()"
    )
    words = python(tmp_path, "-c", script, "--help").stdout.split()
    assert {"check", "cancel", "purge"} <= set(words)
    assert not {"numpy", "pydantic", "httpx", "rich.console", "sqlalchemy"} & set(words)


def test_bash_completes_commands_options_and_examples():
    script = 'eval "$(_ARCGUARD_COMPLETE=source_bash arcguard)"'
    for line in ("arcguard ca", "arcguard run --req", "arcguard example star"):
        script += f"; COMP_WORDS=({line}); COMP_CWORD={line.count(' ')}; _arcguard_completion arcguard; echo $COMPREPLY"
    env = {"PATH": f"{Path(sys.executable).parent}:/usr/bin:/bin"}
    done = subprocess.run([shutil.which("bash"), "-c", script], env=env, capture_output=True, text=True, timeout=100)
    assert done.stdout.split() == ["cancel", "--require-pass", "starlink-like"]


def test_bad_input_gives_2(cli, service, file, tmp_path):
    path = file({"gso.satellite_longitude_deg": 170})
    for arguments, words in (
        (("run", path), "gso.satellite_longitude_deg: The GSO satellite is below"),
        (("submit", path, "--url", service.address), "Allowed: within 78.6°"),
        (("submit", path, "--url", "nonsense"), "url: Not a service's address"),
        (("run", tmp_path / "absent.json"), "Cannot read"),
        (("example", "starlink"), 'did you mean "starlink-like"'),
    ):
        refused = cli(*arguments)
        assert (refused.returncode, refused.stdout) == (2, "")
        assert words in refused.stderr
    assert "--out" in cli("run", file(), "--out", path / "under a file").stderr


def test_a_wrong_address_gives_1(cli, service, file):
    wrong = cli("submit", file(), "--url", f"{service.address}/elsewhere")
    assert (wrong.returncode, "answered 404" in wrong.stderr, "Traceback" in wrong.stderr) == (1, True, False)


def test_examples_are_listed_and_printed(cli):
    names = [line.split()[0] for line in cli("example").stdout.splitlines()]
    assert {"epfd", "oneweb-like", "skybridge-like", "starlink-like"} <= set(names)
    assert json.loads(cli("example", "epfd").stdout) == arcguard.example("epfd")


def test_submit_takes_a_key_from_the_environment(cli, service, file):
    env = {"ARCGUARD_URL": service.address, "ARCGUARD_API_KEY": service.new_key("Ministry") + "\n"}
    without = cli("submit", file(), "--url", service.address)
    assert (without.returncode, "401" in without.stderr, cli("submit", file(), env=env).returncode) == (1, True, 0)
    service.empty()
