"""The OpenAPI document is whole, and the service keeps to it whatever Schemathesis sends."""

import re

import jsonschema_rs
import pytest
import schemathesis
from hypothesis import Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
)

from core.studies.registry import STUDIES
from tests.service.masks import mask_xml
from tests.service.processes import TINY

CHECKS = [not_a_server_error, content_type_conformance, response_headers_conformance, response_schema_conformance]


@pytest.fixture(scope="module")
def document(service):
    return service.http.get("/openapi.json").json()


def operations(document):
    return [(path, method, operation) for path, item in document["paths"].items() for method, operation in item.items()]


def validator(document, schema):
    return jsonschema_rs.Draft202012Validator({**schema, "components": document["components"]})


def test_the_docs_page_needs_no_internet(service):
    assets = re.findall(r'(?:src|href)="([^"]+)"', service.http.get("/docs").text)
    assert assets
    assert all(asset.startswith("/") and service.http.get(asset).is_success for asset in assets)


def test_the_document_is_valid_and_every_route_is_described_and_typed(document):
    schemathesis.openapi.from_dict(document).validate()
    named = set(re.findall(r"#/components/schemas/([^']+)'", str(document)))
    assert {study.result_type.__name__ for study in STUDIES.values()} <= named <= set(document["components"]["schemas"])
    assert len({operation["operationId"] for _, _, operation in operations(document)}) == len(operations(document))
    for path, _, operation in operations(document):
        assert operation["description"], path
        assert ("security" in operation) == ("401" in operation["responses"]) == path.startswith("/v1/")
        for response in operation["responses"].values():
            assert response.get("content", {}).get("application/json", {"schema": True})["schema"], path


def test_the_examples_fit_their_schemas_and_so_does_a_stored_submissions_id(document):
    for path in ("/v1/jobs", "/v1/ngso-systems", "/v1/gso-networks"):
        body = document["paths"][path]["post"]["requestBody"]["content"]["application/json"]
        assert body["examples"]
        for example in body["examples"].values():
            validator(document, body["schema"]).validate(example["value"])
    scenario = validator(document, {"$ref": "#/components/schemas/EpfdScenario"})
    assert scenario.is_valid(TINY | {"gso": {"id": "6f1c1f0e-3c0b-4f43-9d0e-0d6f3c1b7a55"}})
    assert not scenario.is_valid(TINY | {"gso": {}})


def test_real_answers_fit_their_schemas(service, document):
    """Schemathesis cannot guess an id, so it would never see these."""
    schema, job = schemathesis.openapi.from_dict(document), service.client.wait(service.client.submit(TINY)["id"])
    known = {
        "/v1/jobs": job["id"],
        "/v1/ngso-systems": service.client.add_ngso_system(TINY["ngso"])["id"],
        "/v1/gso-networks": service.client.add_gso_network(TINY["gso"])["id"],
        "/v1/masks": service.http.post("/v1/masks", content=mask_xml()).json()["id"],
        "/v1/examples": "epfd",
    }
    for path, method, operation in operations(document):
        is_file = path.endswith(".json")  # of a kind that this job is not
        if method == "get" and "application/json" in operation["responses"]["200"]["content"] and not is_file:
            names = {name: known[path.partition("/{")[0]] for name in re.findall(r"{(\w+)}", path)}
            response = (
                schema[path][method].Case(path_parameters=names).call_and_validate(service.address, checks=CHECKS)
            )
            assert response.status_code == 200, path


@pytest.mark.parametrize("mode", [GenerationMode.POSITIVE, GenerationMode.NEGATIVE])
def test_schemathesis_finds_no_server_error_and_no_answer_outside_the_schema(service, document, mode):
    schema = schemathesis.openapi.from_dict(document)
    for path, method, operation in operations(document):
        takes_input = "requestBody" in operation or any(p["in"] != "path" for p in operation.get("parameters", []))
        if not takes_input and (mode == GenerationMode.NEGATIVE and "job_id" not in path):
            continue

        @settings(max_examples=8 if takes_input else 2, phases=[Phase.generate])
        @given(schema[path][method].as_strategy(generation_mode=mode))
        def check(case):
            response = case.call_and_validate(service.address, checks=CHECKS)
            assert str(response.status_code) in case.operation.definition.raw["responses"]
            if response.status_code == 202:
                service.client.delete(response.json()["id"])

        check()
