"""--set and --ask, and a base that is named as a file."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcguard
from arcguard.changes import Change
from arcguard.cli.scenarios import read_scenario
from tests.scenarios import REMOVE, changed

EXAMPLE = arcguard.example("epfd")
ORBITS = "Altitude (km),Inclination,Planes,Satellites per plane\n550,53,4,5\n1200,45,2,3\n"


@pytest.fixture
def read(tmp_path):
    (tmp_path / "orbits.csv").write_text(ORBITS)

    def written(document, *changes, ask=None):
        (tmp_path / "scenario.json").write_text(json.dumps(document))
        return read_scenario(str(tmp_path / "scenario.json"), list(changes), ask)

    return written


@pytest.mark.parametrize(
    ("change", "edits"),
    [
        ("ngso.constellation.shells[0].altitude_km=550", {"ngso.constellation.shells.0.altitude_km": 550}),
        ("ngso.power.transmit_dbw_hz = −8.05e1", {"ngso.power.transmit_dbw_hz": -80.5}),
        ("run.seed=9223372036854775807", {"run": {"seed": 2**63 - 1}}),
        ("ngso.tracking.selection=random", {"ngso.tracking.selection": "random"}),
        ("name=2031 = a: [year]", {"name": "2031 = a: [year]"}),
        ("gso.name=17", {"gso.name": "17"}),
        (
            "limits=[22-1A, {points: [[-170, 99]], whole_curve: true}]",
            {"limits": ["22-1A", {"points": [[-170, 99]], "whole_curve": True}]},
        ),
        ("gso.earth_station.itu_region=null", {"gso.earth_station.itu_region": REMOVE}),
        ("frequency_ghz=11,2", {"frequency_ghz": "11,2"}),
    ],
)
def test_a_change(read, change, edits):
    assert read(EXAMPLE, change) == changed(EXAMPLE, edits)


@settings(max_examples=50)
@given(st.floats(allow_nan=False, allow_infinity=False) | st.integers(-(2**63), 2**63) | st.booleans())
def test_a_value_reads_as_python_or_json_prints_it(value):
    found = Change.parse(f"a.b={json.dumps(value)}").value
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("run.seed", "--set: Not a change"),
        ("run.seed=", "--set: Not a change"),
        ("run..seed=1", "--set: Not a path"),
        ("ngso.constellation.shells[1].planes=1", r"shells is a list of 1. Allowed: .*shells\[0\] to \[0\]"),
        ("ngso.constellation.shells.planes=1", "shells is a list of 1"),
        ("ngso.constellation.planes[0].altitude_km=1", "lists nothing in ngso.constellation.planes"),
        ("frequency_ghz.low=1", "frequency_ghz is a single value"),
        ("gso.nmae=null", "no such field to take away"),
        ("limits=[22-1A", "--set limits"),
    ],
)
def test_a_bad_change_is_refused(read, change, words):
    with pytest.raises(arcguard.InputError, match=words):
        read(EXAMPLE, change)


def test_a_change_reaches_a_files_options_and_what_the_file_gives(read):
    named = changed(EXAMPLE, {"ngso.constellation": {"file": "absent.csv"}})
    changes = ("shells[0].planes=9", "min_altitude_km=600", "file=orbits.csv")
    (shell,) = read(named, *(f"ngso.constellation.{each}" for each in changes))["ngso"]["constellation"]["shells"]
    assert (shell["altitude_km"], shell["planes"]) == (1200, 9)


def test_a_change_leaves_alone_what_a_yaml_alias_shares(tmp_path):
    (tmp_path / "a.yaml").write_text("kind: x\nfirst: &same {size: 1}\nsecond: *same")
    found = read_scenario(str(tmp_path / "a.yaml"), ["first.size=2"], None)
    assert (found["first"], found["second"]) == ({"size": 2}, {"size": 1})


def test_a_base_in_another_folder_reads_its_own_files_and_takes_changes(read, tmp_path):
    (inner := tmp_path / "inner").mkdir()
    (inner / "own.csv").write_text(ORBITS)
    (inner / "base.json").write_text(json.dumps(changed(EXAMPLE, {"ngso.constellation": {"file": "own.csv"}})))
    asked = {"kind": "worst_site", "base": {"file": "inner/base.json"}}
    found = read(asked, "ngso.constellation.shells[1].planes=7", "base.frequency_ghz=12", "min_gso_elevation_deg=20")
    shells = found["base"]["ngso"]["constellation"]["shells"]
    assert [shells[1]["planes"], found["base"]["frequency_ghz"], found["min_gso_elevation_deg"]] == [7, 12, 20]
    for base, words in (({"file": "scenario.json"}, "in a circle"), ({"file": "no.json"}, "base.file no.json: Cannot")):
        with pytest.raises(arcguard.InputError, match=words):
            read(asked | {"base": base})


def test_a_question_is_guessed_from_the_changed_scenario_and_takes_its_own_fields(read):
    asked = read(EXAMPLE, "ngso.power.transmit_dbw_hz=-70", "margin_db=1", "high=-65", ask="solve")
    assert [asked[name] for name in ("field", "low", "high", "margin_db")] == [
        "ngso.power.transmit_dbw_hz",
        -90,
        -65,
        1,
    ]
    assert asked["base"] == changed(EXAMPLE, {"ngso.power.transmit_dbw_hz": -70})
    assert read(EXAMPLE, "area.min_latitude_deg=40", ask="worst_site")["area"] == {"min_latitude_deg": 40}
    assert read(EXAMPLE, "values=[5, 6]", ask="sweep")["vary"][0]["values"] == [5, 6]
