"""Keys, organisations and the audit record, and the service before it has any key."""

import hashlib
import json
import re
import uuid
from types import SimpleNamespace

import pytest

import arcguard
from api.common.listener import listen
from tests.service.masks import mask_xml
from tests.service.processes import TINY, assert_problem

FOREIGN = (
    {"Origin": "https://pages.example"},
    {"Origin": "null"},
    {"Host": "rebound.example"},
    {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"},
    {"X-Forwarded-For": "192.0.2.7"},
    {"X-Forwarded-For": "127.0.0.1"},
    {"X-Forwarded-Proto": "https"},
    {"X-Forwarded-Anything": ""},
    {"X-Real-IP": "127.0.0.1"},
    {"Forwarded": "for=127.0.0.1"},
    {"Via": "1.1 proxy"},
)
NO_SUCH_ID = uuid.UUID(int=1)
WITHOUT_A_KEY = {"/healthz", "/readyz", "/metrics"}
NOBODYS = ("/v1/examples/{name}",)
"""The routes with a parameter that names no organisation's data."""


@pytest.fixture(scope="module")
def routes(service):
    """Every route of the OpenAPI document, so that a new one is walked too."""
    paths = service.http.get("/openapi.json").json()["paths"]
    return [(method.upper(), path) for path, operations in paths.items() for method in operations]


def filled(path, value=NO_SUCH_ID):
    return re.sub(r"{\w+}", str(value), path)


class TestWithNoKey:
    @pytest.mark.parametrize("headers", FOREIGN)
    def test_no_web_page_proxy_or_other_machine_can_drive_it(self, service, routes, headers):
        for method, path in [*routes, ("GET", "/docs"), ("GET", "/openapi.json"), ("GET", "/")]:
            assert_problem(service.http.request(method, filled(path), headers=headers), 403)

    def test_its_own_pages_and_links_to_it_are_answered(self, service):
        assert service.http.get("/v1/jobs", headers={"Origin": service.address}).is_success
        assert service.http.get(
            "/docs", headers={"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
        ).is_success

    def test_it_says_at_the_start_that_it_must_not_be_proxied(self, service):
        assert re.search("Do not put a proxy in front of it.*ARCGUARD_REQUIRE_KEY", service.log.read_text())

    def test_it_refuses_to_listen_elsewhere(self, service, cli):
        env = {"ARCGUARD_DATABASE_URL": service.database_url, "ARCGUARD_BROKER_URL": "redis+socket:///unused"}
        refused = cli("api", "--host", "0.0.0.0", "--port", 0, env=env)
        assert (refused.returncode, "arcguard keys create" in refused.stderr) == (2, True)
        listen("0.0.0.0", 0, keyed=True).close()


@pytest.fixture(scope="class")
def world(service):
    """What was made before any key, and what one organisation has made since."""
    early = service.client.add_gso_network(TINY["gso"])
    key = service.new_key("Owner")
    owner = service.http_with(key)
    made = {
        "/v1/jobs": owner.post("/v1/jobs?tag=secret", json=TINY, headers={"Idempotency-Key": "same"}),
        "/v1/ngso-systems": owner.post("/v1/ngso-systems", json=TINY["ngso"]),
        "/v1/gso-networks": owner.post("/v1/gso-networks", json=TINY["gso"]),
        "/v1/masks": owner.post("/v1/masks", content=mask_xml()),
    }
    ids = {path: response.json()["id"] for path, response in made.items()}
    arcguard.Client(service.address, key).wait(ids["/v1/jobs"], timeout_s=200)
    return SimpleNamespace(
        early=early, key=key, owner=owner, ids=ids, other=service.http_with(service.new_key("Rival"))
    )


class TestWithKeys:
    def test_every_route_needs_a_valid_key(self, service, routes, world, cli):
        revoked = cli("keys", "create", "--organisation", "Owner", "--data-dir", service.data_dir).stdout.strip()
        assert service.http_with(revoked).get("/v1/jobs").json()["items"]
        assert cli("keys", "revoke", revoked.split("_")[1], "--data-dir", service.data_dir).returncode == 0
        assert {path for _, path in routes if not path.startswith("/v1/")} == WITHOUT_A_KEY
        for http in map(service.http_with, (None, revoked, world.key[:-1] + "x")):
            for method, path in [*routes, ("GET", "/v1/unknown")]:
                response = http.request(method, filled(path))
                if path not in WITHOUT_A_KEY:
                    assert_problem(response, 401)
                    assert response.headers["www-authenticate"] == "Bearer"
        assert world.owner.get("/v1/jobs", headers={"Host": "arcguard.example"}).is_success
        assert service.http.get("/readyz", headers={"Host": "arcguard.example"}).is_success

    def test_no_route_shows_or_changes_what_another_organisation_has(self, routes, world):
        for method, path in routes:
            if "{" in path and path not in NOBODYS:
                collection = path.partition("/{")[0]
                theirs = world.other.request(method, filled(path, world.ids[collection]))
                assert assert_problem(theirs, 404) == world.other.request(method, filled(path)).json()
            elif method == "GET":
                text = world.other.get(filled(path, "epfd")).text
                assert not any(word in text for word in (*world.ids.values(), "Owner", world.early["id"])), path
        for collection, stored_id in world.ids.items():
            assert world.owner.get(f"{collection}/{stored_id}").is_success
            assert [item["id"] for item in world.owner.get(collection).json()["items"]] == [stored_id]

    def test_head_answers_as_get_does_and_has_no_body(self, service, routes, world):
        """A stray body would spoil the next answer, since they all come on one connection."""
        paths = [filled(path, world.ids.get(path.partition("/{")[0], "epfd")) for way, path in routes if way == "GET"]
        statuses = set()
        for path in (*paths, "/", "/console/main.js", "/docs", "/openapi.json", "/nothing"):
            for http in (world.owner, world.other, service.http):
                head, get = http.head(path), http.get(path)
                same = {"content-type", "content-disposition", "etag"} | (
                    {"content-length"} if path != "/metrics" else set()
                )
                assert (head.status_code, head.content) == (get.status_code, b""), path
                assert [head.headers.get(name) for name in same] == [get.headers.get(name) for name in same], path
                statuses.add(head.status_code)
        assert (statuses, world.owner.head("/v1/estimates").status_code) == ({200, 401, 404}, 405)
        assert 'method="HEAD",route="/readyz",status="200"' in service.http.get("/metrics").text

    def test_another_organisations_submissions_and_keys_cannot_be_used(self, world):
        for field, collection in (("ngso", "/v1/ngso-systems"), ("gso", "/v1/gso-networks"), ("mask", "/v1/masks")):
            for path in ("/v1/jobs", "/v1/estimates"):
                refused = world.other.post(path, json=TINY | {field: {"id": world.ids[collection]}})
                assert assert_problem(refused, 404)["errors"][0]["path"] == f"{field}.id"
        assert world.other.get("/v1/jobs?tag=secret").json()["items"] == []
        again = world.other.post("/v1/jobs?tag=secret", json=TINY, headers={"Idempotency-Key": "same"})
        assert again.json()["id"] != world.ids["/v1/jobs"]
        assert world.other.get("/v1/webhook-secret").json() != world.owner.get("/v1/webhook-secret").json()

    def test_a_read_only_key_changes_nothing(self, service, routes, world):
        reader = service.http_with(service.new_key("Owner", read_only=True))
        for method, path in routes:
            refused = reader.request(method, filled(path)).status_code == 403
            changes = method != "GET" and path not in ("/v1/estimates", "/v1/conversions")
            assert refused == (changes or path == "/v1/webhook-secret"), path
        assert reader.get(f"/v1/jobs/{world.ids['/v1/jobs']}/result").is_success
        assert reader.post("/v1/estimates", json=TINY | {"gso": {"id": world.ids["/v1/gso-networks"]}}).is_success

    def test_what_was_made_before_any_key_belongs_to_local(self, service, world):
        assert service.http_with(service.new_key("local")).get(world.early["links"]["self"]).json() == world.early

    def test_the_audit_record_says_who_did_what(self, service, world, cli):
        key = service.new_key("Audited")
        client, http, key_id = arcguard.Client(service.address, key), service.http_with(key), key.split("_")[1]
        job_id, gso = service.submit_held(TINY, client), client.add_gso_network(TINY["gso"])
        client.cancel(job_id), client.cancel(job_id), client.delete(job_id)
        http.delete(gso["links"]["self"], headers={"X-Request-ID": "mine-1"})
        entries = http.get("/v1/audit").json()["items"][::-1]
        assert [(e["action"], e["subject"], e["subject_id"], e["key_id"]) for e in entries] == [
            ("created", "key", key_id, None),
            ("submitted", "job", job_id, key_id),
            ("submitted", "gso", gso["id"], key_id),
            ("cancelled", "job", job_id, key_id),
            ("deleted", "job", job_id, key_id),
            ("deleted", "gso", gso["id"], key_id),
        ]
        assert (entries[1]["name"], entries[-1]["address"], entries[-1]["request_id"]) == (
            TINY["name"],
            "127.0.0.1",
            "mine-1",
        )
        printed = cli("audit", "--organisation", "Audited", "--data-dir", service.data_dir).stdout.splitlines()
        assert [json.loads(line)["action"] for line in printed] == [entry["action"] for entry in entries]

    def test_a_key_is_kept_only_as_its_hash_and_is_never_repeated(self, service, world, cli):
        secret = world.key.rpartition("_")[2]
        answers = [
            world.owner.get(f"/v1/jobs/{world.key}?key={world.key}"),
            service.http_with(world.key + "0").get("/v1/jobs"),
        ]
        listed = cli("keys", "list", "--data-dir", service.data_dir).stdout
        stored = str(service.sql("select * from api_keys") + service.sql("select * from audit"))
        assert hashlib.sha256(world.key.encode()).hexdigest() in stored
        assert re.search(rf"^{world.key.split('_')[1]} +full .* Owner$", listed, re.MULTILINE)
        assert all(secret not in text for text in (stored, listed, service.log.read_text(), *(a.text for a in answers)))

    def test_revoking_every_key_does_not_open_the_service(self, service, world, cli):
        for key in json.loads(cli("keys", "list", "--json", "--data-dir", service.data_dir).stdout):
            cli("keys", "revoke", key["id"], "--data-dir", service.data_dir)
        for http in (service.http, world.owner):
            assert_problem(http.get("/v1/jobs"), 401)
        assert cli("keys", "revoke", "unknown", "--data-dir", service.data_dir).returncode == 2
