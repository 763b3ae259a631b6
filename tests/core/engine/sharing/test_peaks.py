"""The search for the highest level, and the bounds that it rests on, against every instant in turn."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcguard
from core.engine.sharing import peaks
from core.engine.sharing.motion import ROUGHNESS, reach_km, rough_positions_km
from core.engine.sharing.ranges import RangeMaximum
from core.models.constellation import AnyConstellation
from core.physics.antennas.radio_relay import f699
from tests import awkward_sharing as awkward
from tests import sharing_reference as reference
from tests.scenarios import changed


@settings(max_examples=40)
@given(
    st.floats(100, 60_000),
    st.just(0.0) | st.floats(0, 90_000),
    st.floats(0, 180),
    st.sampled_from([0, 1, 300, 20_000]),
)
def test_a_satellite_stays_within_reach_of_its_rough_position(perigee_km, spread_km, inclination_deg, seconds):
    plane = {
        "perigee_altitude_km": perigee_km,
        "apogee_altitude_km": perigee_km + spread_km,
        "perigee_argument_deg": 20,
    }
    plane |= {"inclination_deg": inclination_deg, "node_longitude_deg": 7, "arguments_of_latitude_deg": [0]}
    orbits, draws = AnyConstellation(planes=[plane], orbit_model="s1503").orbits(), np.random.default_rng(0)
    times_s, which = draws.uniform(0, 3e9, 2000), np.zeros(2000, np.int64)
    rough_km = rough_positions_km(orbits, which, times_s).T.astype(np.float64)
    errors_km = np.linalg.norm(orbits.each_position_km(times_s) - rough_km, axis=1)
    assert errors_km.max() < ROUGHNESS * orbits.apogee_km[0]
    moved_km = np.linalg.norm(
        orbits.each_position_km(times_s + draws.choice([-1, 1], 2000) * seconds) - rough_km, axis=1
    )
    assert (moved_km <= reach_km(orbits, which, np.linalg.norm(rough_km, axis=1), seconds)).all()


def test_the_greatest_gain_over_a_range():
    dish, draws = f699(120, 49), np.random.default_rng(1)
    angles_deg, slack_deg = 180 * draws.random(300) ** 4, 180 * draws.random(300) ** 6
    found = RangeMaximum(dish.gain_dbi, dish.corners_deg).within(angles_deg, slack_deg)
    plain = dish.gain_dbi(np.clip(angles_deg + np.linspace(-1, 1, 2001)[:, None] * slack_deg, 0, 180)).max(axis=0)
    assert (found >= plain).all()
    assert np.quantile(found - plain, 0.95) < 0.1


def crowd(**changes):
    """48 satellites for half a day, so that side lobes add up and two can share the beam."""
    scenario, path = awkward.fixed_service(1), "fixed_service.non_gso"
    shell = {"altitude_km": 8000, "inclination_deg": 60, "planes": 6, "satellites_per_plane": 4}
    changes = {
        "constellation.shells": [shell, shell | {"altitude_km": 9000}],
        "duration_s": 600,
        "life_s": 43_200,
    } | changes
    scenario = changed(scenario, {f"{path}.{name}": value for name, value in changes.items()})
    return scenario, arcguard.run(scenario)["fixed_service"]["non_gso"]["routes"][0]


@pytest.mark.parametrize("elevation_deg", [1, 60, -40])
def test_the_highest_i_n_is_real_and_nothing_is_above_the_ceiling(elevation_deg):
    scenario, route = crowd(**{"routes.0.hops.0.elevation_deg": elevation_deg})
    level = reference.fixed_service_i_n(scenario)
    top_db = 10 * np.log10(reference.over_the_life(level, 43_200, 20_000).max())
    assert top_db <= route["ceiling_i_n_db"] <= route["max_i_n_db"] + 0.11
    around_s = route["max_i_n_time_s"] + np.linspace(-0.0005, 0.0005, 11)
    assert 10 * np.log10(level(around_s).max()) == pytest.approx(route["max_i_n_db"], abs=0.011)


def test_a_search_that_runs_out_of_effort_gives_no_pass(monkeypatch):
    top_db = crowd()[1]["max_i_n_db"]
    assert crowd(max_i_n_db=top_db + 0.12)[1]["verdict"] == "pass"
    monkeypatch.setattr(peaks, "_GRACE", -(10**9))
    route = crowd(max_i_n_db=top_db + 0.12)[1]
    assert (route["verdict"], route["ceiling_i_n_db"] > top_db) == ("inconclusive", True)
    assert "cannot rule out" in route["reason"]


@pytest.mark.parametrize("index", [0, 1, 2])
def test_the_highest_degradation_is_real_and_nothing_is_above_the_ceiling(index):
    scenario = changed(awkward.heo(index), {"simulation.duration_s": 10, "simulation.life_s": 200_000})
    found, level = arcguard.run(scenario)["simulation"], reference.heo_ratio(scenario)
    top, ceiling = found["max_delta_t_over_t_percent"], found["ceiling_delta_t_over_t_percent"]
    assert 100 * reference.over_the_life(level, 200_000, 40_000).max() <= ceiling <= 1.026 * top
    assert 100 * level(found["max_time_s"] + np.linspace(-0.0005, 0.0005, 11)).max() == pytest.approx(top, rel=0.003)
