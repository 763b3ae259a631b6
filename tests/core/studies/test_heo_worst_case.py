"""S.1560: Tables 1 and 2 of Annex 2, and the simulation against closed forms."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcguard
from core.models.inputs.errors import InputError
from core.physics.geometry import angle_deg, ground_point_km
from tests.scenarios import REMOVE, changed

ANNEX_2 = changed(arcguard.example("heo_worst_case"), {"simulation": REMOVE})
MOLNIYA = {
    "apogee_altitude_km": 39_750,
    "perigee_altitude_km": 617,
    "perigee_argument_deg": 270,
    "inclination_deg": 63.4,
    "node_longitude_deg": -90,
    "arguments_of_latitude_deg": [90],
}


def run(changes=None):
    return arcguard.run(changed(ANNEX_2, changes))


def simulated(changes=None, planes=(MOLNIYA,)):
    simulation = {
        "constellation": {"planes": list(planes), "precession": "none"},
        "earth_station": {"latitude_deg": 90, "longitude_deg": 0},
        "gso_longitude_deg": 0,
        "step_s": 20,
        "life_s": 86_400,
    }
    return arcguard.run(
        changed(ANNEX_2 | {"simulation": simulation}, {"simulation.earth_station.latitude_deg": 80} | (changes or {}))
    )


def test_table_1():
    down = run()["downlink"]
    printed = {
        "pfd_db": -165,
        "receive_gain_dbi": -8.0,
        "effective_aperture_dbm2": -41.5,
        "single_interference_dbw": -206.5,
        "single_interference_dbw_hz": -242.6,
        "count_increase_db": 4.8,
        "interference_dbw_hz": -237.8,
        "noise_dbw_hz": -209.6,
        "i0_n0_db": -28.2,
    }
    assert {name: down[name] for name in printed} == pytest.approx(printed, abs=0.052)  # -8.051 is printed as -8.0
    assert down["delta_t_over_t_percent"] == pytest.approx(0.1503, abs=5e-5)  # printed 0.152, from rounded rows
    assert [row["i0_n0_db"] for row in down["by_count"]] == pytest.approx([-28.2, -30.0, -33.0], abs=0.05)
    assert [row["delta_t_over_t_percent"] for row in down["by_count"]][1:] == pytest.approx([0.101, 0.051], abs=0.001)
    assert down["long_term"] == down["by_count"][1]
    assert down["at_separations"]["delta_t_over_t_percent"] == pytest.approx(0.11, abs=0.005)


def test_table_2():
    up = run()["uplink"]
    printed = {
        "transmit_gain_dbi": (-4.1, -4.1),
        "eirp_dbw": (-29.1, -25.9),
        "pfd_db": (-191.2, -188.0),
        "effective_aperture_dbm2": (2.5, 2.5),
        "single_interference_dbw": (-188.6, -185.4),
        "single_interference_dbw_hz": (-224.7, -221.5),
        "interference_dbw_hz": (-221.7, -218.5),
        "noise_dbw_hz": (-200.8, -200.8),
        "i0_n0_db": (-20.8, -17.6),
    }
    carried = ("pfd_db", "single_interference_dbw_hz", "interference_dbw_hz")  # the table adds up rounded figures
    for name, pair in printed.items():
        assert (up[name], up["rain"][name]) == pytest.approx(pair, abs=0.1 if name in carried else 0.05), name
    percents = [each["delta_t_over_t_percent"] for each in (up, up["rain"], up["long_term"], up["rain"]["long_term"])]
    assert percents == pytest.approx([0.8342, 1.7428, 0.4171, 0.8714], abs=1e-4)
    assert percents == pytest.approx([0.824, 1.721, 0.418, 0.873], rel=0.013)


def test_the_contracts_fields_are_enough():
    link = {"reference_bandwidth_khz": 4, "min_separation_deg": 40}
    down = link | {"frequency_ghz": 4, "pfd_db": -165, "satellites": 3, "noise_temperature_k": 80}
    result = arcguard.run({"kind": "heo_worst_case", "downlink": down})
    assert (result["verdict"], result["uplink"], result["warnings"]) == ("pass", None, [])
    assert result["worst_margin_db"] == pytest.approx(10 * math.log10(6 / 0.1503), abs=0.002)


@pytest.mark.parametrize(("threshold", "verdict", "words"), [(1.75, "pass", "within"), (1.74, "fail", "rain, over")])
def test_the_threshold_is_the_users(threshold, verdict, words):
    result = run({"threshold_percent": threshold})
    assert result["verdict"] == verdict
    assert words in result["verdict_reason"]


@settings(max_examples=15)
@given(st.floats(0.1, 15))
def test_the_inclination_allowance_is_the_widest_angle_seen_from_the_ground(inclination_deg):
    result = run({"gso_inclination_deg": inclination_deg})
    places_km = ground_point_km(np.linspace(-70, 70, 1401)[:, None], [0, 5, 40])
    nominal_km, moved_km = 42164.2 / 6378.145 * ground_point_km([0, inclination_deg], 0)
    widest_deg = angle_deg(nominal_km - places_km, moved_km - places_km).max()
    assert result["inclination_allowance_deg"] == pytest.approx(widest_deg, abs=0.001)
    assert result["downlink"]["receive_gain_dbi"] == pytest.approx(32 - 25 * math.log10(40 - widest_deg), abs=0.001)
    assert result["uplink"]["transmit_gain_dbi"] == pytest.approx(36 - 25 * math.log10(40 - widest_deg), abs=0.001)
    assert "assumes 40° or more" in result["warnings"][0]


def test_a_sum_of_systems_is_labelled_and_cannot_fail_by_itself():
    twin = {"downlink": {"pfd_db": -155, "reference_bandwidth_khz": 40, "min_separation_deg": 40, "satellites": 3}}
    result = run({"other_systems": [twin] * 3, "uplink": REMOVE, "threshold_percent": 0.5})
    total = result["all_systems"]
    assert total["downlink"]["delta_t_over_t_percent"] == pytest.approx(4 * 0.1503, rel=1e-3)
    assert "overestimate" in total["label"]
    assert result["verdict"] == "inconclusive"
    loud = changed(twin, {"downlink.pfd_db": -145})
    assert run({"other_systems": [loud], "uplink": REMOVE, "threshold_percent": 0.5})["verdict"] == "fail"


def test_simulated_separations_of_40_60_and_70_degrees_give_annex_2s_figure():
    """Geostationary stand-ins, placed at those angles from the zenith of a station on the equator."""
    planes = []
    for angle in np.radians([40, 60, -70, 80]):
        longitude_deg = math.degrees(angle - math.asin(6378.145 / 42164.2 * math.sin(angle)))
        fixed = {"altitude_km": 35_786.055, "inclination_deg": 0, "arguments_of_latitude_deg": [0]}
        planes.append(fixed | {"node_longitude_deg": longitude_deg})
    result = simulated({"simulation.earth_station.latitude_deg": 0, "simulation.life_s": 3600}, planes)
    found = result["simulation"]
    assert found["min_separation_deg"] == pytest.approx(40, abs=0.002)
    assert found["max_delta_t_over_t_percent"] == pytest.approx(0.1141, abs=0.0004)
    assert found["overestimate_db"] == pytest.approx(10 * math.log10(0.1503 / 0.1141), abs=0.015)
    assert found["active_in_view"] == [{"count": 4, "percent_of_time": 100}]
    assert "within 0.00° of the GSO arc" in result["warnings"][-1]


def kepler_share(true_anomaly_rad):
    """The share of the period spent beyond this true anomaly."""
    e = (39_750 - 617) / (39_750 + 617 + 2 * 6378.145)
    eccentric = 2 * math.atan(math.sqrt((1 - e) / (1 + e)) * math.tan(true_anomaly_rad / 2))
    return 1 - (eccentric - e * math.sin(eccentric)) / math.pi


@pytest.mark.parametrize("rule", ["latitude", "apogee", "height"])
def test_the_time_in_an_active_arc_is_keplers(rule):
    anomaly = math.pi / 2 + math.asin(math.sin(math.radians(45)) / math.sin(math.radians(63.4)))
    a_km, share = 6378.145 + (39_750 + 617) / 2, kepler_share(anomaly)
    e, period_s = (39_750 - 617) / (2 * a_km), math.tau * math.sqrt(a_km**3 / 3.986012e5)
    height_km = a_km * (1 - e**2) / (1 + e * math.cos(anomaly)) - 6378.145
    changes = {
        "latitude": {"simulation.active_arc.min_latitude_deg": 45},
        "apogee": {"simulation.active_arc.from_apogee_s": share * period_s / 2},
        "height": {"simulation.constellation.planes.0.min_operating_height_km": height_km},
    }[rule]
    found = simulated(changes | {"simulation.life_s": 2 * period_s})["simulation"]
    assert found["active_in_view"][1]["percent_of_time"] == pytest.approx(100 * share, abs=0.1)
    assert found["cdf"]["percent_exceeded"][0] == found["active_in_view"][1]["percent_of_time"]
    assert found["min_separation_deg"] >= found["min_arc_separation_deg"] > 30


def test_a_simulation_can_overturn_a_pass_that_rests_on_a_wrong_separation():
    result = simulated({"threshold_percent": 2})
    assert (result["downlink"]["verdict"], result["verdict"]) == ("pass", "fail")
    assert result["worst_margin_db"] == result["simulation"]["margin_db"] < 0


def test_a_simulation_with_nothing_in_view_says_so():
    result = simulated({"simulation.active_arc.min_latitude_deg": 70})
    assert (result["simulation"]["verdict"], result["simulation"]["max_i0_n0_db"]) == ("inconclusive", None)
    assert "No active satellite" in result["warnings"][0]
    json.dumps(result, allow_nan=False)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"downlink": REMOVE, "uplink": REMOVE}, "downlink, uplink or both"),
        ({"downlink.frequency_ghz": 4000}, "downlink.frequency_ghz.*2 to 31"),
        ({"downlink.time_shares.0.percent_of_time": 1}, "add up to 100"),
        ({"uplink.time_shares.0.count": 3}, r"uplink.time_shares\[0\].count"),
        ({"uplink.rain_input_power_dbw": -30}, "Below the clear-sky power"),
        ({"gso_inclination_deg": 10, "uplink.min_separation_deg": 12}, "uplink.min_separation_deg.*12.7"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        run(changes)


def test_warnings_give_the_range():
    first, second = run({"downlink.frequency_ghz": 12, "uplink.min_separation_deg": 39})["warnings"]
    assert ("3.4 to 4.8 GHz" in first, "40° or more" in second) == (True, True)
