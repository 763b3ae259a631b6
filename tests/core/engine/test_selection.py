"""The selection rules in cases small enough to work out on paper."""

import numpy as np
import pytest

from tests.scenarios import in_line, series

pytestmark = pytest.mark.parametrize("method", ["fast", "fine_step"])


def ring(arguments_deg, **tracking):
    """Equatorial satellites moving east, at 0.0167° a second, over a station at longitude 0."""
    changes = {f"ngso.tracking.{name}": value for name, value in tracking.items()}
    return {"ngso.constellation.planes.0.arguments_of_latitude_deg": arguments_deg, "run.step_s": 10, **changes}


def serving(method, changes, duration_s=10):
    return series(in_line(changes | {"run.duration_s": duration_s}), method)[1]


@pytest.mark.parametrize(("selection", "satellite"), [("highest_elevation", 1), ("longest_dwell", 2)])
def test_the_best_at_the_start(method, selection, satellite):
    assert serving(method, ring([30, 5, -50, -70], selection=selection)).tolist() == [[satellite]]


def test_ties_go_to_the_lowest_number(method):
    assert serving(method, ring([100, 20, -20])).tolist() == [[1]]
    assert serving(method, ring([100, -20, 20])).tolist() == [[1]]


@pytest.mark.parametrize(("selection", "handover_deg"), [("highest_elevation", 20), ("highest_elevation_hold", 58.895)])
def test_a_held_link_lasts_until_the_minimum_elevation(method, selection, handover_deg):
    links = serving(method, ring([0, -40], selection=selection), 4000)[:, 0]
    assert np.argmax(links == 1) * 10 * 0.0166684 == pytest.approx(handover_deg, abs=0.17)


def test_diversity_takes_the_next_best(method):
    assert serving(method, ring([30, 5, -10, 180], diversity=2)).tolist() == [[1, 2]]
    assert serving(method, ring([30, 180], diversity=2)).tolist() == [[-1, 0]]


def test_the_latitude_belt_and_the_arc_rule_out_equatorial_satellites(method):
    for avoidance in ({"latitude_deg": 1}, {"angle_deg": 1}, {"angle_deg": 1, "measured_at": "satellite"}):
        assert serving(method, ring([0, 10], arc_avoidance=avoidance)).tolist() == [[-1]]


@pytest.mark.parametrize(("measured_at", "angle_deg"), [("cell_centre", 17.757), ("satellite", 22.794)])
def test_the_angle_at_the_station_and_in_space(method, measured_at, angle_deg):
    """A satellite over latitude 10°: its angles in the triangle that it makes with the station and the arc."""
    polar = {"ngso.constellation.planes.0.inclination_deg": 90}
    up_km, north_km = 14440.145 * np.cos(np.radians(10)), 14440.145 * np.sin(np.radians(10))
    at_station_deg = np.degrees(np.arctan2(north_km, up_km - 6378.145))
    at_arc_deg = np.degrees(np.arctan2(north_km, 42164.2 - up_km)) if measured_at == "satellite" else 0
    assert at_station_deg + at_arc_deg == pytest.approx(angle_deg, abs=0.1)
    for margin_deg, expected in ((-0.01, 0), (0.01, -1)):
        avoidance = {"angle_deg": at_station_deg + at_arc_deg + margin_deg, "measured_at": measured_at}
        assert serving(method, polar | ring([10], arc_avoidance=avoidance)).tolist() == [[expected]]


def test_the_cap_counts_each_polarization_apart(method):
    cells = {"layout": "hexagonal", "cell_radius_km": 0.1, "rings": 2, "reuse": 4}  # 7 cells on one, 4 on the other
    flat = {"ngso.antenna.points": [[0, 32], [180, 32]], "ngso.earth_stations": cells, "run.duration_s": 10}
    uncapped, capped, one_beam = (
        series(in_line(flat | ring([0], max_beams_per_satellite=cap) | more), method)[0][0]
        for cap, more in ((None, {}), (3, {}), (1, {"ngso.earth_stations.polarizations": 1}))
    )
    assert (uncapped / one_beam, capped / one_beam) == pytest.approx((7 + 4, 3 + 3))


def test_random_draws_are_even_held_and_fixed_by_the_seed(method):
    changes = ring([-20, -25, -30, -35], selection="random", hold_s=0.5) | {"run.step_s": 0.1}
    links = serving(method, changes, 2000)[:, 0].reshape(-1, 5)
    assert (links == links[:, :1]).all()
    assert np.bincount(links[:, 0]) / len(links) == pytest.approx([0.25] * 4, abs=0.025)
    assert np.mean(links[1:, 0] == links[:-1, 0]) == pytest.approx(0.25, abs=0.025)
    assert np.mean(serving(method, changes | {"run.seed": 1}, 2000)[::5, 0] == links[:, 0]) == pytest.approx(
        0.25, abs=0.025
    )
