"""What another system needs: safe retries, long polls, labels, masks, logs and metrics."""

import json
import logging
from concurrent.futures import ThreadPoolExecutor

import pytest
from prometheus_client.parser import text_string_to_metric_families

import arcguard
from store.logs import JsonFormatter
from tests.scenarios import changed
from tests.service.masks import mask_xml
from tests.service.processes import TINY, assert_problem, until


@pytest.mark.parametrize(
    ("path", "document"), [("/v1/jobs", TINY), ("/v1/ngso-systems", TINY["ngso"]), ("/v1/gso-networks", TINY["gso"])]
)
def test_a_post_with_an_idempotency_key_makes_one_thing_however_often_it_is_sent(service, path, document):
    def post(body):
        return service.http.post(path, content=body, headers={"Idempotency-Key": "order 66"})

    before = len(service.http.get(path).json()["items"])
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(post, [json.dumps(document), json.dumps(document, indent=1, sort_keys=True)] * 3))
    assert len({(answer.status_code, answer.headers["location"], answer.json()["id"]) for answer in answers}) == 1
    assert sorted("idempotent-replayed" in answer.headers for answer in answers) == [False] + [True] * 5
    assert len(service.http.get(path).json()["items"]) == before + 1
    other = post(json.dumps(document | {"name": "another"}))
    assert assert_problem(other, 422)["errors"][0]["path"] == "Idempotency-Key"


def test_a_replay_needs_the_same_labels_but_not_the_submissions_that_it_named(service):
    gso = service.client.add_gso_network(TINY["gso"])
    scenario = TINY | {"gso": {"id": gso["id"]}}
    job = service.client.submit(scenario, idempotency_key="once")
    service.http.delete(gso["links"]["self"])
    assert service.client.submit(scenario, idempotency_key="once")["id"] == job["id"]
    with pytest.raises(arcguard.InputError, match="Already used"):
        service.client.submit(scenario, idempotency_key="once", tags=["new"])


def test_long_polls_end_with_the_job_or_with_their_time_and_hold_up_nobody(service):
    path = f"/v1/jobs/{service.submit_held(TINY)}"
    timed_out = service.http.get(path, params={"wait": 0.3})
    assert (timed_out.json()["status"], timed_out.elapsed.total_seconds() >= 0.3) == ("queued", True)
    with ThreadPoolExecutor(50) as pool:  # more than the API has threads or connections
        polls = [pool.submit(service.http.get, path, params={"wait": 300}) for _ in range(50)]
        assert service.http.get(path, params={"wait": 0.5}).is_success
        assert not any(poll.done() for poll in polls)
        service.http.post(f"{path}/cancel")
        assert {poll.result().json()["status"] for poll in polls} == {"cancelled"}
    assert assert_problem(service.http.get(path, params={"wait": 301}), 422)["errors"][0]["allowed"].startswith(
        "up to 300"
    )
    with pytest.raises(TimeoutError, match="has not been cancelled"):
        service.client.wait(service.submit_held(TINY), timeout_s=0.1)


def test_references_and_tags_are_kept_and_filter_the_list(service):
    odd = 'ñ {a,"b"} %_\\ \'; --'
    both = service.submit_held(TINY, reference=odd, tags=["ku", odd, "ku"])
    one = service.submit_held(TINY, reference="case 2", tags=["ku"])
    assert [service.client.job(both)[name] for name in ("reference", "tags")] == [odd, ["ku", odd]]
    for filters, expected in (
        ({"tags": ["ku"]}, [one, both]),
        ({"tags": [odd, "ku"]}, [both]),
        ({"reference": odd}, [both]),
        ({"reference": "case"}, []),
        ({"tags": "ku", "reference": "case 2", "status": "queued"}, [one]),
    ):
        assert [job["id"] for job in service.client.jobs(**filters)] == expected
    first = service.http.get("/v1/jobs?tag=ku&limit=1").json()
    second = service.http.get("/v1/jobs", params={"tag": "ku", "cursor": first["next_cursor"]}).json()
    assert [job["id"] for job in first["items"] + second["items"]] == [one, both]
    for labels in ({"tag": ["x"] * 21}, {"reference": "x" * 201}, {"webhook": "x"}):
        assert (
            assert_problem(service.http.post("/v1/jobs", json=TINY, params=labels), 422)["errors"][0]["path"] in labels
        )


def test_a_mask_is_stored_from_a_body_or_a_form_and_stands_in_for_its_xml(service, tmp_path):
    (tmp_path / "mask.xml").write_bytes(mask_xml())
    raw = service.client.add_mask(tmp_path / "mask.xml")
    form = service.http.post("/v1/masks", files={"any name": ("../mask.xml", mask_xml())})
    assert form.status_code == 201
    for mask in (raw, form.json(), service.http.get(form.headers["location"]).json()):
        assert (mask["name"], mask["notice_id"], mask["low_frequency_mhz"], "packed_grid" in mask) == (
            "Test",
            7,
            10_700,
            False,
        )

    fleet = {"constellation": TINY["ngso"]["constellation"]}
    scenario = changed(TINY, {"kind": "mask_epfd", "ngso": fleet, "run": {"step_s": 1, "duration_s": 600}})
    by_id, whole = (
        service.submit_held(scenario | {"mask": mask}) for mask in ({"id": raw["id"]}, {"xml": mask_xml().decode()})
    )
    assert service.client.scenario(by_id) == service.client.scenario(whole)

    broken = service.http.post("/v1/masks", content=mask_xml().replace(b"-160", b"low"))
    assert assert_problem(broken, 422)["errors"][0]["path"] == "line 1"
    for body in (b"", b"--x\r\nContent-Disposition: form-data; name=a\r\n\r\nb\r\n--x--\r\n", b"no form"):
        assert_problem(
            service.http.post("/v1/masks", content=body, headers={"Content-Type": "multipart/form-data; boundary=x"}),
            422,
        )


def test_the_log_follows_a_job_from_its_request_to_its_result(service):
    response = service.http.post("/v1/jobs", json=TINY, headers={"X-Request-ID": "trace-7"})
    job_id = response.json()["id"]
    assert response.headers["x-request-id"] == "trace-7"
    until(lambda: service.logged(job_id=job_id, message="Result made"), 200)
    until(lambda: service.logged(request_id="trace-7", job_id=job_id, status=202, message="POST /v1/jobs"))
    until(lambda: service.logged(job_id=job_id, message="Part finished", part=1))
    made_up = service.http.get("/v1/jobs/%0A", headers={"X-Request-ID": '"quoted"'}).headers["x-request-id"]
    assert until(lambda: service.logged(request_id=made_up))[0]["message"] == "GET /v1/jobs/\n"


def test_the_log_hides_secrets_that_a_library_quotes():
    text = (
        f"redis://:hunter2@host postgresql://u:hunter2@h/d?password=hunter2 whsec_hunter2= arcguard_{'0' * 12}_hunter2"
    )
    line = json.loads(JsonFormatter().format(logging.makeLogRecord({"msg": text, "levelname": "ERROR"})))
    assert line["message"] == f"redis://:***@host postgresql://u:***@h/d?password=*** whsec_*** arcguard_{'0' * 12}_***"


def test_metrics_count_requests_by_route_and_jobs_by_status(service):
    def sample(name, **labels):
        families = text_string_to_metric_families(service.http.get("/metrics").text)
        return sum(s.value for family in families for s in family.samples if (s.name, s.labels) == (name, labels))

    cancels = {"method": "POST", "route": "/v1/jobs/{job_id}/cancel", "status": "200"}
    before = sample("arcguard_requests_total", **cancels), sample("arcguard_jobs", status="cancelled")
    service.client.cancel(service.submit_held(TINY))
    after = sample("arcguard_requests_total", **cancels), sample("arcguard_jobs", status="cancelled")
    assert after == (before[0] + 1, before[1] + 1)
    assert [sample(f"arcguard_{name}") for name in ("workers", "database_up", "broker_up")] == [2, 1, 1]
