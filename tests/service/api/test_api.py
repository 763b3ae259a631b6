"""The routes, through a real API, broker, worker and database."""

import json
import uuid

import pytest

import arcguard
from core.studies import job_files
from tests.scenarios import changed, small, small_map
from tests.service.processes import TINY, assert_problem

THREE_PARTS = small({"run.duration_s": 4 * 86_400})


def test_a_job_from_post_to_files(service):
    here = arcguard.run(THREE_PARTS)
    response = service.http.post("/v1/jobs", json=THREE_PARTS)
    job = response.json()
    assert (response.status_code, response.headers["location"]) == (202, f"/v1/jobs/{job['id']}")
    assert (job["status"], job["progress"], job["kind"], job["verdict"]) == ("queued", 0, "epfd", None)

    seen = []
    done = service.client.wait(job["id"], on_update=seen.append)
    progress = [state["progress"] for state in seen]
    assert progress == sorted(progress)
    assert (done["progress"], done["verdict"], done["error"]) == (1, here["verdict"], None)
    assert done["created_at"] <= done["started_at"] <= done["finished_at"]
    assert service.http.get(job["links"]["result"]).json() == here
    assert service.sql("select count(partial) from parts where job_id = %s", job["id"]) == [(0,)]

    scenario = service.http.get(job["links"]["scenario"]).json()
    assert (scenario["run"]["method"], scenario["ngso"]["tracking"]["diversity"]) == ("auto", 1)
    for name, media_type, start in (
        ("csv", "text/csv", b"epfd_db,"),
        ("svg", "image/svg+xml", b"<?xml"),
    ):
        file = service.http.get(job["links"][f"cdf.{name}"])
        assert (file.headers["content-type"].split(";")[0], file.content[: len(start)]) == (media_type, start)
        assert file.headers["content-disposition"].endswith(f'; filename="arcguard-{job["id"][:8]}-cdf.{name}"')
        assert (file.headers["x-content-type-options"], file.headers["cache-control"]) == ("nosniff", "no-store")
        assert file.headers["content-security-policy"].startswith("default-src 'none'; style-src 'unsafe-inline'; img")
    assert set(job["links"]) == {"self", "scenario", "cancel", "result", "answer", *job_files.names("epfd")}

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


def test_an_estimate_queues_nothing_and_describes_the_run(service):
    before = service.sql("select count(*) from jobs")
    estimate = service.client.estimate(small({"run.duration_s": 10_368_000, "ngso.power.transmit_dbw_hz": -20}))
    described = [estimate[name] for name in ("step_s", "duration_s", "samples", "workers")]
    assert described == [0.5, 10_368_000, 20_736_000, 2]
    assert estimate["warnings"][0].startswith("ngso.power: ")
    assert estimate["max_cpu_s"] - estimate["cpu_s"] == pytest.approx(1.25, abs=0.25)  # the check of a pass
    longer = service.client.estimate(small({"run.duration_s": 103_680_000}))
    assert longer["cpu_s"] == pytest.approx(10 * estimate["cpu_s"], rel=0.3)
    refused = assert_problem(service.http.post("/v1/estimates", json=small({"run.step_s": 0})), 422)
    assert refused["errors"][0]["path"] == "run.step_s"
    assert service.sql("select count(*) from jobs") == before


def test_a_map_through_the_service(service):
    job = service.client.wait(service.client.submit(small_map())["id"])
    assert service.client.result(job["id"]) == arcguard.run(small_map())
    assert service.http.get(job["links"]["sites.geojson"]).headers["content-type"] == "application/geo+json"
    assert "no cdf.csv" in assert_problem(service.http.get(f"{job['links']['self']}/cdf.csv"), 404)["detail"]


def test_stored_submissions_stand_in_for_their_objects(service):
    scenario = TINY
    ngso, gso = service.client.add_ngso_system(scenario["ngso"]), service.client.add_gso_network(scenario["gso"])
    assert service.http.get(ngso["links"]["self"]).json() == ngso
    assert (gso["satellite_longitude_deg"], gso["service"]) == (13, "fss")
    assert [item["id"] for item in service.http.get("/v1/gso-networks").json()["items"]] == [gso["id"]]

    by_id = scenario | {"ngso": {"id": ngso["id"]}, "gso": {"id": gso["id"]}}
    job = service.client.submit(by_id)
    assert service.http.delete(ngso["links"]["self"]).status_code == 204
    assert service.client.result(service.client.wait(job["id"])["id"]) == arcguard.run(scenario)

    for given, status, path in (
        ({"id": ngso["id"]}, 404, "ngso.id"),
        ({"id": gso["id"]}, 404, "ngso.id"),
        ({"id": 7}, 422, "ngso.id"),
        ({"id": "x", "name": "y"}, 422, "ngso.name"),
    ):
        assert (
            assert_problem(service.http.post("/v1/jobs", json=by_id | {"ngso": given}), status)["errors"][0]["path"]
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
    for stations, path in (({}, "layout"), ({"layout": "list", "stations": []}, "stations")):  # an optional choice
        refused = assert_problem(service.http.post("/v1/jobs", json=small({"ngso.earth_stations": stations})), 422)
        assert refused["errors"][0]["path"] == f"ngso.earth_stations.{path}"
    assert "line 1" in assert_problem(service.http.post("/v1/jobs", content=b"{kind"), 422)["detail"]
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
    for bad in ({"status": "done"}, {"kind": "a\x00"}, {"limit": 0}, {"cursor": "x"}, {"tags": "a"}, {"tag": "a\x00"}):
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
