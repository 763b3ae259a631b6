"""The three sharing studies as jobs: the same on any number of workers, with outlines and files."""

import json
from xml.etree import ElementTree

import pytest

import arcguard
from arcguard.local import LocalJob
from core.reporting.outline import Picture, Table
from core.studies.registry import STUDIES
from tests.sharing_scenarios import HOSTILE_NAME, SHORT


@pytest.mark.parametrize("kind", SHORT)
def test_a_shortened_example(kind):
    result, study = arcguard.run(SHORT[kind], workers=1), STUDIES[kind]
    assert json.dumps(arcguard.run(SHORT[kind], workers=3), allow_nan=False) == json.dumps(result)
    outline = study.outline(result)
    tables, pictures = ([item for item in outline if isinstance(item, sort)] for sort in (Table, Picture))
    assert all(table.rows and {len(row) for row in table.rows} == {len(table.headings)} for table in tables)
    assert {picture.file for picture in pictures} == {name for name in study.files if name.endswith(".svg")}
    for picture in pictures:
        assert HOSTILE_NAME in "".join(ElementTree.fromstring(study.files[picture.file](result)).itertext())
    for name in (name for name in study.files if name.endswith(".csv")):
        text = study.files[name](result).decode("utf-8-sig")
        assert (text.count("\r\n") > 2, ",=" in text) == (True, False)


@pytest.mark.parametrize("kind", SHORT)
def test_the_example_draws_no_warning(kind):
    assert LocalJob(arcguard.example(kind)).warnings == []


def test_files_say_when_there_is_nothing_to_show():
    result = arcguard.run(
        {"kind": "srs_sharing", "relay_protection": [{"power_density_dbw_khz": -40, "distance_km": 20}]}
    )
    files = STUDIES["srs_sharing"].files
    assert b"has no simulation" in files["cdf.svg"](result)
    assert files["cdf.csv"](result).decode("utf-8-sig") == "curve,quantity,level,percent_exceeded\r\n"
