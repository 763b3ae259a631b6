"""Stored systems and an uploaded curve, added up by a real worker."""

from tests.scenarios import changed, for_life


def test_stored_systems_and_a_converted_curve(service):
    one = for_life({"gso.earth_station.antenna.diameter_m": 0.6})
    stored = service.http.post("/v1/ngso-systems", json=one["ngso"]).json()
    curve = service.http.post("/v1/conversions?as=distribution", content="epfd,share\n-175,0.9\n-165,0.1\n").json()
    systems = [{"name": name, "ngso": {"id": stored["id"]}} for name in "AB"]
    scenario = {name: one[name] for name in ("frequency_ghz", "gso")} | {"kind": "aggregate_epfd", "combine": "joint"}
    scenario |= {
        "systems": [*systems, {"name": "C", "distribution": curve.get("value", curve)}],
        "run": {"max_cpu_s": 0.1},
    }
    job = service.client.wait(service.client.submit(scenario)["id"])
    result = service.client.result(job["id"])
    assert (result["verdict"], [x["form"] for x in result["systems"]]) == ("fail", ["beams", "beams", "distribution"])
    assert b"share_of_excess" in service.client.file(job["id"], "systems.csv")
    huge = changed(
        one["ngso"], {"constellation.shells.0.planes": 5000, "constellation.shells.0.satellites_per_plane": 999}
    )
    refused = service.http.post("/v1/estimates", json=changed(scenario, {"systems.1.ngso": huge})).text
    assert "systems[1].ngso.constellation" in refused and "for this service" in refused
