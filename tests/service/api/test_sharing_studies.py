"""The three sharing studies through the API, the broker and real workers."""

import pytest

import arcguard
from tests.sharing_scenarios import SHORT


@pytest.mark.parametrize("kind", SHORT)
def test_a_service_gives_the_local_result_and_its_files(service, kind):
    assert service.http.post("/v1/estimates", json=SHORT[kind]).json()["cpu_s"] > 0
    job = service.client.submit(SHORT[kind])
    service.client.wait(job["id"])
    assert service.client.result(job["id"]) == arcguard.run(SHORT[kind])
    assert service.client.file(job["id"], "cdf.png").startswith(b"\x89PNG")
