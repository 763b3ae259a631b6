"""report.html and bundle.zip."""

import base64
import io
import json
import zipfile
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcguard
from core.reporting import bundle
from core.reporting.input_tables import MOST_ROWS, MOST_TABLES, input_tables
from core.studies import job_files
from core.studies.registry import parse_scenario
from tests.scenarios import changed, in_line, small, small_map

HOSTILE = '</title></style><script>alert("x")</script><img src=x> {{ 7*7 }} & 東京'


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.pieces, self.rows, self.addresses = [], [], [], []
        self.feed(content.decode())
        self.text = " ".join(self.pieces).replace("\xa0", " ")

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]
        self.rows += [[]] * (tag == "tr")

    def handle_data(self, data):
        if data.strip() and self.tags[-1] != "style":
            self.pieces.append(data.strip())
            if self.tags[-1] in ("td", "th", "span"):
                self.rows[-1].append(data.replace("\xa0", " "))


def finished(document):
    scenario, result = parse_scenario(document).document(), arcguard.run(document)
    return scenario, result, job_files.maker(scenario, result)


@pytest.fixture(scope="module")
def job():
    names = dict.fromkeys(("name", "gso.name", "ngso.name"), HOSTILE)
    limits = ["22-1A", {"name": HOSTILE, "points": [[-215, 50]]}]
    return finished(small({**names, "notes": [HOSTILE], "limits": limits, "ngso.power.transmit_dbw_hz": -40}))


def test_the_report_tells_the_whole_result_with_the_verdict_first(job):
    _, result, file = job
    page = Page(file("report.html"))
    told = [
        "FAIL",
        f"{result['worst_margin_db']:+.2f} dB",
        "The time for which each level",
        "22-1A/3m/40kHz (validation)",
        "worst passes",
        "The victim's sky",
        result["warnings"][0],
        "Inputs",
        "Assumptions",
        f"Arcguard {arcguard.__version__}",
        result["provenance"]["scenario_sha256"],
    ]
    places = [page.text.index(words) for words in told]
    assert places == sorted(places)
    for point in result["limits"][0]["points"]:
        cells = [f"{point['epfd_db']:.2f}", f"{point['measured_epfd_db']:.2f}", f"{point['margin_db']:+.2f}"]
        assert [*cells, point["verdict"]] in [row[1:3] + row[-2:] for row in page.rows]
    assert all(
        row in page.rows for row in (["Frequency", "11.2 GHz"], ["Transmit power", "-40 dB(W/Hz)"], ["Hits", "5"])
    )


def test_the_report_needs_nothing_else_and_a_users_text_stays_text(job):
    page = Page(job[2]("report.html"))
    assert not {"script", "link", "iframe"} & set(page.tags)
    assert (page.tags.count("img"), len(page.addresses), page.pieces.count(HOSTILE)) == (2, 2, 6)
    for address in page.addresses:
        picture = ElementTree.fromstring(base64.b64decode(address.removeprefix("data:image/svg+xml;base64,")))
        assert HOSTILE in " ".join(picture.itertext())


def test_the_bundle_reproduces_its_result_and_is_the_same_each_time(job, tmp_path):
    scenario, result, file = job
    with zipfile.ZipFile(io.BytesIO(file("bundle.zip"))) as archive:
        data = {"cdf.csv", "cdf.svg", "cdf.png", "sky.svg", "result.json"}
        assert set(archive.namelist()) == {"README.txt", "report.html", "scenario.json", *data}
        archive.extractall(tmp_path)
    assert arcguard.run(tmp_path / "scenario.json") == json.loads((tmp_path / "result.json").read_text()) == result
    assert job_files.make("bundle.zip", scenario, result) == file("bundle.zip")


def test_a_scenario_too_large_to_read_again_has_its_mask_beside_it(tmp_path, monkeypatch):
    rows = "".join(f'<by_b b="{b}"><pfd c="0">{-150 - b * b % 97 / 7:.4f}</pfd></by_b>' for b in range(-180, 180))
    head = 'low_freq_mhz="100" high_freq_mhz="90000" type="alpha_deltaLongitude"'
    xml = f'<satellite_system><pfd_mask {head}><by_a a="0">{rows}</by_a></pfd_mask></satellite_system>'
    base = in_line()
    ngso = {"constellation": base["ngso"]["constellation"]}
    given = {"kind": "mask_epfd", "frequency_ghz": 11.7, "ngso": ngso, "gso": base["gso"], "mask": {"xml": xml}}
    scenario = parse_scenario(given)
    assert ("Packed grid", "scenario.json") in [
        (row[0], row[-1][-13:]) for table in input_tables(scenario.document()) for row in table.rows
    ]
    monkeypatch.setattr(bundle, "MAX_BYTES", len(json.dumps(scenario.document())) - 300)
    content = bundle.bundle_zip(scenario.document(), {"provenance": {"version": "", "scenario_sha256": ""}}, {})
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        archive.extractall(tmp_path)
    assert (tmp_path / "scenario.json").stat().st_size <= bundle.MAX_BYTES
    assert parse_scenario(arcguard.sources.read(tmp_path / "scenario.json")).sha256() == scenario.sha256()


def test_thousands_of_stations_and_sites_do_not_swamp_the_report():
    scenario, result, _ = finished(small_map({"run.duration_s": 600}))
    stations = [{"latitude_deg": index / 400, "longitude_deg": 10.0} for index in range(20_000)]
    scenario = changed(scenario, {"ngso.earth_stations.stations": stations})
    page = Page(job_files.make("report.html", scenario, result | {"sites": result["sites"] * 100}))
    assert "the first 30 of 20000" in page.text and "the first 200 of 300 rows" in page.text
    assert len(page.rows) < 330
    assert ["Longitude", "0°"] not in page.rows, "a map does not use its station's own position"


def test_inputs_are_named_in_words_with_their_units_and_a_wide_list_is_split():
    fields = {"data_rate_mbit_s": 400, "max_i_n_db": -10.5, "pfd_db": -165, "non_gso_step_s": 2, "a_dbw_khz": 1}
    pairs, *parts = input_tables(fields | {"links": [{"name": "A", **{f"x{n}_km": n for n in range(12)}}]})
    assert [" ".join(row).replace("\xa0", " ") for row in pairs.rows] == [
        "Data rate 400 Mbit/s",
        "Max I/N -10.5 dB",
        "pfd -165 dB(W/m²)",
        "Non-GSO step 2 s",
        "A 1 dB(W/kHz)",
    ]
    assert [table.rows for table in parts] == [[("A", *map(str, range(first, first + 6)))] for first in (0, 6)]


_NAMES = st.sampled_from(["a_km", "deg_per_day", "db", "pfd_db", "x", "routes", "c0_n0_db"])
_VALUES = st.recursive(
    st.integers() | st.floats(allow_nan=False) | st.booleans() | st.text(max_size=5),
    lambda inner: st.dictionaries(_NAMES, inner) | st.lists(inner) | inner.map(lambda value: [value] * 40),
    max_leaves=6,
)


@settings(max_examples=20)
@given(st.dictionaries(_NAMES, _VALUES))
def test_any_scenario_gives_a_bounded_number_of_even_tables(scenario):
    tables = input_tables(scenario)
    assert len(tables) <= MOST_TABLES + 1
    for table in tables:
        assert len(table.rows) <= MOST_ROWS
        assert {len(row) for row in table.rows} == {len(table.headings) or 2} or not any(table.rows)
