"""The kinds that put a question, through the service."""

import pytest

import arcguard
from api.common.admission import checked_scenario
from store.settings import Policy
from tests.questions import ANGLE, DISH, POWER, base, solve, sweep, worst_site
from tests.scenarios import changed
from tests.service.api.test_api import assert_problem

QUICK = {"run.precision_db": 1, "run.max_cpu_s": 0.2}


def test_a_sweep_of_a_stored_system_gives_the_bytes_of_a_local_run(service):
    scenario = sweep({ANGLE: [4, 12.0], DISH: [1.2, 3]}, QUICK)
    stored = service.http.post("/v1/ngso-systems", json=base()["ngso"]).json()["id"]
    job = service.client.wait(service.client.submit(changed(scenario, {"base.ngso": {"id": stored}}))["id"])
    assert service.client.result(job["id"]) == arcguard.run(scenario, workers=1)
    assert service.http.get(job["links"]["cases.csv"]).text.count("\n") == 5


def test_a_solve_takes_several_rounds(service):
    scenario = solve(ANGLE, 4, 20, 4, QUICK | {POWER: -132})
    job = service.client.wait(service.client.submit(scenario)["id"])
    result = service.client.result(job["id"])
    assert result == arcguard.run(scenario, workers=1)
    assert service.http.get(job["links"]["solved.json"]).json() == result["scenario"]


def test_the_estimate_and_the_operators_limits_count_the_whole_job(service):
    one, many = (service.client.estimate(sweep({ANGLE: list(range(count))}))["cpu_s"] for count in (1, 20))
    assert many > 15 * one
    search = worst_site(-90, 90)
    nested = changed(solve(ANGLE, 0, 20, 1), {"base": search})
    assert service.client.estimate(nested)["cpu_s"] > 5 * service.client.estimate(search)["cpu_s"]
    for field, policy in (
        ("ngso.constellation.shells[0].planes", Policy(max_satellites=1000)),
        ("ngso.earth_stations.rings", Policy(max_stations=100)),
    ):
        with pytest.raises(arcguard.InputError, match=r"^base\.ngso\..*for this service"):
            checked_scenario(
                changed(sweep({field: [6, 70, 7]}), {"base.ngso.earth_stations.cell_radius_km": 20}), policy
            )
    assert "up to 1000" in assert_problem(service.http.post("/v1/jobs", json=sweep({ANGLE: [1] * 1001})), 422)["detail"]
