import math

import numpy as np
import pytest
from scipy.optimize import brentq
from sgp4.api import WGS72, Satrec

from core.models.constellation import Constellation
from core.models.inputs.validation import validate
from core.physics.constants import DAY_S, EARTH_RADIUS_KM, EARTH_RATE_RAD_S
from core.physics.geometry import ground_point_km, norm, unit
from core.physics.orbits import geosynchronous, ground_track_repeat_s


def one(altitude_km, inclination_deg, node_deg=0, argument_deg=0, precession="j2"):
    plane = {"altitude_km": altitude_km, "inclination_deg": inclination_deg, "node_longitude_deg": node_deg}
    plane["arguments_of_latitude_deg"] = [argument_deg]
    return validate(Constellation, {"planes": [plane], "precession": precession}).orbits()


def test_a_polar_satellite_passes_its_node_the_pole_and_the_far_node():
    orbit = one(800, 90, node_deg=30)
    period_s = 2 * math.pi * math.sqrt(7178.145**3 / 3.986012e5)
    turned_deg = math.degrees(EARTH_RATE_RAD_S) * period_s / 2
    expected = ground_point_km([0, 90, 0], [30, 0, 210 - turned_deg]) * 7178.145 / EARTH_RADIUS_KM
    assert orbit.positions_km(period_s * np.array([0, 0.25, 0.5]))[:, 0] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("altitude_km", "inclination_deg"), [(550, 53), (1200, 87.9), (800, 98.6), (8062, 20)])
def test_precession_agrees_with_sgp4(altitude_km, inclination_deg):
    orbit, reference = one(altitude_km, inclination_deg), Satrec()
    reference.sgp4init(
        WGS72, "i", 1, 25000, 0, 0, 0, 1e-7, 0, math.radians(inclination_deg), 0, 60 * orbit.rate_rad_s[0], 0
    )
    assert orbit.precession_rad_s[0] == pytest.approx(reference.nodedot / 60, rel=0.005)


def test_a_given_precession_rate():
    assert one(800, 98, precession={"deg_per_day": 0.9856}).precession_rad_s[0] * DAY_S == pytest.approx(
        math.radians(0.9856)
    )


def test_the_heading_is_the_inertial_velocity():
    orbit = one(1000, 130, 40, 70, precession="none")
    before, now, after = orbit.positions_km(np.array([499.99, 500, 500.01]))[:, 0]
    inertial = (after - before) / 0.02 + np.cross([0, 0, EARTH_RATE_RAD_S], now)
    assert orbit.headings(np.array([500.0]))[0, 0] == pytest.approx(unit(inertial), abs=1e-8)


@pytest.mark.parametrize("phasing", [{"phasing": 1}, {"phase_step_deg": 60}])
def test_shells_are_numbered_before_planes(phasing):
    shell = {"altitude_km": 500, "inclination_deg": 50, "planes": 3, "satellites_per_plane": 2, **phasing}
    plane = {"altitude_km": 900, "inclination_deg": 5, "node_longitude_deg": -7, "arguments_of_latitude_deg": [11]}
    given = {"planes": [plane], "shells": [shell | {"first_node_deg": 10, "node_spread_deg": 180}]}
    orbits = validate(Constellation, given).orbits()
    assert np.degrees(orbits.node_rad) == pytest.approx([10, 10, 70, 70, 130, 130, -7])
    assert np.degrees(orbits.argument_rad) == pytest.approx([0, 180, 60, 240, 120, 300, 11])


def test_an_inclined_gso_satellite_draws_a_figure_of_eight():
    times_s = np.linspace(0, 2 * np.pi, 721) / EARTH_RATE_RAD_S
    x, y, z = unit(geosynchronous(-101, 5, 90).positions_km(times_s)[:, 0]).T
    latitude_deg, longitude_deg = np.degrees(np.arcsin(z)), np.degrees(np.arctan2(y, x))
    assert latitude_deg[[0, 180, 360]] == pytest.approx([5, 0, -5], abs=1e-9)
    assert np.abs(longitude_deg + 101).max() == pytest.approx(
        math.degrees(math.asin(math.tan(math.radians(2.5)) ** 2)), rel=1e-3
    )


def test_a_repeating_track_is_found_and_does_repeat():
    altitude_km = brentq(lambda h: one(h, 53).rate_rad_s[0] / -one(h, 53).node_rate_rad_s[0] - 43 / 3, 500, 900)
    orbit = one(altitude_km, 53)
    repeat_s = ground_track_repeat_s(orbit)
    assert repeat_s == pytest.approx(43 * orbit.period_s[0])
    assert norm(np.subtract(*orbit.positions_km(np.array([0, repeat_s]))))[0] < 1e-3


def test_an_equatorial_track_repeats_each_synodic_period():
    orbit = one(8062, 0, precession="none")
    assert ground_track_repeat_s(orbit) == pytest.approx(2 * math.pi / (orbit.rate_rad_s[0] - EARTH_RATE_RAD_S))


def test_a_drifting_track_does_not_repeat():
    assert ground_track_repeat_s(one(550, 53)) is None


def fleet(sizes_by_altitude):
    shells = [
        {"altitude_km": km, "inclination_deg": 53, "planes": 1, "satellites_per_plane": size}
        for km, size in sizes_by_altitude.items()
    ]
    return Constellation.model_validate({"shells": shells}).orbits()


def test_only_the_bulk_of_a_constellation_sets_its_repeat():
    def repeating_km(laps_a_day):
        return brentq(lambda h: one(h, 53).rate_rad_s[0] / -one(h, 53).node_rate_rad_s[0] - laps_a_day, 300, 1500)

    daily_km, three_day_km = repeating_km(15), repeating_km(43 / 3)
    day_s, three_days_s = 15 * one(daily_km, 53).period_s[0], 43 * one(three_day_km, 53).period_s[0]
    assert ground_track_repeat_s(fleet({550: 1000, three_day_km: 1})) is None
    assert ground_track_repeat_s(fleet({daily_km: 1000, three_day_km: 1})) == pytest.approx(day_s)
    assert ground_track_repeat_s(fleet({550: 1000, daily_km: 500, three_day_km: 500})) == pytest.approx(three_days_s)
    assert ground_track_repeat_s(fleet({daily_km: 1, three_day_km: 1})) == pytest.approx(three_days_s)
    assert ground_track_repeat_s(fleet({three_day_km: 100} | dict.fromkeys(range(400, 600), 1))) is None
