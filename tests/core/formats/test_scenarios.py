"""Scenarios as YAML or JSON, the files that they name, and their schema."""

import json

import jsonschema
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import arcguard
from arcguard import sources
from arcguard.cli.main import app
from arcguard.local import LocalJob
from core.studies import examples
from core.studies.registry import STUDIES, parse_scenario
from tests.core.formats.files import read, refused, said
from tests.core.formats.filings import mask_xml, table_4, v10, v10_masks
from tests.scenarios import changed, small

EXAMPLE = examples.scenario("epfd") | {"name": "Torrejón"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_a_scenario_reads_alike_in_any_encoding(encoding):
    document = {"$schema": "scenario.schema.json"} | EXAMPLE
    for text in (json.dumps(document, ensure_ascii=False), yaml.safe_dump(document, allow_unicode=True)):
        conversion = read(text.replace("\n", "\r\n").encode(encoding), "scenario")
        assert conversion.value == EXAMPLE
        assert ("Windows-1252" in said(conversion)) == (encoding == "cp1252")


def test_yaml_holds_no_surprises():
    text = "a: [1e5, 010, −84, NO, on, 12:30, 2026-01-01, 1_000, .nan, '5', !!str 6, True, ~]\nname: 1.10\n7:\u00a08"
    expected = [100_000, 10, -84, "NO", "on", "12:30", "2026-01-01", "1_000", ".nan", "5", "6", True, None]
    assert read(text, "scenario").value == {"a": expected, "name": "1.10", "7": 8}
    merged = read("---\na: &x {p: 1, q: [2]}\nb: {p: 3, <<: *x}\n---\n", "scenario").value
    assert merged == {"a": {"p": 1, "q": [2]}, "b": {"p": 3, "q": [2]}}
    assert merged["a"]["q"] is not merged["b"]["q"]
    assert read("{a: 1}", "scenario", name="flow.YML").value == {"a": 1}


BOMB = "a0: &a0 " + "x" * 1000 + "".join(f"\na{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]" for n in range(12))
STAIRS = "a0: &a0 1" + "".join(f"\na{n + 1}: &a{n + 1} [[[[*a{n}]]]]" for n in range(400))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a: 1\nb: 2\na: 3", 'line 3: This field is given twice in one mapping; keep one. Got "a"'),
        ("a:\n\tb: 1", "line 2, column 1"),
        ("a: 1\n---\nb: 2", "line 3: A second document"),
        ("a: !!python/object/apply:len [[]]", "Tags are not accepted"),
        ("a: &x [*x]", "names no anchor"),
        ("a: 1\nb: \x01", "line 2: it holds a control character"),
        (BOMB, "with its aliases written out"),
        (STAIRS, "nested too deeply"),
        ("a: " + "[" * 500 + "]" * 500, "nested too deeply"),
        ("# nothing", "empty"),
        ("", "empty"),
        ("Lat,Lon", "neither a JSON object nor YAML"),
        ('{"a": 1,}', "Not valid JSON at line 1"),
        ('{"a": [NaN]}', "a[0]: Not a finite number"),
        ('{"a": "\\ud800"}', "Not valid Unicode"),
    ],
    ids=range(15),
)
def test_a_bad_document_is_refused(text, words):
    assert words in refused(text, "scenario")


LEAVES = st.none() | st.booleans() | st.integers(-(10**9), 10**9) | st.floats(-1e30, 1e30) | st.text("ab é:#-'\n")
TREES = st.recursive(LEAVES, lambda inner: st.lists(inner) | st.dictionaries(st.text("abc"), inner), max_leaves=8)


@settings(max_examples=40)
@given(TREES, st.sampled_from([False, None]))
def test_what_pyyaml_writes_is_read_back(tree, flow):
    assert read(yaml.safe_dump({"a": tree, "b": []}, default_flow_style=flow), "scenario").value == {"a": tree, "b": []}


NAMING = {
    "ngso.constellation": {"file": "data\\shells.csv", "precession": "none"},
    "ngso.earth_stations": {"file": "data/stations.csv", "cell_radius_km": 50},
    "ngso.antenna": {"file": "data/beam.txt", "peak_gain_dbi": 30},
    "ngso.traffic": {"file": "data/day.json"},
    "gso.earth_station.antenna": {"file": "data/beam.txt", "peak_gain_dbi": 45, "diameter_m": 3},
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "data").mkdir()
    for name, text in {
        "shells.csv": "Altitude km,Inclination,Planes,Sats per plane,Phasing\n1400,52,8,6,1",
        "stations.csv": "Lat;Lon\n40°N;10,5",
        "beam.txt": "0 0\n1 -3\n180 -40",
        "day.json": json.dumps({"hourly": [0.5] * 24}),
    }.items():
        (tmp_path / "data" / name).write_text(text, "utf-8")
    return tmp_path


def save(folder, document):
    (folder / "scenario.yaml").write_text(yaml.safe_dump(document))
    return folder / "scenario.yaml"


def test_a_scenario_that_names_files_is_like_one_that_holds_them(folder, caplog):
    shell = {"altitude_km": 1400, "inclination_deg": 52, "planes": 8, "satellites_per_plane": 6, "phasing": 1}
    station = {"latitude_deg": 40, "longitude_deg": 10.5}
    holding = {
        "ngso.constellation": {"shells": [shell], "precession": "none"},
        "ngso.earth_stations": {"layout": "list", "stations": [station], "cell_radius_km": 50},
        "ngso.antenna": {"pattern": "table", "points": [[0, 30], [1, 27], [180, -10]]},
        "ngso.traffic": {"hourly": [0.5] * 24},
        "gso.earth_station.antenna": {"pattern": "table", "points": [[0, 45], [1, 42], [180, 5]], "diameter_m": 3},
    }
    for field in ("ngso.antenna", "gso.earth_station.antenna"):
        options = {"peak_gain_dbi": NAMING[field]["peak_gain_dbi"]}
        holding[field]["file_warnings"] = sources.converted(folder / "data/beam.txt", "antenna", options).warnings
    path = save(folder, small(NAMING | {"$schema": "x"}))
    assert LocalJob(path).scenario == parse_scenario(small(holding))
    assert "ngso.antenna.file data/beam.txt: The table has no header" in caplog.text
    assert sources.read(save(folder, small(NAMING)["ngso"])) == small(holding)["ngso"]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"file": "data/shells.csv"}, "ngso.earth_stations.file data/shells.csv, row 1: No header names"),
        ({"file": "absent.csv"}, "Cannot read"),
        ({"file": "data"}, "Cannot read"),
        ({"file": "http://localhost/stations.csv"}, "Must be a path"),
        ({"file": None}, "Must be a path"),
        ({"file": "data/stations.csv", "stations": []}, "The file gives this too"),
        ({"file": "data/stations.csv", "notice": -1}, "notice: Out of range"),
    ],
)
def test_a_bad_reference_names_its_field(folder, given, words):
    with pytest.raises(arcguard.InputError, match=words):
        sources.read(save(folder, small({"ngso.earth_stations": given})))


def test_a_filing_gives_a_whole_mask_scenario(folder):
    for name, data in {
        "srs.mdb": v10(),
        "masks.mdb": v10_masks(),
        "old.mdb": table_4(),
        "m.xml": mask_xml(-170),
    }.items():
        (folder / name).write_bytes(data)
    scenario = {
        "kind": "mask_epfd",
        "frequency_ghz": 11.2,
        "ngso": {"constellation": {"file": "srs.mdb", "configuration": 2}},
        "mask": {"file": "srs.mdb", "masks": "masks.mdb"},
        "operating_parameters": {"file": "srs.mdb"},
        "gso": EXAMPLE["gso"],
    }
    parsed = parse_scenario(sources.read(save(folder, scenario)))
    assert parsed.mask.grid().pfd_db.max() == -172
    assert parsed.operating_parameters.at(0, 1).exclusion_deg.tolist() == [7]
    with pytest.raises(arcguard.InputError, match="which names the same file"):
        sources.read(save(folder, changed(scenario, {"mask.configuration": 1})))
    old = {"ngso.constellation": {"file": "old.mdb", "notice": 5}, "operating_parameters.file": "old.mdb"}
    parsed = parse_scenario(sources.read(save(folder, changed(scenario, old | {"mask": {"file": "m.xml"}}))))
    assert (parsed.run.repeat_period_s, parsed.operating_parameters.min_elevation_deg) == (93_784, 25)


def test_convert_prints_the_field_alone(folder):
    done = CliRunner().invoke(app, ["convert", "-", "--as", "stations"], input="Lat,Lon\n1,2")
    assumed = ["The positions were read as degrees. If they are radians, put (rad) in the headings."]
    stations = [{"latitude_deg": 1, "longitude_deg": 2}]
    assert json.loads(done.stdout) == {"layout": "list", "stations": stations, "file_warnings": assumed}
    assert "1 station" in done.stderr
    assert "Warning: The positions were read as degrees" in done.stderr
    path = save(folder, small(NAMING))
    assert json.loads(CliRunner().invoke(app, ["convert", str(path), "--as", "scenario"]).stdout) == sources.read(path)


def test_the_schema_takes_what_runs_and_refuses_what_does_not():
    schema = json.loads(CliRunner().invoke(app, ["schema"]).stdout)
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    assert schema["properties"]["kind"]["enum"] == list(STUDIES)
    for document in (*map(examples.scenario, examples.names()), small(NAMING), small({"gso": {"id": "x"}})):
        validator.validate(document | {"$schema": "scenario.schema.json"})
    for change in ({"kind": "x"}, {"frequency": 11}, {"ngso.antenna": {"file": 1}}, {"ngso.tracking.diversity": 0}):
        assert not validator.is_valid(small(change))
