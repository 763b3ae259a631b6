"""`epfd_map`: each site is the `epfd` job at that site."""

import csv
import io
import json
from xml.etree import ElementTree

import pytest

import arcguard
from arcguard.local import LocalJob
from core.studies.registry import STUDIES
from tests.scenarios import REMOVE, changed, small_map

CELLS = {"layout": "hexagonal", "cell_radius_km": 350, "rings": 2}
GRID = {
    "min_latitude_deg": -10,
    "max_latitude_deg": 0,
    "min_longitude_deg": 170,
    "max_longitude_deg": 190,
    "step_deg": 10,
}


@pytest.fixture(scope="module")
def result():
    return arcguard.run(small_map())


@pytest.mark.parametrize("cells", [None, CELLS, CELLS | {"centre": {"latitude_deg": 41, "longitude_deg": 1}}])
def test_a_site_has_the_numbers_of_a_job_at_that_site(cells):
    scenario = small_map({"ngso.earth_stations": cells} if cells else {})
    for site in arcguard.run(scenario)["sites"][:2]:
        changes = {"kind": "epfd", "sites": REMOVE, "gso.earth_station.latitude_deg": site["latitude_deg"]}
        alone, names = arcguard.run(changed(scenario, changes)), ("verdict", "worst_margin_db", "max_epfd_db")
        assert [site[name] for name in names] == [alone[name] for name in names]


def test_the_worst_site_and_one_that_cannot_see_its_satellite(result):
    *seen, hidden = result["sites"]
    assert (hidden["gso_visible"], hidden["verdict"], hidden["max_epfd_db"]) == (False, "not_applicable", None)
    assert result["worst_site"] == min(seen, key=lambda site: site["worst_margin_db"])
    assert result["worst_margin_db"] == result["worst_site"]["worst_margin_db"]
    assert "no view of the GSO satellite 1" in result["verdict_reason"]


def test_the_files_hold_every_site_and_keep_names_as_text(result):
    rows = list(csv.DictReader(io.StringIO(STUDIES["epfd_map"].files["sites.csv"](result).decode("utf-8-sig"))))
    assert [(row["name"], row["gso_visible"]) for row in rows] == [("'=1+1", "true"), ("", "true"), ("", "false")]
    assert float(rows[1]["max_epfd_db"]) == result["sites"][1]["max_epfd_db"]
    features = json.loads(STUDIES["epfd_map"].files["sites.geojson"](result))["features"]
    assert [feature["geometry"]["coordinates"] for feature in features] == [[10, 40], [10, 42.7], [-170, 40]]
    assert sum(feature["properties"]["worst"] for feature in features) == 1
    text = " ".join(ElementTree.fromstring(STUDIES["epfd_map"].files["map.svg"](result)).itertext())
    assert all(words in text for words in ("cannot see its GSO satellite (1)", "these 3 sites only", "worst: "))


@pytest.mark.parametrize(
    "more", [{}, {"limits": "auto", "frequency_ghz": 15}, {"ngso.tracking.arc_avoidance.latitude_deg": 89}]
)
def test_a_grid_across_the_date_line_with_limits_with_none_and_with_no_signal(more):
    changes = {"sites": GRID, "gso.satellite_longitude_deg": -175, "ngso.earth_stations": CELLS, "run.duration_s": 600}
    result = arcguard.run(small_map(changes | more))
    assert [(site["latitude_deg"], site["longitude_deg"]) for site in result["sites"]] == [
        (latitude, longitude) for latitude in (-10, 0) for longitude in (170, 180, 190)
    ]
    assert all((site["worst_limit"] is None) == bool(more) for site in result["sites"])
    text = " ".join(ElementTree.fromstring(STUDIES["epfd_map"].files["map.svg"](result)).itertext())
    assert ("170°W" in text, "90°E" in text) == (True, False)


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"sites": []}, "sites"),
        ({"sites": GRID | {"step_deg": 0.01}}, "sites.step_deg"),
        ({"sites": GRID | {"max_latitude_deg": -20}}, "sites.max_latitude_deg"),
        ({"sites": GRID}, "sites"),
        ({"sites.1.latitude_deg": 91}, "sites[1].latitude_deg"),
    ],
)
def test_refusals(changes, path):
    with pytest.raises(arcguard.InputError) as caught:
        LocalJob(small_map(changes))
    assert [problem.path for problem in caught.value.problems] == [path]
