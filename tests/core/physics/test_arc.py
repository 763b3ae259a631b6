import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.engine.beams.avoidance import cell_edge_angle_deg, section_angle_rad, whole_cell_angle_deg
from core.models.constellation import Constellation
from core.physics.arc import is_clear, separation_at_station_deg, separation_in_space_deg
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.physics.geometry import angle_deg, destination_deg, elevation_deg, ground_point_km, slant_range_km, unit
from tests.core.physics.test_orbits import one

ARC_KM = ground_point_km(0, np.linspace(-180, 180, 72_001)) * GSO_RADIUS_KM / EARTH_RADIUS_KM


def sky(station_km, altitude_km, count, seed):
    """Satellites in random directions above the station's horizon."""
    sights = unit(np.random.default_rng(seed).normal(size=(count, 3)))
    sights *= np.sign(sights @ station_km)[:, None]
    return station_km + slant_range_km(EARTH_RADIUS_KM + altitude_km, sights @ unit(station_km))[:, None] * sights


@pytest.mark.parametrize(
    ("station", "satellite", "expected_deg"),
    [((40, 0), (30, 5), 3.842), ((40, 0), (38, -4), 32.437), ((-40, 0), (-45, 3), 72.826), ((0, 0), (2, 3), 11.951)],
)
def test_alpha_check_values(station, satellite, expected_deg):
    satellite_km = ground_point_km(*satellite) * (EARTH_RADIUS_KM + 1200) / EARTH_RADIUS_KM
    assert separation_at_station_deg(ground_point_km(*station), satellite_km) == pytest.approx(expected_deg, abs=1e-3)


@settings(max_examples=25)
@given(st.floats(-81, 81), st.floats(-180, 180), st.floats(200, 30_000), st.integers(0, 1000))
def test_both_angles_match_a_search_of_the_whole_arc(latitude_deg, longitude_deg, altitude_km, seed):
    station_km = ground_point_km(latitude_deg, longitude_deg)
    visible_km = ARC_KM[elevation_deg(station_km, ARC_KM) >= 0]
    for satellite_km in sky(station_km, altitude_km, 8, seed):
        sight = satellite_km - station_km
        at_station, in_space = (
            angle_deg(sight, visible_km - station_km).min(),
            angle_deg(sight, visible_km - satellite_km).min(),
        )
        assert separation_at_station_deg(station_km, satellite_km) == pytest.approx(at_station, abs=0.01)
        assert separation_in_space_deg(station_km, satellite_km) == pytest.approx(in_space, abs=0.04)


def test_no_arc_is_visible_near_the_poles():
    station_km = ground_point_km(-81.4, 20)
    assert (separation_at_station_deg(station_km, sky(station_km, 600, 20, 0)) == 180).all()


@pytest.mark.parametrize(
    ("latitude_deg", "radius_km", "expected_deg"),
    [(0, 350, 22.251), (30, 350, 15.153), (-30, 350, 15.153), (40, 350, 12.574), (30, 100, 11.516), (30, 0, 10)],
)
def test_cell_edge_with_eq_30_corrected(latitude_deg, radius_km, expected_deg):
    angle = cell_edge_angle_deg(np.array([latitude_deg]), one(1469.3, 53), radius_km, 10)
    assert angle[0, 0] == pytest.approx(expected_deg, abs=1e-3)


@pytest.mark.parametrize("inclination_deg", [0, 30, 53])
def test_the_meridian_section_is_taken_where_fig_5_has_no_solution(inclination_deg):
    orbit, station = one(1469.3, inclination_deg), np.array([60.0])
    omega, unsolved = section_angle_rad(station, orbit, 350, 10)
    assert unsolved.all()
    assert np.degrees(omega[0, 0]) == pytest.approx(60)
    # Built directly: the satellite 10° under the arc as the southern edge sees it, then seen from the centre.
    edge_km = ground_point_km(60 - np.degrees(350 / EARTH_RADIUS_KM), 0)
    track_km = ground_point_km(np.linspace(25, 40, 150_001), 0) * orbit.radius_km / EARTH_RADIUS_KM
    gso_km = np.array([GSO_RADIUS_KM, 0, 0])
    satellite_km = track_km[np.argmin(np.abs(elevation_deg(edge_km, gso_km) - elevation_deg(edge_km, track_km) - 10))]
    centre_km = ground_point_km(60, 0)
    expected_deg = angle_deg(satellite_km - centre_km, gso_km - centre_km)
    assert cell_edge_angle_deg(station, orbit, 350, 10)[0, 0] == pytest.approx(expected_deg, abs=1e-3)


@settings(max_examples=12)
@given(st.floats(-65, 65), st.floats(400, 9000), st.floats(10, 350), st.floats(2, 25))
def test_whole_cell_protects_every_point_and_little_more(latitude_deg, altitude_km, radius_km, edge_deg):
    least_deg = whole_cell_angle_deg(np.array([latitude_deg]), one(altitude_km, 53), radius_km, edge_deg, 10)[0, 0]
    centre_km = ground_point_km(latitude_deg, 0)
    satellites_km = sky(centre_km, altitude_km, 60_000, 1)
    at_centre_deg = separation_at_station_deg(centre_km, satellites_km)
    close = (np.abs(at_centre_deg - least_deg) < 1) & (elevation_deg(centre_km, satellites_km) >= 10)
    places = destination_deg(latitude_deg, 0, np.linspace(0, 2 * np.pi, 37), radius_km * np.array([[0.5], [1]]))
    points_km = ground_point_km(*places).reshape(-1, 1, 3)
    unprotected = separation_at_station_deg(points_km, satellites_km[close]).min(axis=0) < edge_deg
    assert least_deg - 0.5 < at_centre_deg[close][unprotected].max() < least_deg


@pytest.mark.parametrize(("latitude_deg", "radius_km", "edge_deg"), [(39, 22, 18), (5, 100, 5), (60, 50, 10)])
def test_whole_cell_between_the_altitudes_searched_is_as_if_searched(latitude_deg, radius_km, edge_deg):
    shell = {"inclination_deg": 53, "planes": 1, "satellites_per_plane": 1}
    shells = [shell | {"altitude_km": km} for km in np.geomspace(150, 1300, 150).tolist()]
    orbits, cell = Constellation.model_validate({"shells": shells}).orbits(), (radius_km, edge_deg, 25)
    place, few = np.array([float(latitude_deg)]), np.arange(0, 150, 7)
    searched_deg = whole_cell_angle_deg(place, orbits[few], *cell)
    assert whole_cell_angle_deg(place, orbits, *cell)[:, few] == pytest.approx(searched_deg, abs=0.02)


def test_another_edge_can_need_more_than_the_edge_towards_the_equator():
    case = (np.array([40.0]), one(1469.3, 53), 350, 10)
    assert whole_cell_angle_deg(*case, 10)[0, 0] > cell_edge_angle_deg(*case)[0, 0] + 5


@pytest.mark.parametrize("in_space", [False, True])
def test_the_quick_screen_changes_no_answer(in_space):
    random = np.random.default_rng(0)
    stations_km = ground_point_km(*random.uniform([-90, -180], [90, 180], (5000, 2)).T)
    sights = unit(unit(stations_km) + unit(random.normal(size=(5000, 3))))
    satellites_km, least_deg = (
        stations_km + sights * random.uniform(300, 30_000, (5000, 1)),
        random.uniform(0, 60, 5000),
    )
    exact_deg = (separation_in_space_deg if in_space else separation_at_station_deg)(stations_km, satellites_km)
    np.testing.assert_array_equal(is_clear(stations_km, satellites_km, least_deg, in_space), exact_deg >= least_deg)
