"""Pins a release: `python -m tests.released.pin CHECKOUT`, where CHECKOUT is clean and has had `make install`.

The release's own service makes every fixture. They are never edited afterwards.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import arcguard
from tests.released import pins, surface
from tests.released.jobs import HALF_FINISHED, MASK_XML, finished_scenarios
from tests.service import processes
from tests.service.processes import Service, command, frozen, until


def main(checkout):
    release = _output("git", "-C", checkout, "rev-parse", "--short=7", "HEAD").strip()
    if _output("git", "-C", checkout, "status", "--porcelain") or release in pins.RELEASES:
        sys.exit(f"{checkout} has uncommitted changes, or {release} is pinned already.")
    os.environ.pop("PYTHONPATH", None)  # it could put other code in the release's place
    processes.ARCGUARD[0] = python = str(checkout / ".venv" / "bin" / "python")
    with tempfile.TemporaryDirectory() as scratch, Service(Path(scratch, "data"), Path(scratch, "log")) as service:
        documents = {"surface": json.loads(_output(python, "-P", surface.__file__))}
        documents["openapi"] = service.http.get("/openapi.json").json()
        documents["stored"] = _fill(service)
        _queue_the_rest_and_back_up(service, backup := Path(scratch, "backup.zip"))
        (pins.FOLDER / release).mkdir()
        (pins.FOLDER / release / backup.name).write_bytes(backup.read_bytes())
    for name, document in documents.items():
        pins.pin(release, name, document)
    print(f"Pinned {release} in {pins.FOLDER / release}")


def _fill(service):
    """Returns what the service then answered, for a later release to answer again."""
    key, reader, revoked = (_new_key(service, *flags) for flags in ([], ["--read-only"], []))
    command("keys", "revoke", revoked, "--data-dir", service.data_dir, check=True)
    client, http = arcguard.Client(service.address, key), service.http_with(key)
    submissions = {
        "ngso": client.add_ngso_system(HALF_FINISHED["ngso"]),
        "gso": client.add_gso_network(HALF_FINISHED["gso"]),
        "mask": http.post("/v1/masks", content=MASK_XML).raise_for_status().json(),
    }
    examples = {
        each["name"]: http.get(each["links"]["self"]).json() for each in http.get("/v1/examples").json()["items"]
    }
    scenarios = finished_scenarios({kind: {"id": view["id"]} for kind, view in submissions.items()})
    if missing := {each["kind"] for each in examples.values()} - {each["kind"] for each in scenarios.values()}:
        sys.exit(f"tests/released/jobs.py has no job of kind {', '.join(missing)}.")
    jobs = {name: _finished(client, name, scenario) for name, scenario in scenarios.items()}
    half_finished = service.submit_held(HALF_FINISHED, client)
    service.release(half_finished, 1)
    until(lambda: service.sql("select 1 from parts where job_id = %s and status = 'done'", half_finished))
    return {
        "keys": {"full": key, "read_only": reader, "revoked": revoked},
        "webhook_secret": client.webhook_secret(),
        "submissions": submissions,
        "examples": examples,
        "jobs": jobs,
        "half_finished": half_finished,
        "audit": http.get("/v1/audit").json()["items"],
    }


def _new_key(service, *flags):
    made = command("keys", "create", "--organisation", "Ñandú", *flags, "--data-dir", service.data_dir, check=True)
    return made.stdout.strip()


def _finished(client, name, scenario):
    labels = {"reference": name, "tags": ["pinned", scenario["kind"]], "idempotency_key": name}
    job = client.wait(client.submit(scenario, **labels)["id"])
    tables = [file for file in job["links"] if file.endswith(".csv")]
    return {
        "request": {"scenario": scenario, **labels},
        "view": job,
        "scenario": pins.digest(client.scenario(job["id"])),
        "result": pins.digest(client.result(job["id"])),
        "tables": {file: pins.column_digests(client.file(job["id"], file)) for file in tables},
    }


def _queue_the_rest_and_back_up(service, file):
    with frozen(service.member("-m worker").children()[0]):
        service.sql("update parts set status = 'queued' where status = 'held'")
        command("backup", file, "--data-dir", service.data_dir, check=True)


def _output(*words):
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
