"""The routes, through a real API, broker, worker and database."""

import json
import re
import uuid

import pytest

import arcguard
from tests.scenarios import REMOVE, changed, small, small_map
from tests.service.processes import ENDLESS, MANY_PARTS, until


def assert_problem(response, status):
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json")
    assert response.json()["status"] == status
    assert response.json()["detail"]
    return response.json()


def test_a_job_from_post_to_files(service, undisturbed):
    response = service.http.post("/v1/jobs", json=MANY_PARTS)
    job = response.json()
    assert (response.status_code, response.headers["location"]) == (202, f"/v1/jobs/{job['id']}")
    assert (job["status"], job["progress"], job["kind"], job["verdict"]) == ("queued", 0, "epfd", None)

    seen = []
    done = service.client.wait(job["id"], on_update=seen.append)
    progress = [state["progress"] for state in seen]
    assert progress == sorted(progress)
    assert any(0 < state["progress"] < 1 and state["eta_s"] is not None for state in seen)
    assert (done["progress"], done["verdict"], done["error"]) == (1, undisturbed["verdict"], None)
    assert done["created_at"] <= done["started_at"] <= done["finished_at"]
    assert service.http.get(job["links"]["result"]).json() == undisturbed
    assert service.sql("select count(distinct worker), count(partial) from parts where job_id = %s", job["id"]) == [
        (2, 0)
    ]

    scenario = service.http.get(job["links"]["scenario"]).json()
    assert (scenario["run"]["method"], scenario["ngso"]["tracking"]["diversity"]) == ("fast", 1)
    for name, media_type, start in (
        ("csv", "text/csv", b"epfd_db,"),
        ("svg", "image/svg+xml", b"<?xml"),
        ("png", "image/png", b"\x89PNG"),
    ):
        file = service.http.get(job["links"][f"cdf.{name}"])
        assert (file.headers["content-type"].split(";")[0], file.content[: len(start)]) == (media_type, start)

    assert_problem(service.http.post(job["links"]["cancel"]), 409)
    assert service.http.delete(job["links"]["self"]).status_code == 204
    assert_problem(service.http.get(job["links"]["result"]), 404)


def test_a_job_in_several_rounds_gives_what_a_local_run_gives(service):
    cells = {"layout": "hexagonal", "cell_radius_km": 700, "rings": "auto", "reuse": 7}
    scenario = small(
        {"ngso.earth_stations": cells, "run": {"max_duration_s": 345_600}, "limits": [{"points": [[-100, 99]]}]}
    )
    scenario["limits"] = [{"points": [[arcguard.run(scenario)["percentiles"][3]["epfd_db"], 99]]}]
    job_id = service.client.wait(service.client.submit(scenario)["id"])["id"]
    assert service.client.result(job_id) == arcguard.run(scenario)
    assert service.sql("select count(*) from parts where job_id = %s and spec is null", job_id)[0][0] >= 3


def test_an_estimate_queues_nothing_and_describes_the_run(service, undisturbed):
    before = service.sql("select count(*) from jobs")
    estimate = service.client.estimate(MANY_PARTS)
    assert [estimate[name] for name in ("step_s", "duration_s", "samples", "workers")] == [
        0.5,
        10_368_000,
        20_736_000,
        2,
    ]
    assert (estimate["warnings"], estimate["max_run_time_s"]) == (
        undisturbed["warnings"],
        estimate["expected_run_time_s"],
    )
    longer = service.client.estimate(changed(MANY_PARTS, {"run.duration_s": 103_680_000}))
    assert longer["cpu_s"] == pytest.approx(10 * estimate["cpu_s"], rel=0.3)
    refused = assert_problem(service.http.post("/v1/estimates", json=small({"run.step_s": 0})), 422)
    assert refused["errors"][0]["path"] == "run.step_s"
    assert service.sql("select count(*) from jobs") == before


def test_a_map_through_the_service(service):
    job = service.client.wait(service.client.submit(small_map())["id"])
    assert service.client.result(job["id"]) == arcguard.run(small_map())
    assert service.http.get(job["links"]["sites.geojson"]).headers["content-type"] == "application/geo+json"
    assert service.client.file(job["id"], "map.png").startswith(b"\x89PNG")
    assert "no cdf.csv" in assert_problem(service.http.get(f"{job['links']['self']}/cdf.csv"), 404)["detail"]


def test_cancelling_frees_the_workers(service):
    job_id = service.client.submit(ENDLESS)["id"]
    until(lambda: len(service.workers_on(job_id)) == 2 and service.client.job(job_id)["progress"] > 0)
    assert "running" in assert_problem(service.http.get(f"/v1/jobs/{job_id}/result"), 409)["detail"]
    assert [service.client.cancel(job_id)["status"] for _ in range(2)] == ["cancelled"] * 2
    with pytest.raises(arcguard.JobError, match="cancelled"):
        service.client.wait(job_id)
    assert service.client.run(small(), timeout_s=60)["run"]["samples"] == 14_400


def test_deleting_a_running_job_frees_the_workers(service):
    job_id = service.client.submit(ENDLESS)["id"]
    until(lambda: len(service.workers_on(job_id)) == 2)
    service.client.delete(job_id)
    assert service.client.run(small(), timeout_s=60)["run"]["samples"] == 14_400


def test_stored_submissions_stand_in_for_their_objects(service):
    scenario = small()
    ngso, gso = service.client.add_ngso_system(scenario["ngso"]), service.client.add_gso_network(scenario["gso"])
    assert service.http.get(ngso["links"]["self"]).json() == ngso
    assert (gso["satellite_longitude_deg"], gso["service"]) == (13, "fss")
    assert [item["id"] for item in service.http.get("/v1/gso-networks").json()["items"]] == [gso["id"]]

    by_id = scenario | {"ngso": {"id": ngso["id"]}, "gso": {"id": gso["id"]}}
    job = service.client.submit(by_id)
    assert service.http.delete(ngso["links"]["self"]).status_code == 204
    assert service.client.result(service.client.wait(job["id"])["id"]) == arcguard.run(scenario)

    for given, path in (
        ({"id": ngso["id"]}, "ngso.id"),
        ({"id": gso["id"]}, "ngso.id"),
        ({"id": 7}, "ngso.id"),
        ({"id": "x", "name": "y"}, "ngso.name"),
    ):
        assert (
            assert_problem(service.http.post("/v1/jobs", json=by_id | {"ngso": given}), 422)["errors"][0]["path"]
            == path
        )
    assert_problem(service.http.get(f"/v1/ngso-systems/{gso['id']}"), 404)
    below = assert_problem(
        service.http.post("/v1/gso-networks", json=changed(scenario["gso"], {"satellite_longitude_deg": 150})), 422
    )
    assert below["errors"][0]["path"] == "satellite_longitude_deg"


def test_bad_input_is_refused_before_anything_is_queued(service):
    before = service.sql("select count(*) from jobs")
    body = json.dumps(
        small({"frequency_ghz": float("nan"), "ngso.tracking.min_elevation_deg": 95, "gso.name": "\ud800"})
    )
    errors = assert_problem(service.http.post("/v1/jobs", content=body), 422)["errors"]
    assert [(error["path"], error["value"], error["allowed"]) for error in errors] == [
        ("frequency_ghz", "NaN", "a number from 0.1 to 100000"),
        ("gso.name", "\\ud800", "text of up to 200 characters"),
        ("ngso.tracking.min_elevation_deg", 95, "a number from 0 to 89"),
    ]
    with pytest.raises(arcguard.InputError, match=r"run\.duration_s: The run is too large"):
        service.client.submit(small({"run.duration_s": 1e9, "run.step_s": 0.001}))
    assert "line 1" in assert_problem(service.http.post("/v1/jobs", content=b"{kind"), 422)["detail"]
    assert_problem(service.http.post("/v1/jobs", content=b" " * (2**24 + 1)), 413)
    assert_problem(service.http.post("/v1/jobs", content=iter([b" " * 2**20] * 17)), 413)
    assert service.sql("select count(*) from jobs") == before


def test_warnings_come_with_the_job_and_a_users_text_is_kept(service):
    name = "'); drop table jobs; -- <b>ñ 東京 %s"
    body = json.dumps(small({"name": name, "ngso.power.transmit_dbw_hz": -20}), ensure_ascii=False).encode("utf-16")
    job = service.http.post("/v1/jobs", content=body).json()
    assert job["warnings"][0].startswith("ngso.power: ")
    assert (
        service.client.result(service.client.wait(job["id"])["id"])["name"]
        == service.client.job(job["id"])["name"]
        == name
    )


def test_lists_page_and_filter(service):
    ids = [service.client.submit(small({"frequency_ghz": 15, "run.duration_s": 10}))["id"] for _ in range(5)]
    for job_id in ids:
        service.client.wait(job_id)
    found, query = [], {"verdict": "not_applicable", "status": "succeeded", "kind": "epfd", "limit": 2}
    while query.get("cursor", True):
        page = service.http.get("/v1/jobs", params=query).json()
        found.append([job["id"] for job in page["items"]])
        query["cursor"] = page["next_cursor"]
    assert found == [ids[:2:-1], ids[2:0:-1], ids[:1]]
    assert [job["id"] for job in service.client.jobs(verdict="not_applicable")] == ids[::-1]
    for bad in ({"status": "done"}, {"kind": "a\x00"}, {"limit": 0}, {"cursor": "x"}):
        assert assert_problem(service.http.get("/v1/jobs", params=bad), 422)["errors"][0]["path"] in bad


@pytest.mark.parametrize(
    "path", ["/v1/jobs/nonsense", f"/v1/jobs/{uuid.UUID(int=1)}/cdf.png", "/v1/examples/nope", "/v2"]
)
def test_unknown_things(service, path):
    assert_problem(service.http.get(path), 404)


def test_reference_data_and_operations(service):
    assert "22-4A1/3m/40kHz" in [row["id"] for row in service.http.get("/v1/limits").json()["items"]]
    for item in service.http.get("/v1/examples").json()["items"]:
        assert service.http.get(item["links"]["self"]).json() == arcguard.example(item["name"])
    assert service.http.get("/healthz").json() == service.http.get("/readyz").json() == {"status": "ok"}


def test_the_api_docs_are_whole_and_need_no_internet(service):
    assets = re.findall(r'(?:src|href)="([^"]+)"', service.http.get("/docs").text)
    assert assets
    assert all(asset.startswith("/") and service.http.get(asset).is_success for asset in assets)
    response = service.http.get("/openapi.json")
    schemas = response.json()["components"]["schemas"]
    assert (
        {"EpfdScenario", "EpfdResult"}
        <= set(re.findall(r'#/components/schemas/([^"]+)"', response.text))
        <= set(schemas)
    )


@pytest.mark.parametrize("headers", [{"Origin": "https://pages.example"}, {"Host": "rebound.example"}])
def test_a_web_page_cannot_drive_the_service(service, headers):
    assert_problem(service.http.post("/v1/jobs", json=small({"name": REMOVE}), headers=headers), 403)
    assert service.http.get("/v1/jobs", headers={"Origin": service.address}).is_success
