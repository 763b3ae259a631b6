"""Each claim of a result's `why`, tested by making the change that it speaks of."""

import pytest

import arcguard
from tests.questions import ANGLE, POWER, base
from tests.scenarios import changed, in_line

QUICK = {"run.precision_db": 0.5}
LOW = {"altitude_km": 600, "inclination_deg": 50, "planes": 1, "satellites_per_plane": 1}


@pytest.fixture(scope="module")
def failing():
    return arcguard.run(base(QUICK | {POWER: -130}))


def test_the_back_off_complies_and_a_decibel_less_of_it_does_not(failing):
    why = failing["why"]
    assert f"With {why['back_off_db']:g} dB less power" in why["summary"]
    backed, short = (arcguard.run(base(QUICK | {POWER: -130 - why["back_off_db"] + db})) for db in (-0, 1))
    assert (backed["verdict"], short["verdict"]) == ("pass", "fail")
    assert "worst_site" in backed["verdict_reason"]


def test_the_headroom_can_be_used():
    why = arcguard.run(base(QUICK | {POWER: -150}))["why"]
    assert why["back_off_db"] == 0
    assert arcguard.run(base(QUICK | {POWER: -150 + why["headroom_db"]}))["verdict"] == "pass"


def test_without_the_side_lobes_that_are_blamed_the_excess_goes():
    rare = QUICK | {POWER: -136, "limits": [{"points": [[-176, 99.97]]}]}
    blamed = arcguard.run(base(rare))
    assert blamed["why"]["shares"]["far"] > 0.9
    assert "is side lobes of shells[0] (1100 km, 55°), crossing the dish's main beam" in blamed["why"]["summary"]
    pattern = [[0, 32], [2.1, 29], [4.2, 20], [5.4, 12], [5.41, -60], [180, -60]]
    clean = arcguard.run(base(rare | {"ngso.antenna": {"pattern": "table", "points": pattern}}))
    assert (blamed["verdict"], clean["verdict"], clean["why"]["shares"]["near"]) == ("fail", "pass", 1)


def test_the_shell_that_is_blamed_is_the_one_to_remove():
    """With fixed power, the one low satellite makes the peak, and the many high ones the median."""
    high = base()["ngso"]["constellation"]["shells"][0] | {"altitude_km": 3000}
    both = QUICK | {
        "ngso.constellation.shells": [high, LOW],
        "ngso.power": {"mode": "fixed", "transmit_dbw_hz": -80},
        "ngso.tracking.min_elevation_deg": 10,
        ANGLE: 0,
        "gso.satellite_longitude_deg": 0,
        "gso.earth_station.latitude_deg": 0,
        "run.max_cpu_s": 1,
    }
    peak, median = (arcguard.run(base(both | {"limits": [{"points": [point]}]})) for point in ([-140, 100], [-200, 50]))
    assert [x["share"] > 0.9 for x in peak["why"]["shares"]["shells"]] == [False, True]
    assert [x["share"] > 0.9 for x in median["why"]["shares"]["shells"]] == [True, False]
    assert (peak["why"]["shares"]["main_beam"], median["why"]["shares"]["side_lobes"]) == pytest.approx((1, 1), abs=0.1)
    assert (
        "beams of shells[1] (600 km, 50°) aimed at or near the victim, crossing the dish's main beam"
        in peak["why"]["summary"]
    )
    without = arcguard.run(base(both | {"ngso.constellation.shells": [high], "limits": [{"points": [[-140, 100]]}]}))
    assert (peak["verdict"], without["verdict"]) == ("fail", "pass")


@pytest.mark.parametrize("method", ["fast", "fine_step", "dual_step"])
def test_the_geometry_of_the_in_line_case(method):
    scenario = changed(in_line(), {"run.method": method, "limits": [{"points": [[-200, 100]]}]})
    why, altitude_km = arcguard.run(scenario)["why"], scenario["ngso"]["constellation"]["planes"][0]["altitude_km"]
    worst = why["worst_instant"]
    assert [worst[name] for name in ("time_s", "latitude_deg", "off_axis_deg", "off_beam_deg", "share")] == [
        0,
        0,
        0,
        0,
        1,
    ]
    assert (worst["elevation_deg"], worst["range_km"]) == (90, altitude_km)
    assert "This run needs at least" in why["summary"]


def test_the_worst_instant_lies_where_the_dish_points(failing):
    """From Madrid, 30° W is at azimuth 217.3° and elevation 36.0°."""
    worst = failing["why"]["worst_instant"]
    assert (worst["azimuth_deg"], worst["elevation_deg"]) == pytest.approx((217.3, 36.0), abs=0.2)


def test_with_no_signal_there_is_no_why():
    assert arcguard.run(base({"ngso.tracking.arc_avoidance": {"latitude_deg": 90}}))["why"] is None
