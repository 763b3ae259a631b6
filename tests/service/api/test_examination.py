"""An examination through the service, with its masks stored and named by id."""

import arcguard
from tests.core.formats.files import zipped
from tests.core.formats.filings import v10, v10_masks
from tests.examinations import QUICK, between, filing, pfd, uplink


def test_stored_masks_of_every_kind_give_the_result_of_their_xml(service):
    masks = [pfd(-170, planes=[1, 2]), uplink(beamwidth_deg=3), between({0: {0: -20}})]
    scenario = filing(masks, {"run": QUICK | {"diameters_m": [0.6], "tables": ["22-1A", "22-2", "22-3"]}})
    stored = [
        {"id": service.http.post("/v1/masks", content=mask["xml"]).json()["id"]}
        | {x: mask[x] for x in mask.keys() - {"xml"}}
        for mask in masks
    ]
    job = service.client.wait(service.client.submit(scenario | {"masks": stored})["id"])
    assert service.client.result(job["id"]) == arcguard.run(scenario)
    assert service.client.file(job["id"], "runs.xlsx").startswith(b"PK")


def test_an_srs_database_is_converted_and_estimated(service):
    both = zipped({"srs.mdb": v10(), "masks.mdb": v10_masks()})
    value = service.http.post("/v1/conversions?as=filing&configuration=1", content=both).json()["value"]
    estimate = service.client.estimate({"kind": "examination", "filing": value, "run": {"diameters_m": [0.6]}})
    assert any("Mask 5 (10.7 to 12.75 GHz)" in warning for warning in estimate["warnings"])
