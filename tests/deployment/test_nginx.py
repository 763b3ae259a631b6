"""The service behind real nginx, with the settings and the configuration of docs/operations.md."""

import json
import re
import ssl

import httpx
import pytest

import arcguard
from tests.nginx import DOCUMENTED, DOCUMENTED_SETTINGS, nginx
from tests.service.masks import mask_xml
from tests.service.processes import ARITHMETIC, TINY, Running, Service, assert_problem, command

PREFIX = DOCUMENTED_SETTINGS["ARCGUARD_PATH_PREFIX"]
BARE = "server { listen 443; location / { proxy_pass http://127.0.0.1:8000; } }"
STRIPPING = DOCUMENTED.replace(":8000;", ":8000/;")


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proxied")
    with Service(folder / "data", folder / "log", workers=1, env=DOCUMENTED_SETTINGS) as running:
        yield running


def browser_like(address, folder, key=None):
    trust, headers = ssl.create_default_context(cafile=folder / "ca.pem"), {"Authorization": f"Bearer {key}"}
    return httpx.Client(base_url=address, verify=trust, trust_env=False, headers=key and headers, timeout=90)


def test_a_bare_proxy_pass_opens_nothing_when_a_key_is_required(service, tmp_path):
    service.empty()
    assert "none exists yet" in service.log.read_text()
    with nginx(tmp_path, service.address, BARE) as address, browser_like(address, tmp_path) as http:
        for path in ("/v1/jobs", f"{PREFIX}/v1/jobs", f"{PREFIX}/v1/webhook-secret", f"{PREFIX}/%761/limits"):
            assert_problem(http.get(path), 401)
        assert_problem(http.get(f"{PREFIX}{PREFIX}/v1/limits"), 404)
        assert_problem(http.post("/v1/jobs", json=ARITHMETIC), 401)
        assert http.head("/readyz").status_code == 200


def test_the_documented_proxy_opens_nothing_even_if_the_setting_is_forgotten(service, tmp_path):
    service.empty()
    env = {"ARCGUARD_DATABASE_URL": service.database_url, "ARCGUARD_PATH_PREFIX": PREFIX}
    env["ARCGUARD_BROKER_URL"] = f"redis+socket://{service.broker_socket}"
    with Running(tmp_path / "log", "api", "--port", 0, env=env) as api, nginx(tmp_path, api.url()) as address:
        assert arcguard.Client(api.url()).estimate(ARITHMETIC)["kind"] == ARITHMETIC["kind"]
        for path in ("/", "/v1/jobs"):
            assert "proxy" in assert_problem(browser_like(address, tmp_path).get(PREFIX + path), 403)["detail"]
        assert "Do not put a proxy" in api.log.read_text()


@pytest.mark.parametrize("server", [DOCUMENTED, STRIPPING], ids=["documented", "stripping the prefix"])
def test_routes_links_and_docs_work_under_the_prefix(service, tmp_path, server):
    with nginx(tmp_path, service.address, server) as address:
        http = browser_like(address, tmp_path, service.new_key("Ministry"))
        http.headers["X-Forwarded-For"] = "192.0.2.7"
        made = [
            http.post(f"{PREFIX}/v1/jobs", json=ARITHMETIC),
            http.post(f"{PREFIX}/v1/gso-networks", json=TINY["gso"]),
            http.post(f"{PREFIX}/v1/masks", content=mask_xml(padding=30_000)),  # above nginx's own limit of 1 MiB
        ]
        for answer in made:
            assert http.get(answer.headers["location"]).json()["id"] == answer.json()["id"]
        job = http.get(made[0].headers["location"], params={"wait": 90}).json()
        listed = [http.get(f"{PREFIX}/v1/{each}").json()["items"][0] for each in ("jobs", "masks", "examples")]
        links = {link for each in (job, *listed) for link in each["links"].values()} - {job["links"]["cancel"]}
        assert {link: http.head(link).status_code for link in links} == dict.fromkeys(links, 200)
        assert_problem(http.post(job["links"]["cancel"]), 409)
        assert http.get(job["links"]["result"]).headers["cache-control"] == "no-store"
        assert http.get(f"{PREFIX}/v1/audit").json()["items"][0]["address"] == "127.0.0.1"

        assets = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", http.get(f"{PREFIX}/docs").text)
        assert (len(assets), all(http.get(asset).is_success for asset in assets)) == (4, True)
        assert http.get(f"{PREFIX}/openapi.json").json()["servers"] == [{"url": PREFIX}]
        for path, target in ((PREFIX, f"{PREFIX}/"), (f"{PREFIX}/v1/jobs/", f"{PREFIX}/v1/jobs")):
            assert http.get(path, follow_redirects=True).raise_for_status().url == address + target
        assert (http.get(f"{PREFIX}/metrics").status_code, service.http.get("/metrics").status_code) == (403, 200)
        assert service.http.get(PREFIX).headers["location"] == f"{PREFIX}/"


def test_the_command_submits_and_saves_through_it(service, tmp_path):
    (tmp_path / "scenario.json").write_text(json.dumps(ARITHMETIC))
    with nginx(tmp_path, service.address) as address:
        env = {"ARCGUARD_URL": address + PREFIX, "ARCGUARD_API_KEY": service.new_key("Ministry")}
        with pytest.raises(arcguard.ServiceError, match="CERTIFICATE_VERIFY_FAILED"):
            arcguard.Client(address + PREFIX).require_ready()
        done = command(
            "submit", "scenario.json", "--out", "out", env=env | {"ARCGUARD_CA_FILE": "ca.pem"}, cwd=tmp_path
        )
    assert (done.returncode, f"Submitted {address}{PREFIX}/v1/jobs/" in done.stderr) == (0, True), done.stderr
    assert (tmp_path / "out" / "report.html").stat().st_size
