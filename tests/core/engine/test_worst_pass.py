"""Built passes, against closed forms, long runs and the reference method."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import arcguard
from core.engine.runs.aiming import Aimer
from core.engine.runs.parts import start_engine
from core.physics.geometry import angle_deg
from tests.core.physics.test_orbits import one
from tests.scenarios import SELECTIONS, changed, in_line, simulation, small

LONE = {"altitude_km": 1200, "inclination_deg": 60, "node_longitude_deg": 140, "arguments_of_latitude_deg": [200]}
SHORT = {"run": {"duration_s": 600}}


def test_a_pass_that_the_run_missed_has_the_in_line_level():
    """On the equator under the GSO satellite, with both antennas on axis: P G / (4 π h²)."""
    scenario = in_line({"ngso.constellation": {"planes": [LONE]}} | SHORT)
    result, ngso = arcguard.run(scenario), scenario["ngso"]
    eirp_db = ngso["power"]["transmit_dbw_hz"] + 10 * math.log10(40e3) + ngso["antenna"]["points"][0][1]
    assert result["max_epfd_db"] is None
    assert result["worst_pass"]["epfd_db"] == pytest.approx(
        eirp_db - 10 * math.log10(4 * math.pi * 1200e3**2), abs=0.03
    )
    assert (result["worst_pass"]["source"], result["worst_pass"]["satellite"]) == ("built", 0)


@settings(max_examples=40)
@given(st.integers(-50, 50), st.integers(-30, 30), st.sampled_from([60, 90, 98, 125]), st.sampled_from([0, 5]))
def test_an_aimed_satellite_is_on_the_axis_at_its_time(latitude_deg, gso_deg, inclination_deg, gso_inclination_deg):
    changes = {"gso.earth_station.latitude_deg": latitude_deg, "gso.satellite_longitude_deg": gso_deg}
    changes |= {
        "gso.satellite_inclination_deg": gso_inclination_deg,
        "ngso.constellation.shells.0.inclination_deg": inclination_deg,
    }
    model = simulation(small(changes | {"ngso.constellation.station_keeping_deg": 30}))
    aimer = Aimer(model)
    aims = aimer.choose(np.arange(80), np.zeros(10, complex), np.random.default_rng(0))
    crossings = aimer.crossings(aims)
    for satellite, time_s, shift_rad in zip(aims["satellite"], crossings.time_s, crossings.node_shift_rad, strict=True):
        orbit = model.orbits[np.array([satellite])]
        orbit.node_rad[:] += shift_rad
        sight = orbit.positions_km(np.array([time_s]))[0] - model.victim_km
        assert angle_deg(sight, model.gso.boresight(np.array([time_s])))[0] < 1e-3


def test_the_reference_method_reproduces_a_built_pass_from_its_time_and_shift():
    worst = arcguard.run(small(SHORT))["worst_pass"]
    changes = {"ngso.constellation.shells.0.first_node_deg": worst["node_shift_deg"], "run.step_s": 0.05}
    engine, step = start_engine(simulation(small(changes | {"run.method": "fine_step"}))), round(worst["time_s"] / 0.05)
    peak = max(samples.epfd.max() for samples in engine.run(step - 10, step + 10))
    assert (worst["source"], 10 * math.log10(peak)) == ("built", pytest.approx(worst["epfd_db"], abs=0.1))


@pytest.mark.parametrize(
    ("selection", "avoidance_deg"),
    [
        *(pytest.param(x, 10, marks=() if x == "highest_elevation" else pytest.mark.long) for x in SELECTIONS),
        ("longest_dwell", 0),
    ],
)
def test_built_passes_are_about_as_strong_as_the_worst_of_a_long_run(selection, avoidance_deg):
    """In the last case only one history of links in ten has the victim's neighbour on the satellite in the beam."""
    tracking = {"ngso.tracking.selection": selection, "ngso.tracking.arc_avoidance.angle_deg": avoidance_deg}
    built, long = (arcguard.run(small(tracking | {"run.duration_s": duration_s})) for duration_s in (600, 60 * 86_400))
    assert built["worst_pass"]["source"] == "built"
    assert long["max_epfd_db"] - 0.3 <= built["worst_pass"]["epfd_db"] <= long["max_epfd_db"] + 3


def test_built_passes_take_the_busiest_hour():
    quiet, busy = (
        arcguard.run(small(SHORT | {"ngso.traffic.hourly": hourly})) for hourly in ([0.01] * 23 + [0.5], [1] * 24)
    )
    assert quiet["worst_pass"]["epfd_db"] == pytest.approx(busy["worst_pass"]["epfd_db"] - 3.01, abs=0.02)


def test_a_repeating_track_is_shifted_only_within_its_station_keeping():
    """The track of 13 laps a day crosses the equator every 13.85°, and here misses the victim's zenith by 3°."""
    altitude_km = brentq(lambda h: one(h, 60).rate_rad_s[0] / -one(h, 60).node_rate_rad_s[0] - 13, 900, 1500)
    plane = {**LONE, "altitude_km": altitude_km, "node_longitude_deg": 3, "arguments_of_latitude_deg": [0]}
    scenario = in_line({"ngso.constellation": {"planes": [plane]}, "run": {"duration_s": 86_400}})
    still, near, reaching = (
        arcguard.run(changed(scenario, {"ngso.constellation.station_keeping_deg": degrees})) for degrees in (0, 2, 3.5)
    )
    assert still["worst_pass"]["epfd_db"] == pytest.approx(still["max_epfd_db"], abs=0.1)
    assert [round(result["worst_pass"]["node_shift_deg"], 1) for result in (still, near, reaching)] == [0, -2, -3]
    assert near["worst_pass"]["off_axis_deg"] > 4
    assert reaching["worst_pass"]["off_axis_deg"] < 0.05


def test_station_keeping_slides_the_nodes_across_their_range():
    model = simulation(small({"ngso.constellation.station_keeping_deg": 2}))
    kept = model.kept_on_station(1000, 5000).orbits
    slid_rad = (
        kept.node_rad
        - model.orbits.node_rad
        + np.outer([500, 1500, 2500], kept.node_rate_rad_s - model.orbits.node_rate_rad_s)
    )
    assert np.degrees(slid_rad) == pytest.approx(np.outer([-2, 0, 2], np.ones(80)), abs=1e-9)
