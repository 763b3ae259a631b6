import numpy as np
import pytest

from core.models.inputs.position import Position
from core.models.inputs.validation import validate
from core.models.stations import HexagonalCells
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import angle_deg
from tests.scenarios import acceptance


def cells(latitude_deg=10.0, longitude_deg=20.0, **fields):
    layout = validate(HexagonalCells, {"layout": "hexagonal", "cell_radius_km": 10, **fields})
    return layout.place(
        layout.centre_at(Position(latitude_deg=latitude_deg, longitude_deg=longitude_deg), 0, 0), layout.rings
    )


def nearest_neighbours_km(position_km):
    apart_km = EARTH_RADIUS_KM * np.radians(angle_deg(position_km[:, None], position_km))
    return np.sort(apart_km, axis=1)[:, 1]


@pytest.mark.parametrize(("name", "spacing_km", "rings"), [("mega4408", 150, 5), ("polar588-separation", 600, 1)])
def test_cells_fall_where_the_separate_implementation_puts_them(name, spacing_km, rings):
    listed = acceptance(name)["scenario"]["ngso"]["earth_stations"]["stations"]
    placed = cells(**listed[0], cell_radius_km=spacing_km / 3**0.5, rings=rings)
    assert placed.latitude_deg == pytest.approx([station["latitude_deg"] for station in listed], abs=1e-4)
    assert placed.longitude_deg == pytest.approx([station["longitude_deg"] for station in listed], abs=1e-4)


@pytest.mark.parametrize("reuse", [1, 3, 4, 7, 9, 12, 13, 16, 19])
def test_the_reuse_distance_is_r_root_3n(reuse):
    placed = cells(rings=20, reuse=reuse, polarizations=1)
    assert nearest_neighbours_km(placed.position_km) == pytest.approx(10 * (3 * reuse) ** 0.5, rel=1e-3)
    within = angle_deg(placed.position_km, placed.position_km[0]) < np.degrees(
        10.5 * (3 * reuse) ** 0.5 / EARTH_RADIUS_KM
    )
    assert within.sum() == 7  # the centre, and all six of its nearest


@pytest.mark.parametrize("reuse", [4, 12, 16])
def test_two_polarizations_share_the_frequency_and_each_keeps_the_reuse_distance(reuse):
    placed = cells(rings=20, reuse=reuse, polarizations=2, polarization_isolation_db=[0, 20])
    for polarization, coupling in enumerate([1, 0.01]):
        own = placed.polarization == polarization
        assert nearest_neighbours_km(placed.position_km[own]) == pytest.approx(10 * (3 * reuse) ** 0.5, rel=1e-3)
        assert own.mean() == pytest.approx(0.5, abs=0.05)
        assert placed.coupling[own] == pytest.approx(coupling)


def test_a_reuse_of_four_is_two_frequencies_by_two_polarizations_with_no_isolation():
    placed = cells(rings=1, reuse=4)
    assert placed.polarization.tolist() == [0, 1, 1]
    assert placed.isolation_db == (0, 0)


def test_cells_round_a_pole_and_a_given_centre():
    placed = cells(rings=1, centre={"latitude_deg": 90, "longitude_deg": 0})
    assert placed.latitude_deg == pytest.approx([90] + [90 - np.degrees(10 * 3**0.5 / EARTH_RADIUS_KM)] * 6)
