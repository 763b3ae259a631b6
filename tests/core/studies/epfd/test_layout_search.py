"""`rings: "auto"` and `centre: "worst"`, against runs with the layout given."""

import math

import pytest

import arcguard
from tests.scenarios import small

CELLS = {"layout": "hexagonal", "cell_radius_km": 350, "rings": 3, "reuse": 3}


def run(cells, **more):
    return arcguard.run(small({"ngso.earth_stations": CELLS | cells, "run.duration_s": 2 * 86_400, **more}))


def levels_db(result):
    return [row["epfd_db"] for row in result["percentiles"][1:5]]


@pytest.fixture(scope="module")
def automatic():
    return run({"rings": "auto"})


def test_automatic_rings_give_the_statistics_of_far_more_rings(automatic):
    search, widest = automatic["ring_search"], run({"rings": 16})
    assert search["converged"]
    assert levels_db(automatic) == levels_db(run({"rings": search["rings"]}))
    assert levels_db(automatic) == pytest.approx(levels_db(widest), abs=0.3)
    assert automatic["worst_pass"]["epfd_db"] == pytest.approx(widest["worst_pass"]["epfd_db"], abs=0.3)


def test_each_round_is_reported(automatic):
    rounds = automatic["ring_search"]["rounds"]
    assert [(each["rings"], each["earth_stations"]) for each in rounds[:3]] == [(0, 1), (2, 7), (4, 19)]
    assert rounds[0]["rise_db"] is None
    assert rounds[-1]["rise_db"] < 0.2 < max(each["rise_db"] or 0 for each in rounds)


def test_rings_are_added_for_the_tail_after_the_median_has_settled():
    """Near cells may not use a satellite in the victim's beam, and far ones add little at other times."""
    cells = {"cell_radius_km": 100, "rings": "auto", "reuse": 7}
    beam = {"pattern": "table", "points": [[0, 40], [1, 37], [3, -10], [180, -10]]}
    search = run(cells, **{"ngso.antenna": beam, "ngso.tracking.arc_avoidance.angle_deg": 25})["ring_search"]
    first, chosen = search["rounds"][0], next(each for each in search["rounds"] if each["rings"] == search["rings"])
    assert search["rounds"][1]["percentiles"][0]["epfd_db"] - first["percentiles"][0]["epfd_db"] < 0.2
    assert search["rings"] > 6
    assert chosen["worst_pass_epfd_db"] > first["worst_pass_epfd_db"] + 3


def test_the_worst_centre_is_worse_than_the_victims_and_can_be_given_back():
    limits = {"limits": [{"points": [[-150, 100]]}]}
    worst, centred = run({"centre": "worst"}, **limits), run({}, **limits)
    search = worst["centre_search"]
    assert worst["worst_pass"]["epfd_db"] > centred["worst_pass"]["epfd_db"] + 3
    assert 0 < math.hypot(search["east_km"], search["north_km"]) < 3 * 350
    place = {name: search[name] for name in ("latitude_deg", "longitude_deg")}
    assert run({"centre": place}, **limits)["cdf"] == worst["cdf"]
    for latitude_deg, longitude_deg in ((42, 1), (38, -2), (40, 4), (44, -1), (36.5, 2)):
        other = run({"centre": {"latitude_deg": latitude_deg, "longitude_deg": longitude_deg}}, **limits)
        assert other["worst_pass"]["epfd_db"] <= worst["worst_pass"]["epfd_db"] + 0.5
