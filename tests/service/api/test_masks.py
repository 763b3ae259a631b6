"""A mask made by one job, uploaded, and run by another."""

import yaml

from tests.scenarios import changed, small


def test_an_uploaded_operational_mask_gives_the_same_curve(service):
    scenario = small({"kind": "operational_mask", "mask.epfd_min_db": -200})
    job = service.client.wait(service.client.submit(scenario)["id"])
    made = service.client.result(job["id"])["from_mask"]
    stored = service.http.post("/v1/masks", content=service.client.file(job["id"], "mask.xml")).json()
    fleet = {"constellation": scenario["ngso"]["constellation"]}
    body = yaml.safe_dump(changed(scenario, {"kind": "mask_epfd", "ngso": fleet, "mask": {"id": stored["id"]}}))
    second = service.http.post("/v1/jobs", content=body, headers={"Content-Type": "application/yaml"}).json()
    again = service.client.result(service.client.wait(second["id"])["id"])
    assert made["max_epfd_db"] is not None
    assert (again["max_epfd_db"], again["cdf"]["percent_exceeded"]) == (
        made["max_epfd_db"],
        made["cdf"]["percent_exceeded"],
    )
