"""Beams fixed to the satellite: closed forms for one satellite, and `fast` against `fine_step` for the rest."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcguard
from core.models.spot_beams import BeamLattice, BeamSet, SpotBeam
from core.physics.geometry import angle_deg
from tests.core.engine.test_fast import assert_same
from tests.scenarios import REMOVE, SELECTIONS, changed, random_scenarios, series, small

EARTH_KM, HEIGHT_KM, MU = 6378.145, 1200, 3.986012e5
ORBIT_KM = EARTH_KM + HEIGHT_KM
METHODS = ["fast", "fine_step"]


def northbound(spots, victim_deg=(0, 0), changes=None):
    """One polar satellite over 0° N, 0° E at t = 0. Its gain is 30 dBi less 1 dB a degree; the victim's is flat."""
    plane = {"altitude_km": HEIGHT_KM, "inclination_deg": 90, "node_longitude_deg": 0, "arguments_of_latitude_deg": [0]}
    station = {"latitude_deg": victim_deg[0], "longitude_deg": victim_deg[1]}
    station["antenna"] = {"pattern": "table", "diameter_m": 1, "points": [[0, 10], [179, 10], [180, 0]]}
    scenario = {
        "kind": "epfd",
        "frequency_ghz": 11.2,
        "ngso": {
            "constellation": {"planes": [plane]},
            "beams": {"pointing": "satellite_fixed", "spots": spots},
            "antenna": {"pattern": "table", "points": [[0, 30], [100, -70]]},
            "power": {"mode": "fixed", "transmit_dbw_hz": -80},
            "tracking": {"min_elevation_deg": 0, "selection": "highest_elevation"},
        },
        "gso": {"satellite_longitude_deg": 0, "earth_station": station},
        "run": {"step_s": 1, "duration_s": 1},
    }
    return changed(scenario, changes)


def ground_deg(off_nadir_deg):
    return math.degrees(math.asin(ORBIT_KM / EARTH_KM * math.sin(math.radians(off_nadir_deg)))) - off_nadir_deg


def on_axis_db(off_nadir_deg):
    range_km = EARTH_KM * math.sin(math.radians(ground_deg(off_nadir_deg))) / math.sin(math.radians(off_nadir_deg))
    return -80 + 10 * math.log10(40e3) + 30 - 10 * math.log10(4 * math.pi * (1e3 * range_km) ** 2)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("spot", "side", "loss_db"),
    [
        ({"off_nadir_deg": 20}, (1, 0), 0),
        ({"off_nadir_deg": 20}, (-1, 0), 40),
        ({"off_nadir_deg": 20, "azimuth_deg": 90, "power_offset_db": -3}, (0, 1), 3),
        ({"off_nadir_deg": 20, "azimuth_deg": 90}, (0, -1), 40),
        ({"off_nadir_deg": 0, "axis_ratio": 4}, (0, 1), 5),
        ({"off_nadir_deg": 0, "axis_ratio": 4}, (1, 0), 20),
        ({"off_nadir_deg": 12, "axis_ratio": 4, "major_axis_deg": 0}, (1, 0), 2),
    ],
)
def test_one_beam_towards_a_victim_20_degrees_off_the_nadir(method, spot, side, loss_db):
    epfd, _, _ = series(northbound([spot], [ground_deg(20) * each for each in side]), method)
    assert 10 * math.log10(epfd[0]) == pytest.approx(on_axis_db(20) - loss_db, abs=0.005)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("measured_at", "ahead_deg"), [("cell_centre", 0), ("whole_cell", 3)])
def test_a_beam_comes_on_when_its_footprint_is_clear_of_the_arc(method, measured_at, ahead_deg):
    """Northbound from the equator, the last point to clear is the footprint's northern edge, 3° ahead of the nadir."""
    rule = {"ngso.tracking.arc_avoidance": {"angle_deg": 10, "measured_at": measured_at}}
    epfd, _, _ = series(
        northbound([{"off_nadir_deg": 0}], changes=rule | {"run.step_s": 0.1, "run.duration_s": 400}), method
    )
    latitude = np.arange(4000) * 0.1 * math.sqrt(MU / ORBIT_KM**3)
    point = latitude + math.radians(ground_deg(ahead_deg))
    to_satellite = ORBIT_KM * np.exp(1j * latitude) - EARTH_KM * np.exp(1j * point)
    alpha_deg = np.degrees(np.angle(to_satellite / (42164.2 - EARTH_KM * np.exp(1j * point))))
    np.testing.assert_array_equal(epfd > 0, alpha_deg >= 10)
    assert 0.1 < (epfd > 0).mean() < 0.9


def test_a_lattice_is_hexagonal_and_an_ellipse_has_its_contour():
    beams = BeamSet.of(BeamLattice(count=163, spacing_deg=3.0, axis_ratio=2.0))
    off_nadir_deg = angle_deg(beams.axis, np.array([0.0, 0, 1]))
    np.testing.assert_allclose(off_nadir_deg[[0, 1, 6, 7, 13, 162]], 3 * np.sqrt([0, 1, 1, 3, 4, 43]), atol=1e-9)
    np.testing.assert_allclose(beams.axis[:, :2].sum(axis=0), 0, atol=1e-9)
    tilted = BeamSet.of([SpotBeam(off_nadir_deg=30.0, azimuth_deg=70.0, axis_ratio=5.0)])
    np.testing.assert_allclose(angle_deg(tilted.contour(4, 4)[0], tilted.axis), [10, 2, 10, 2])
    np.testing.assert_allclose(tilted.off_axis_deg(tilted.contour(4, 24)), 2)


@settings(max_examples=25)
@given(data=st.data())
def test_random_scenarios(data):
    scenario = data.draw(random_scenarios(data.draw(st.sampled_from(SELECTIONS)), samples=250))
    constellation, tracking = scenario["ngso"]["constellation"], scenario["ngso"]["tracking"]
    highest_km = max(group["altitude_km"] for group in constellation["shells"] + constellation["planes"])
    reach = EARTH_KM / (EARTH_KM + highest_km) * math.cos(math.radians(tracking["min_elevation_deg"]))
    spot = st.fixed_dictionaries(
        {
            "off_nadir_deg": st.integers(0, 99).map(lambda k: k / 100 * math.degrees(math.asin(reach))),
            "azimuth_deg": st.integers(0, 359),
            "axis_ratio": st.sampled_from([1, 1.5, 16]),
            "major_axis_deg": st.integers(0, 179),
        }
    )
    beams = {"pointing": "satellite_fixed", "spots": data.draw(st.lists(spot, min_size=1, max_size=2))}
    first = round(data.draw(st.sampled_from([0, 123_456, 10**8])) / scenario["run"]["step_s"])
    assert_same(changed(scenario, {"ngso.beams": beams}), first)


def test_the_three_methods_agree_on_a_whole_job():
    beams = {"pointing": "satellite_fixed", "spots": {"count": 3, "spacing_deg": 15, "axis_ratio": 2}}
    scenario = small({"ngso.beams": beams, "ngso.earth_stations": REMOVE, "run.duration_s": 3000})
    fine, fast, dual = (
        arcguard.run(changed(scenario, {"run.method": method})) for method in ("fine_step", "fast", "dual_step")
    )
    assert fast["applied"]["fixed_beams"] == 3
    for other, tolerance_db in ((fast, 0.05), (dual, 0.3)):
        levels = [[point["epfd_db"] for point in result["percentiles"][:4]] for result in (other, fine)]
        np.testing.assert_allclose(*levels, atol=tolerance_db)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ngso.beams.spots.0.off_nadir_deg": 60}, r"ngso\.beams\.spots: Beam 0.* up to 57\.3"),
        ({"ngso.beams.spots.0.axis_ratio": 0.5}, r"ngso\.beams\.spots\[0\]\.axis_ratio.*1 to 100"),
        ({"ngso.beams.spots": {"count": 19, "spacing_deg": 50}}, r"ngso\.beams\.spots\.spacing_deg.*under 45"),
        ({"ngso.beams.spots": REMOVE}, r"ngso\.beams\.spots: This field is required"),
        ({"ngso.beams": REMOVE}, r"ngso\.earth_stations: This field is required"),
    ],
)
def test_bad_beams_are_refused(changes, message):
    with pytest.raises(arcguard.InputError, match=message):
        arcguard.run(northbound([{"off_nadir_deg": 0}], changes=changes))
