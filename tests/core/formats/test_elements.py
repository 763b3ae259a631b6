"""TLEs and OMMs, against the sgp4 package's own reader and full propagator."""

import json
import math
import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sgp4.api import Satrec
from sgp4.exporter import export_omm
from sgp4.io import fix_checksum
from sgp4.propagation import gstime

from core.models.constellation import Constellation
from core.models.inputs.errors import InputError
from tests.core.formats.files import read, refused, said, workbook


def tle(number=1, day=60.5, tilt=53.0, node=10.0, e=0.0001, perigee=90.0, anomaly=20.0, motion=15.06, drag="10000-4"):
    first = f"1 {number:05}U 26001A   26{day:012.8f}  .00000100  00000-0  {drag} 0  999"
    second = (
        f"2 {number:05} {tilt:8.4f} {node:8.4f} {round(e * 1e7):07} {perigee:8.4f} {anomaly:8.4f} {motion:11.8f}  123"
    )
    return f"{fix_checksum(first)}\n{fix_checksum(second)}\n"


SETS = [tle(1), tle(2, anomaly=200), tle(3, day=59.25, tilt=87.9, node=300, motion=13.15, e=0.0012)]
TWO_LINE = "".join(SETS)
OMMS = [export_omm(Satrec.twoline2rv(*each.splitlines()), f"SAT {i}") for i, each in enumerate(SETS)]


def as_xml(omm):
    return "<omm><body><segment>\n" + "".join(f"<{k}>{v}</{k}>\n" for k, v in omm.items()) + "</segment></body></omm>"


FORMS = {
    "three lines": "".join(f"SAT {i}\n{each}" for i, each in enumerate(SETS)),
    "numbered names": "".join(f"0 1 SAT\n{each}\n" for each in SETS).replace("\n", "\r\n").encode("utf-16"),
    "collapsed spaces": re.sub(" +", " ", TWO_LINE),
    "pasted": TWO_LINE.replace(" ", "\u00a0").replace("-", "−"),
    "json": json.dumps(OMMS),
    "json of text": json.dumps([{key: str(value) for key, value in omm.items()} for omm in OMMS]),
    "csv": "\n".join(",".join(map(str, row)) for row in [OMMS[0], *(omm.values() for omm in OMMS)]),
    "xlsx": workbook(A=[list(OMMS[0]), *(list(omm.values()) for omm in OMMS)]),
    "xml": f'\n<?xml version="1.0" encoding="UTF-8"?><ndm>{"".join(map(as_xml, OMMS))}</ndm>',
    "xml in utf-16": f'<?xml version="1.0" encoding="UTF-16"?><ndm>{"".join(map(as_xml, OMMS))}</ndm>'.encode("utf-16"),
    "keywords": "".join(
        "CCSDS_OMM_VERS = 2.0\nCOMMENT hi\n"
        + "".join(f"{k} = {v}{' [deg]' * (k == 'INCLINATION')}\n" for k, v in omm.items())
        for omm in OMMS
    ).replace("2026-03-01", "2026-060"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_planes(form):
    conversion = read(FORMS[form], "constellation")
    assert (conversion.value, conversion.warnings) == (read(TWO_LINE, "constellation").value, [])


def test_the_summary():
    summary = "\n".join(read(TWO_LINE, "constellation").summary)
    assert "3 satellites in 2 planes and 2 shells" in summary
    assert "inclined 53°: 2 satellites in 1 plane" in summary
    assert "2026-03-01 12:00:00 UTC" in summary
    assert "Largest eccentricity ignored: 0.0012 (line 5, number 3)" in summary


ANGLE = st.floats(0, 359.9)


@settings(max_examples=40)
@given(st.floats(0, 110), ANGLE, ANGLE, ANGLE, st.floats(0, 0.002), st.floats(4, 15.2), st.floats(50, 61))
def test_the_planes_follow_sgp4_for_a_day_from_the_common_epoch(tilt, node, perigee, anomaly, e, motion, day):
    """What is left out: the eccentricity's 2ae, and about 25 km of J2's and J3's periodic terms and the Moon's."""
    text = tle(1, day, tilt, node, e, perigee, anomaly, motion, drag="00000-0")
    value = read(text, "constellation", epoch="2026-03-01T14:00:00+02:00").value
    orbits, satellite = Constellation.model_validate(value).orbits(), Satrec.twoline2rv(*text.splitlines())
    for days in (0, 0.3, 1):
        _, (x, y, z), _ = satellite.sgp4(2461101.0, days)
        turned = complex(x, y) * np.exp(-1j * gstime(2461101.0 + days))
        miss_km = math.dist(orbits.positions_km(np.array([86400.0 * days]))[0, 0], (turned.real, turned.imag, z))
        assert miss_km < 2 * e * orbits.radius_km[0] + 25


def test_a_real_plane_with_scatter_stays_one_plane_across_longitude_zero():
    greenwich_deg = math.degrees(gstime(2461101.0))
    sets = [
        tle(k, 60.5, 53 + 0.002 * (k % 3), greenwich_deg + 0.02 * (k % 3 - 1), 0, 0, 40 * k, 15.06 + 1e-4 * (k % 3))
        for k in range(9)
    ]
    (plane,) = read("".join(sets), "constellation").value["planes"]
    assert (plane["inclination_deg"], (plane["node_longitude_deg"] + 1) % 360) == pytest.approx((53.002, 1), abs=1e-4)
    assert np.sort((np.array(plane["arguments_of_latitude_deg"]) + 1) % 360) == pytest.approx(
        range(1, 360, 40), abs=0.013
    )


def test_faults_that_leave_the_elements_clear_are_warnings():
    clean, lines = read(TWO_LINE, "constellation").value, TWO_LINE.splitlines()
    lines[3] = lines[3][:-1] + str((int(lines[3][-1]) + 1) % 10)
    for text, words in (
        ("\n".join(lines), "checksum is wrong or missing on 1 line: 4"),
        (TWO_LINE + SETS[0] + tle(1, day=50), "Passed over 2 earlier or repeated sets: line 7, line 9"),
        (TWO_LINE + "End of list", "neither elements nor a name: line 7"),
    ):
        conversion = read(text, "constellation")
        assert conversion.value == clean
        assert words in said(conversion)
    assert "40 days from the epoch" in said(read(tle(1) + tle(2, day=20.5), "constellation"))
    twins = read(tle(1) + tle(1, anomaly=200), "constellation")
    assert "2 satellites" in twins.summary[0]
    assert "share a catalogue number" in said(twins)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TWO_LINE + "MOLNIYA\n" + tle(9, e=0.72, motion=2.006), "line 8, MOLNIYA, number 9: The eccentricity is too"),
        (tle(motion=1.0027), "The altitude is out of range"),
        (tle(1, 1, motion=16.3, drag="90000-2") + tle(2, 300), "line 1, number 1"),
        (TWO_LINE[:-15], "line 6: This line 2 of a TLE is cut short"),
        (TWO_LINE[70:], "line 1: This line 2 of a TLE has no line 1"),
        (TWO_LINE[:-70], "line 5: This line 1 of a TLE has no line 2"),
        (SETS[0][:70] + SETS[1][70:], "another satellite"),
        (TWO_LINE.replace("53.0000", "53,0000"), "line 2: This line 2 of a TLE has a field"),
        (TWO_LINE.replace(" 0001000", " 001000"), "seven digits"),
        (tle(tilt=200), "Out of range: inclination"),
        (tle().replace(" 0  999", " 4  999"), "not for SGP4"),
        (
            json.dumps([OMMS[0] | {"MEAN_ELEMENT_THEORY": "DSST"}]),
            "entry 1, SAT 0, number 1: These elements are not for SGP4",
        ),
        (json.dumps([OMMS[0] | {"REF_FRAME": "EME2000"}]), "entry 1, REF_FRAME"),
        (json.dumps([OMMS[0] | {"EPOCH": "01/02/2026"}]), "entry 1, EPOCH"),
        (json.dumps([OMMS[0] | {"MEAN_MOTION": None}]), "MEAN_MOTION: This keyword is required"),
        (as_xml(OMMS[0]).replace("<INCLINATION>", '<INCLINATION units="rad">'), "Not the unit"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + as_xml(OMMS[0]), "document type"),
    ],
    ids=range(17),
)
def test_unusable_elements_are_refused_by_their_line(text, words):
    assert words in refused(text, "constellation")


def test_a_satellite_can_be_left_out_by_its_number():
    text = TWO_LINE + tle(9, e=0.72, motion=2.006).replace("00009", "A0009")
    assert read(text, "constellation", exclude="100009").value == read(TWO_LINE, "constellation").value
    assert "no satellite of this number" in refused(TWO_LINE, "constellation", exclude="1, 7")


@settings(max_examples=100)
@given(
    st.sampled_from(["three lines", "json", "csv", "xml", "keywords"]),
    st.floats(0, 1),
    st.text("019 .-e\n<", max_size=2),
)
def test_no_slip_of_the_hand_crashes_a_reader(form, where, slip):
    at = int(where * len(FORMS[form]))
    with suppress(InputError):
        assert read(FORMS[form][:at] + slip + FORMS[form][at + 1 :], "constellation").value["planes"]
