"""XML files that hold several masks, e.i.r.p. masks, or several sets of operating parameters."""

import io

import pytest

from core.formats.masks.eirp_xml import read_masks
from core.models.inputs.errors import InputError
from core.studies.registry import parse_scenario
from tests.core.formats.files import read, refused
from tests.core.formats.test_masks import PARAMETERS
from tests.scenarios import DATA, small

TWO = (DATA / "field" / "07-masks-in-one-file.xml").read_text()
BAND = 'low_freq_mhz="14000" high_freq_mhz="14500"'
EIRP = f"""<eirp_mask_es mask_id="3" {BAND} refbw_khz="4" min_elev="25" d_name="separation angle" ES_ID="-1">
<by_a a="0"><eirp d="2">12</eirp><eirp d="0">30</eirp></by_a><by_a a="-40"><eirp d="0">28</eirp></by_a></eirp_mask_es>
<eirp_mask_ss mask_id="4" {BAND}><by_a a="0"><eirp b="0">-3</eirp></by_a></eirp_mask_ss>
<eirp_mask_es mask_id="5" {BAND} refbw_khz="40" es_id="12">
<by_a a="10"><by_c c="180"><by_d d="45"><eirp e="-5">1</eirp><eirp e="5">2</eirp></by_d></by_c></by_a></eirp_mask_es>"""
SET = PARAMETERS.partition("\n")[2].removesuffix("</satellite_system>")
SECOND_SET = SET.replace('id="2"', 'id="9"').replace("10700", "19700").replace("12750", "20200").replace(">45<", ">7<")
ALL = TWO.replace("</satellite_system>", f"{EIRP}{SET}{SECOND_SET}</satellite_system>")


def test_every_mask_of_a_file_comes_with_its_attributes():
    pfd, (typical, satellite, pointed) = read_masks(io.BytesIO(ALL.encode()))
    assert [(m.mask_id, m.low_frequency_mhz, m.grid().pfd_db.max()) for m in pfd] == [
        (1, 17800, -150),
        (2, 19700, -145),
    ]
    assert typical.document() == {
        **{"name": "DEMO", "notice_id": 1, "mask_id": 3, "transmitter": "earth_station", "format": "T"},
        **{"low_frequency_mhz": 14000, "high_frequency_mhz": 14500, "reference_bandwidth_khz": 4},
        **{"min_elevation_deg": 25, "earth_station_id": -1},
        "tables": [{"latitude_deg": -40, "points": [[0, 28]]}, {"latitude_deg": 0, "points": [[0, 30], [2, 12]]}],
    }
    assert (satellite.transmitter, satellite.reference_bandwidth_khz) == ("satellite", 40)
    assert "no refbw_khz" in satellite.file_warnings[0]
    table = {"latitude_deg": 10, "azimuth_deg": 180, "elevation_deg": 45, "points": [[-5, 1], [5, 2]]}
    assert (pointed.format, pointed.earth_station_id, pointed.document()["tables"]) == ("A", 12, [table])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (' d="2"', ' d="0"', "given twice"),
        ('<eirp d="0">28</eirp>', "", "<by_a> is empty"),
        ('es_id="12"', 'format="T"', "A point of format A in a mask of format T"),
        ('<eirp b="0"', "<eirp", "needs one angle"),
    ],
)
def test_a_bad_eirp_mask_is_refused_only_where_it_is_wanted(old, new, words):
    with pytest.raises(InputError, match=words):
        read_masks(io.BytesIO(ALL.replace(old, new).encode()))
    assert read(ALL.replace(old, new), "mask", mask_id=2).value == read(TWO, "mask", mask_id=2).value


def test_a_choice_that_is_not_made_or_cannot_be_met_lists_the_masks():
    for options in ({}, {"mask_id": 3}, {"frequency_ghz": 14.2}):
        assert "1 (17.8 to 18.6 GHz), 2 (19.7 to 20.2 GHz)" in refused(ALL, "mask", **options)
    assert "more than one set of operating parameters" in refused(ALL, "operating_parameters")
    assert read(ALL, "operating_parameters", mask_id=9).value["min_duration_s"] == [[0, 7]]


def test_a_scenario_that_holds_the_xml_chooses_by_its_frequency():
    fleet = {"constellation": small()["ngso"]["constellation"]}
    given = {"kind": "mask_epfd", "ngso": fleet, "frequency_ghz": 19.8, "run": {}, "operating_parameters": {"xml": ALL}}
    scenario = parse_scenario(small(given | {"mask": {"xml": ALL}}))
    assert (scenario.mask.mask_id, scenario.operating_parameters.min_duration_s) == (2, [(0, 7)])
    with pytest.raises(InputError, match="Outside the band that mask is for"):
        parse_scenario(small(given | {"mask": {"xml": ALL, "mask_id": 1}}))
