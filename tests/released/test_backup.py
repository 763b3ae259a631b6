"""What a release stored opens whole: its backup, restored on real servers and read through the API."""

import io
import json
import zipfile
from dataclasses import dataclass
from xml.etree import ElementTree

import httpx
import pytest

import arcguard
from tests.released.pins import FOLDER, RELEASES, column_digests, digest, pinned
from tests.service.processes import Service, command

JOBS = [(release, name) for release in RELEASES for name in pinned(release, "stored")["jobs"]]
_IS_WHOLE = {
    "csv": column_digests,
    "geojson": lambda data: json.loads(data)["features"],
    "html": lambda data: b"</html>" in data,
    "png": lambda data: data.startswith(b"\x89PNG") and data[-8:-4] == b"IEND",
    "svg": lambda data: len(ElementTree.fromstring(data)),
    "xml": lambda data: len(ElementTree.fromstring(data)),
}


@dataclass
class Restored:
    service: Service
    stored: dict
    client: arcguard.Client
    http: httpx.Client


@pytest.fixture(scope="module")
def restored(request, tmp_path_factory):
    home, stored = tmp_path_factory.mktemp("restored"), pinned(request.param, "stored")
    done = command("restore", FOLDER / request.param / "backup.zip", "--data-dir", home / "data")
    assert done.returncode == 0, done.stderr
    with Service(home / "data", home / "log", workers=1) as service:
        key = stored["keys"]["full"]
        yield Restored(service, stored, arcguard.Client(service.address, key), service.http_with(key))


each_release = pytest.mark.parametrize("restored", RELEASES, indirect=True)


def kept(old, new):
    """The new document, less the fields that have been added since the old one."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {name: kept(old[name], value) for name, value in new.items() if name in old}
    return new


@pytest.mark.parametrize(("restored", "name"), JOBS, indirect=["restored"], scope="module")
def test_a_finished_job_gives_the_same_result_and_every_file(restored, name):
    """The result lacks whatever has been added since, and each file is drawn from it by today's code."""
    client, was = restored.client, restored.stored["jobs"][name]
    job_id = was["view"]["id"]
    job = client.job(job_id)
    assert kept(was["view"], job) == was["view"]
    assert (digest(client.scenario(job_id)), digest(client.result(job_id))) == (was["scenario"], was["result"])
    answer = restored.http.get(job["links"]["bundle.zip"])  # it holds the others, and draws each picture only once
    assert answer.is_success, restored.service.logged(level="error")[-1]["traceback"]
    with zipfile.ZipFile(io.BytesIO(answer.content)) as bundle:
        assert digest(json.loads(bundle.read("result.json"))) == was["result"]
        for file in (file for file in job["links"] if "." in file and file != "bundle.zip"):
            assert _IS_WHOLE.get(file.rpartition(".")[2], len)(bundle.read(file)), file
    for file, columns in was["tables"].items():
        assert kept(columns, column_digests(client.file(job_id, file))) == columns, file


@each_release
def test_keys_submissions_and_the_audit_record_are_kept(restored):
    stored, http = restored.stored, restored.http
    statuses = {
        sort: [restored.service.http_with(key).get(path).status_code for path in ("/v1/jobs", "/v1/webhook-secret")]
        for sort, key in stored["keys"].items()
    }
    assert statuses == {"full": [200, 200], "read_only": [200, 403], "revoked": [401, 401]}
    assert restored.client.webhook_secret() == stored["webhook_secret"]
    for view in stored["submissions"].values():
        assert kept(view, http.get(view["links"]["self"]).json()) == view
    entries = http.get("/v1/audit").json()["items"]
    assert [kept(*pair) for pair in zip(stored["audit"], entries, strict=True)] == stored["audit"]


@each_release
def test_what_was_accepted_still_is(restored):
    """Each request, with the stored submissions that it names; each scenario as it was filled in; and the examples."""
    client = restored.client
    for job in restored.stored["jobs"].values():
        assert client.submit(**job["request"])["id"] == job["view"]["id"]  # by its idempotency key
        for scenario in (job["request"]["scenario"], client.scenario(job["view"]["id"])):
            assert client.estimate(scenario)["kind"] == job["view"]["kind"]
    for name, scenario in restored.stored["examples"].items():
        assert client.estimate(scenario)["kind"] == arcguard.example(name)["kind"]


@each_release
def test_the_half_finished_job_ends_as_a_new_run_would(restored):
    job_id = restored.client.wait(restored.stored["half_finished"], timeout_s=200)["id"]
    assert restored.client.result(job_id) == arcguard.run(restored.client.scenario(job_id))
