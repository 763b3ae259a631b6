"""Whatever in a file could change a number is used, refused by name, or reported in the field that it fills."""

import json

import pytest

from tests.core.formats.files import read, refused
from tests.core.formats.filings import table_4
from tests.core.formats.test_elements import OMMS, TWO_LINE, as_xml, tle
from tests.core.formats.test_masks import CLEAN, PARAMETERS

PLANE = "Inclination,Node,Phase,"
GONE = OMMS[2] | {"DECAY_DATE": "2026-03-05"}
DECAYED = '<USER_DEFINED parameter="DECAYED">1</USER_DEFINED>'


def omms(*changes):
    return json.dumps([omm | change for omm, change in zip(OMMS, changes, strict=False)])


def without(value, *names):
    return {name: item for name, item in value.items() if name not in names}


@pytest.mark.parametrize(
    "text",
    [
        f"{PLANE}Altitude (km),Altitude exponent\n53,0,0,1.2,3",
        f"{PLANE}Altitude,Unit\n53,0,0,1200000,m",
        f"Altitude units,{PLANE}Altitude\nm,53,0,0,1200000",
        "Altitude (km),Node,Phase,Inclination,Units\n1200,0,0,0.925024504,rad",
    ],
)
def test_an_exponent_or_unit_column_is_used(text):
    conversion = read(text, "constellation")
    (plane,) = conversion.value["planes"]
    assert (plane["altitude_km"], plane["inclination_deg"]) == pytest.approx((1200, 53))
    assert conversion.warnings == []


def test_a_unit_column_serves_both_angles_and_not_those_of_another_column():
    (station,) = read("Lat,Lon,Unit\n0.5,1,rad", "stations").value["stations"]
    assert list(station.values()) == pytest.approx([28.64788976, 57.29577951])
    for rest in ("Height,Unit\n40,10,500,m", "Name,Unit\n40,10,A,Signals"):
        assert read(f"Lat,Lon,{rest}", "stations").value == read("Lat,Lon\n40,10", "stations").value
    assert read("Lat,Lon,Region\n40,10,1.0", "sites").value[0]["itu_region"] == 1


@pytest.mark.parametrize("name", ["refBW_kHz", "ref_bw_khz", "REFBW-KHZ"])
def test_case_and_underscores_do_not_hide_an_attribute(name):
    value = read(CLEAN.replace('refbw_khz="40"', f'{name}="4"'), "mask").value
    assert (value["reference_bandwidth_khz"], "file_warnings" in value) == (4, False)


def test_case_and_underscores_do_not_hide_a_keyword():
    assert read(omms({}).replace("BSTAR", "b_star"), "constellation") == read(omms({}), "constellation")


@pytest.mark.parametrize(
    ("target", "text", "words"),
    [
        ("mask", CLEAN.replace("refbw_khz", "refbw_mhz"), "did you mean refbw_khz"),
        ("mask", CLEAN.replace("refbw_khz", "bandwidth"), 'could change its numbers. Got "bandwidth"'),
        ("mask", CLEAN.replace('<pfd c="0"', '<pfd units="dBm" c="0"'), "line 6: <pfd> has an unknown attribute"),
        ("mask", CLEAN.replace("refbw_khz", 'refBW_kHz="4" refbw_khz'), "gives refbw_khz twice"),
        ("operating_parameters", PARAMETERS.replace("es_lat_min", "es_lat_mim"), "did you mean es_lat_min"),
        ("operating_parameters", PARAMETERS.replace("param_id", 'max_co_freq="9" param_id'), "elements <max_co_freq>"),
        ("operating_parameters", PARAMETERS.replace("param_id", 'a_name="longitude" param_id'), "a_name does not"),
        ("constellation", f"{PLANE}Altitude,Eccentricty\n53,0,0,550,0.2", "did you mean eccentricity"),
        ("constellation", "Alt,Inc,Planes,Sats per plane,Phaseing\n550,53,6,6,1", "did you mean phasing"),
        ("constellation", f"{PLANE}Altitude,Exponent\n53,0,0,550,1", "seems to scale another"),
        ("constellation", f"{PLANE}Altitude,Altitude exp\n53,0,0,550,0.5", "Not a power of ten"),
        ("constellation", f"{PLANE}Altitude,Unit\n53,0,0,550,ft", 'Its unit, "ft", is not understood'),
        ("constellation", f"{PLANE}Altitude (km),Unit\n53,0,0,550,mi", "unit is also given"),
        ("constellation", f"{PLANE}Alt,orbit_set_id\n53,0,0,550,1\n53,0,0,600,2", "several notices or configurations"),
        ("constellation", f"{PLANE}Alt,Status\n53,0,0,550,Deorbited", 'row 2, "Status": This says that it is gone'),
        ("constellation", json.dumps([GONE]), "DECAY_DATE: This says that the satellite is gone"),
        ("constellation", omms({"OPS_STATUS_CODE": "-"}), "OPS_STATUS_CODE"),
        ("constellation", omms({"OBJECT_TYPE": "ROCKET BODY"}), "skip_unusable"),
        ("constellation", as_xml(OMMS[0]).replace("</seg", f"{DECAYED}</seg"), "DECAYED"),
        ("constellation", omms({"TIME_SYSTM": "TAI"}), "did you mean TIME_SYSTEM"),
        ("constellation", omms({"mean_motion": 14}), 'given twice. Got "MEAN_MOTION"'),
        *(("stations", f"Lat,Lon,Closed\n40,10,{day}", "gone") for day in ("14.03.2025", "3/14/25", "45730", "yes")),
        ("stations", "Lat,Lon,Active\n40,10,no", "gone or out of use"),
        ("sites", "Lat,Lon,ITU Regoin\n40,10,2", "did you mean itu region"),
        ("antenna", "Angle,Gain,Unit\n0,30,dBd\n9,0,dBd", 'Its unit, "dBd"'),
        ("traffic", "Hour,Load,Zone\n" + "".join(f"{h},1,UTC\n" for h in range(24)), "local solar time"),
    ],
    ids=lambda _: "",
)  # fmt: skip
def test_what_cannot_be_used_is_refused_by_name(target, text, words):
    assert words in refused(text, target)


@pytest.mark.parametrize(
    ("target", "text", "words"),
    [
        ("mask", CLEAN.replace(' refbw_khz="40"', ""), "taken to be in 40 kHz"),
        ("mask", CLEAN.replace("refbw_khz", 'author="A" refbw_khz'), "attribute author of <pfd_mask> is unknown"),
        ("operating_parameters", PARAMETERS.replace('<max_co_freq a="0">2</max_co_freq>', ""), "every one counts"),
        ("operating_parameters", PARAMETERS.replace('min_exclude c="0"', "min_exclude"), "taken to be for all"),
        ("constellation", omms({"BSTAR": None}), "BSTAR is absent, and was taken as 0"),
        ("constellation", omms({"OPS_STATUS_CODE": "S"}), 'Kept as transmitting: 1 with OPS_STATUS_CODE "S"'),
        ("constellation", "DEMO DEB\n" + tle(), "named as debris"),
        ("constellation", f"{PLANE}Altitude (km),alt_exp\n53,0,0,550,\n53,9,0,55,1", 'empty cell in "alt_exp"'),
        ("constellation", f"{PLANE}Altitude (km),Mean anomaly\n53,0,0,550,20", 'not used: "Mean anomaly"'),
        ("constellation", f"{PLANE}Altitude (km),Drift\n53,0,0,550,\n53,9,0,550,2", 'not used: "Drift"'),
        ("constellation", f"{PLANE}Altitude (km),Deorbit date\n53,0,0,550,2199-01-01", "Kept as in use"),
        ("constellation", "Alt,Inc,Planes,Sats per plane\n1200,87.9,12,49", "was given 360°"),
        ("stations", "Lat,Lon,Number of terminals\n40,10,25", "each place counts once"),
        ("stations", "Lat,Lon,Status\n40,10,planned", '1 with "planned"'),
        ("stations", "Lat,Lon,Datum\n40,10,Tokyo", "taken as in WGS 84"),
        ("antenna", "Angle,Gain (dBi),Feed loss\n0,30,2\n9,0,2", 'not used: "Feed loss"'),
    ],
    ids=lambda _: "",
)
def test_what_is_assumed_is_kept_in_the_field(target, text, words):
    assert words in " ".join(read(text, target).value["file_warnings"])


@pytest.mark.parametrize(
    ("heading", "cell"), [("Status", "In operation"), ("Status", "Undisclosed"), ("Deorbit date", "73051")]
)
def test_what_only_sounds_gone_is_kept(heading, cell):
    """Day 73051 is in 2100."""
    stations = read(f"Lat,Lon,{heading}\n40,10,{cell}", "stations", skip_unusable=True).value["stations"]
    assert stations == [{"latitude_deg": 40, "longitude_deg": 10}]


def test_what_a_filing_leaves_empty_is_kept_in_the_field():
    def emptied(orbits):
        return [without(o, "keep_rnge", "perig_exp") | {"act_code": "S"} if o["ntc_id"] == 5 else o for o in orbits]

    told = " ".join(read(table_4(orbit=emptied), "constellation", notice=5).value["file_warnings"])
    for words in ("no keep_rnge", "empty perig_exp", "may mean suppressed: planes 1, 2"):
        assert words in told


def test_how_a_file_was_saved_is_not_kept():
    conversion = read("Lat,Lon\n# first\n40,10\nTotal,1", "stations")
    assert (len(conversion.warnings), conversion.value) == (2, read("Lat,Lon\n40,10", "stations").value)


def test_what_is_gone_is_left_out_on_request():
    text, two = json.dumps([*OMMS[:2], GONE]), read(omms({}, {}), "constellation").value
    value = read(text, "constellation", skip_unusable=True).value
    assert without(value, "left_out", "file_warnings") == two
    assert value["left_out"] == [
        {"reason": "gone or silent, by DECAY_DATE", "satellites": ["entry 3, SAT 2, number 3"]}
    ]
    assert "3 satellites" in read(text, "constellation", epoch="2026-03-02").summary[0]
    stations = read("Name,Lat,Lon,Status\nA,40,10,closed\nB,41,10,active", "stations", skip_unusable=True)
    assert stations.value["stations"] == [{"latitude_deg": 41, "longitude_deg": 10}]
    assert stations.warnings == ['Left out 1 as gone or out of use, by "Status": row 2, A.']


def test_every_kind_of_unusable_satellite_is_listed_and_sets_no_epoch():
    unusable = [
        tle(4, 70, e=0.72, motion=2.006),
        tle(5, 70, motion=1.0027),
        tle(6, 70).replace(" 0  999", " 4  999"),
        tle(7, 1, motion=16.3, drag="90000-2"),
    ]
    value = read(TWO_LINE + "".join(unusable) + tle(8), "constellation", skip_unusable=True, exclude="8").value
    assert without(value, "left_out", "file_warnings") == read(TWO_LINE, "constellation").value
    assert sorted(label[-1] for group in value["left_out"] for label in group["satellites"]) == list("45678")


def test_altitudes_choose_among_elements_and_rows():
    table = f"{PLANE}Altitude (km)\n53,0,0,80\n53,0,0,550\n53,0,0,35786"
    for text in (table, TWO_LINE + tle(4, motion=16.2)):
        value = read(text, "constellation", min_altitude_km=500, max_altitude_km=600).value
        assert all(500 < plane["altitude_km"] < 600 for plane in value["planes"])
        assert [len(group["satellites"]) for group in value["left_out"]] == [1, 1]
    assert "Everything in the file was left out: 3 as below" in refused(TWO_LINE, "constellation", min_altitude_km=2000)
    converted = json.dumps(read(TWO_LINE, "constellation").value)
    assert "Cannot be applied to this file" in refused(converted, "constellation", max_altitude_km=600)


def test_made_up_satellites_that_share_a_number_all_count():
    for number, days in ((99999, (60, 61)), (1, (60, 60)), (1, (60, 61, 62, 63))):
        text = "".join(f"SAT {k}\n{tle(number, day, anomaly=40 * k)}" for k, day in enumerate(days))
        assert read(text, "constellation").summary[0].startswith(f"{len(days)} satellites")
