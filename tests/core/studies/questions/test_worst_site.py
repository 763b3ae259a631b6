"""Kind `worst_site`, and its search on landscapes that are known in closed form."""

import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcguard
from core.models.areas import Polygons
from core.models.gso import GsoFields
from core.studies import job_files
from core.studies.common.margins import Answer, Ground
from core.studies.registry import STUDIES, parse_scenario
from core.studies.worst_site.search import Search
from core.studies.worst_site.space import Space
from tests.mask_scenarios import filed, flat
from tests.questions import DISH, base, dense_grid_db, worst_site
from tests.scenarios import changed

ALIKE, UNEVEN = Ground(True, [], []), Ground(False, [(47.3, 8.5)], [])
WITH_A_HOLE = [[[0, 30], [20, 30], [20, 50], [0, 50], [0, 30]], [[5, 35], [15, 35], [15, 45], [5, 45], [5, 35]]]


def space_of(ground, changes=None):
    return Space(parse_scenario(changed(worst_site(-90, 90), changes)), ground)


def search(space, margin_db, diameters_m=(3,)):
    def ask(victims, aim, samples):
        return [Answer(verdict="pass", verdict_reason="", worst_margin_db=margin_db(*each)) for each in victims]

    return Search(space, diameters_m, ask).run()


@settings(max_examples=15)
@given(st.floats(-55, 55), st.floats(-40, 40))
def test_the_climb_finds_the_deeper_of_two_dips_between_the_grids_points(latitude_deg, offset_deg):
    def margin_db(place, diameter_m):
        deep = math.hypot((place.latitude_deg - latitude_deg) / 2, (place.offset_deg - offset_deg) / 6)
        return min(deep**2 / (1 + deep) - 5, abs(place.latitude_deg + 63) / 3 - 4) + abs(diameter_m - 3)

    assert margin_db(*search(space_of(ALIKE), margin_db, (1.2, 3))) < -4.7


def test_a_longitude_that_makes_no_difference_does_not_use_up_the_search():
    """A narrow dip lies half a step from a broad one, which every longitude of the screen sees alike."""
    space = space_of(Ground(False, [], []))
    row_deg, step_deg = space.row_of(20), space.steps.latitude_deg

    def margin_db(place, _):
        rows, aim = (place.latitude_deg - row_deg) / step_deg, space.aim(place)
        dips = [(0, 0, -3), (-3, 0.5, -2.5), (-6, -0.5, -2), (4, 0, -1.5), (2, 0.5, -1), (2.5, 0.5, -6)]
        return min(min(db + 20 * math.hypot(rows - x, 2 * (aim - y)) for x, y, db in dips), 9)

    assert margin_db(*search(space, margin_db)) < -5.9


def test_a_needle_at_one_of_the_systems_own_stations_is_found():
    def margin_db(place, _):
        return min(100 * math.hypot(place.latitude_deg - 47.3, place.longitude_deg - 8.5), 20)

    assert search(space_of(UNEVEN), margin_db).place[:2] == (47.3, 8.5)


@settings(max_examples=12)
@given(
    st.sampled_from([ALIKE, UNEVEN]),
    st.sampled_from([None, [-30, 19.2]]),
    st.sampled_from([0, 4, 12]),
    st.sampled_from([0, 10, 25]),
)
def test_every_place_is_in_the_area_and_sees_its_satellite(ground, satellites, inclination_deg, least_deg):
    changes = {"area": {"type": "Polygon", "coordinates": WITH_A_HOLE}, "min_gso_elevation_deg": least_deg}
    space = space_of(
        ground,
        changes | {"satellite_longitudes_deg": satellites, "base.gso.satellite_inclination_deg": inclination_deg},
    )
    grid = space.grid()
    assert len(grid) > 6
    for place in [*grid[::3], *space.neighbours(grid[-1], space.steps)]:
        latitude_deg, longitude_deg, satellite_deg = place
        assert 30 <= latitude_deg <= 50
        assert 0 <= longitude_deg <= 20
        assert not (35 < latitude_deg < 45 and 5 < longitude_deg < 15)
        assert satellites is None or satellite_deg in satellites
        station = base()["gso"]["earth_station"] | {"latitude_deg": latitude_deg, "longitude_deg": longitude_deg}
        gso = GsoFields(
            satellite_longitude_deg=satellite_deg, satellite_inclination_deg=inclination_deg, earth_station=station
        )
        assert gso.elevation_range_deg()[0] >= least_deg


def test_geojson_as_people_save_it(tmp_path):
    feature = {
        "type": "Feature",
        "properties": {"name": "x"},
        "geometry": {"type": "Polygon", "coordinates": WITH_A_HOLE},
    }
    (tmp_path / "area.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": [feature]}), "utf-8-sig"
    )
    (tmp_path / "search.json").write_text(json.dumps(worst_site(0, 1) | {"area": {"file": "area.geojson"}}))
    area = parse_scenario(arcguard.sources.read(tmp_path / "search.json")).area
    assert area == Polygons(type="MultiPolygon", coordinates=[WITH_A_HOLE])
    assert area.longitude_spans(40) == [(0, 5), (15, 20)]


@pytest.mark.parametrize(
    ("changes", "alike"),
    [
        ({}, True),
        ({"ngso.earth_stations.centre": {"latitude_deg": 40, "longitude_deg": 0}}, False),
        ({"run.life_s": 86_400}, False),
        ({"gso.satellite_inclination_deg": 2, "ngso.constellation.precession": "none"}, False),
    ],
)
def test_longitude_is_searched_where_it_matters(changes, alike):
    ground = STUDIES["epfd"].margins.ground(parse_scenario(base(changes)))
    assert ground.alike_at_every_longitude == alike
    assert ground.reference_diameters_m == [0.6, 1.2, 3, 6, 9, 10, 18]


def test_the_worst_site_is_no_kinder_than_a_grid_and_its_scenario_reproduces_it():
    scenario = worst_site(48, 48, {"run.max_cpu_s": 0.2})
    result = arcguard.run(scenario)
    assert result["worst_margin_db"] <= dense_grid_db(scenario, 1, 9)[0] + 0.3
    assert arcguard.run(result["worst"]["scenario"]) == result["confirmation"]
    assert result["worst"]["worst_margin_db"] == result["worst_margin_db"] == result["confirmation"]["worst_margin_db"]
    assert result["by_latitude"] == [{name: result["worst"][name] for name in result["tried"][0]}]
    file = job_files.maker(parse_scenario(scenario).document(), result)
    assert json.loads(file("worst.json")) == result["worst"]["scenario"]
    assert b"alike at every longitude" in file("report.html")


def test_a_flat_mask_is_worst_where_the_limit_is_strictest():
    """In line, every site gets the mask's own level. RR No. 22.5C.4 takes 5.3 dB off the limit beyond 63.75°."""
    masked = filed(
        flat(-150),
        {
            "run": {"max_cpu_s": 0.1},
            "limits": ["22-4A"],
            "frequency_ghz": 11.2,
            "operating_parameters.max_co_frequency": 1,
        },
    )
    masked["ngso"]["constellation"] = {
        "shells": [{"altitude_km": 1200, "inclination_deg": 80, "planes": 2, "satellites_per_plane": 4}]
    }
    area = {"min_latitude_deg": 56, "max_latitude_deg": 65, "min_longitude_deg": 10, "max_longitude_deg": 10}
    result = arcguard.run(
        {"kind": "worst_site", "base": changed(masked, {DISH: 3}), "area": area, "satellite_longitudes_deg": [10]}
    )
    assert result["worst"]["latitude_deg"] > 63.5
    assert (result["verdict"], result["worst_margin_db"]) == ("fail", pytest.approx(-15.3, abs=0.15))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"area": {"min_latitude_deg": 80}}, "area: No place in it sees a GSO satellite"),
        ({"area": {"min_latitude_deg": 10, "max_latitude_deg": 0}}, "area.max_latitude_deg: Less than"),
        ({"area": {"min_latitude": 10}}, 'area.min_latitude: Unknown field; did you mean "min_latitude_deg"'),
        ({"area": {"type": "Point", "coordinates": [0, 0]}}, "area.type: Not an area"),
        (
            {"area": {"type": "Polygon", "coordinates": [[[0, 0], [1, 100], [2, 0], [0, 0]]]}},
            "longitude, then latitude",
        ),
        ({"diameters_m": [2], "base.limits": "auto"}, "diameters_m: No limit applies to a 2 m dish"),
        ({"base.kind": "operational_mask"}, "base.kind: Not an allowed value"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(arcguard.InputError) as refusal:
        arcguard.run(changed(worst_site(0, 10), changes))
    assert message in str(refusal.value)
