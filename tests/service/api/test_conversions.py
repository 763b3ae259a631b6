"""Files through the service and the commands."""

import json

import yaml

import arcguard
from tests.core.formats.filings import v10
from tests.scenarios import DATA, small
from tests.service.processes import command

TABLE = "Estación;Latitud;Longitud\nTorrejón;40°30'N;3,75 W\n".encode("cp1252")
STATIONS = {"layout": "list", "stations": [{"latitude_deg": 40.5, "longitude_deg": -3.75}]}


def test_a_file_is_the_body_or_a_form_upload(service):
    body = service.http.post("/v1/conversions?as=stations", content=TABLE).json()
    assert body == service.http.post("/v1/conversions?as=stations", files={"file": ("../a.csv", TABLE)}).json()
    assert (body["as"], body["value"], body["warnings"]) == ("stations", STATIONS, [])
    assert body["summary"][0].startswith("1 station")


def test_options_are_query_parameters(service):
    chosen = service.http.post("/v1/conversions?as=constellation&notice=7&configuration=1", content=v10())
    assert len(chosen.json()["value"]["planes"]) == 2


def test_a_bad_file_or_query_is_a_problem_document(service):
    for query, content, path in (
        ("as=stations", b"Lat,Lon\n95,0", 'row 2, "Lat"'),
        ("as=constellation", v10(), "configuration"),
        ("as=scenario", b"", ""),
        ("as=station", TABLE, "as"),
        ("", TABLE, "as"),
        ("as=mask&masks=masks.mdb", v10(), "masks"),
    ):
        response = service.http.post(f"/v1/conversions?{query}", content=content)
        assert (response.status_code, response.headers["content-type"]) == (422, "application/problem+json")
        assert response.json()["errors"][0]["path"] == path


def test_the_service_opens_no_path_but_submit_sends_the_content(service, tmp_path):
    (tmp_path / "stations.csv").write_bytes(TABLE)
    run = {"method": "fine_step", "step_s": 10, "duration_s": 600}
    scenario = small({"ngso.earth_stations": {"file": str(tmp_path / "stations.csv")}, "run": run})
    converted = service.http.post("/v1/conversions?as=scenario", content=yaml.safe_dump(scenario)).json()
    assert converted["value"] == scenario
    assert "never opens" in converted["warnings"][0]
    assert service.http.post("/v1/jobs", json=scenario).status_code == 422
    (tmp_path / "scenario.yaml").write_text(yaml.safe_dump(scenario), "utf-16")
    job_id = command("submit", tmp_path / "scenario.yaml", "--url", service.address).stdout.strip()
    assert service.client.scenario(job_id)["ngso"]["earth_stations"]["stations"] == STATIONS["stations"]


def test_the_command_agrees_with_the_service(service, tmp_path):
    assert json.loads(command("schema").stdout) == service.http.get("/v1/schema").json()
    assert "/v1/conversions" in service.http.get("/openapi.json").json()["paths"]
    (tmp_path / "a.csv").write_bytes(TABLE)
    refused = command("convert", tmp_path / "a.csv", "--as", "antenna")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "row 1: No header names" in refused.stderr


def test_what_was_assumed_or_left_out_reaches_the_result(service, tmp_path):
    catalogue = (DATA / "field" / "06-one-eccentric.csv").read_bytes()
    query = "/v1/conversions?as=constellation&skip_unusable=true&min_altitude_km=300&max_altitude_km="
    assert service.http.post(f"{query}200", content=catalogue).json()["errors"][0]["path"] == "max_altitude_km"
    fleet = {"constellation": service.http.post(f"{query}2000", content=catalogue).json()["value"]}
    masks = (DATA / "field" / "07-masks-in-one-file.xml").read_text().replace('refbw_khz="40"', "")
    (tmp_path / "masks.xml").write_text(masks)
    stored = service.client.add_mask(tmp_path / "masks.xml", mask_id=2)
    scenario = small(
        {"kind": "mask_epfd", "ngso": fleet, "frequency_ghz": 19.8, "run": {"step_s": 60, "duration_s": 86400}}
    )
    result = service.client.run(scenario | {"mask": {"id": stored["id"]}})
    assert result["left_out"][0]["satellites"] == ["row 6, DEMO-4, number 80004"]
    assert [warning[:31] for warning in result["warnings"][:2]] == [
        "ngso.constellation: Left out 1 ",
        "mask: The mask has no refbw_khz",
    ]
    assert result == arcguard.run(scenario | {"mask": {"xml": masks}})
