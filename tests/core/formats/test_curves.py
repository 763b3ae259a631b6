"""Antenna patterns and traffic curves from tables."""

import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.core.formats.files import read, refused, said, workbook

POINTS = [[0, 30], [2.5, 27], [10, 5.5], [180, -10]]
SHARES = [round(0.2 + 0.03 * hour, 2) for hour in range(24)]


def table(header, rows):
    return "\n".join([header, *(";".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize(
    "header", ["Angle;Gain (dBi)", "Off-axis angle [°];Co-pol gain [dBi]", "theta_deg;G_dBi", "Ángulo;Ganancia dBi"]
)
def test_a_pattern_reads_under_its_usual_headings(header):
    conversion = read(table(header, POINTS[::-1]), "antenna")
    assert (conversion.value, conversion.warnings) == ({"pattern": "table", "points": POINTS}, [])


def test_gains_with_no_unit_are_not_guessed_in_silence():
    bare = read("0 30\n2,5 27\n10 5,5\n180 -10", "antenna")
    assert bare.value["points"] == POINTS
    assert "has no header" in said(bare)
    assert "taken as dBi" in said(read(table("Angle;Gain (dB)", POINTS), "antenna"))
    assert "No header names" in refused(table("Foo (rad);Bar", POINTS), "antenna")
    assert "unit of the gain" in refused(table("Angle;Gain (dBd)", POINTS), "antenna")


def test_a_relative_pattern_needs_its_peak():
    text = table("Angle;Gain (dB)", [(angle, gain - 30) for angle, gain in POINTS])
    assert "peak_gain_dbi: The gains" in refused(text, "antenna")
    assert read(text, "antenna", peak_gain_dbi=30).value["points"] == POINTS
    assert "Only for gains relative" in refused(table("Angle;Gain (dBi)", POINTS), "antenna", peak_gain_dbi=30)


def test_steps_cuts_and_gaps_in_a_pattern():
    stepped = read(table("Angle;Gain dBi", [(0, 30), (48, -10), (48, -5), (90, -5), (90, -120)]), "antenna")
    assert stepped.value["points"] == [[0, 30], [47.999999, -10], [48, -5], [90, -5], [90.000001, -100]]
    assert "step: 48°, 90°" in said(stepped)
    assert 'row 6, "Angle": Angles come round' in refused(table("Angle;Gain", [*POINTS, (0, 31), (9, 3)]), "antenna")
    assert "peaks at 90°" in said(read(table("Angle;Gain dBi", [(0, -5), (90, 30), (180, -5)]), "antenna"))
    assert "a row for 0°" in refused(table("Angle;Gain", POINTS[1:]), "antenna")


@settings(max_examples=30)
@given(st.dictionaries(st.integers(-179, 179).filter(bool), st.integers(-20, 40), min_size=1), st.booleans())
def test_a_cut_is_folded_to_the_higher_side(gains, to_360):
    gains |= {0: 45}
    rows = sorted((angle % 360 if to_360 else angle, gain) for angle, gain in gains.items())
    angles, kept = np.array(read(table("Angle (deg);Gain (dBi)", rows), "antenna").value["points"]).T
    assert angles.tolist() == sorted({abs(angle) for angle in gains})
    assert all(np.interp(abs(angle), angles, kept) >= gain for angle, gain in gains.items())
    assert kept.max() == kept[0] == 45


PERCENT = [round(100 * share) for share in SHARES]
CURVES = {
    "fractions": table("hour;coefficient", enumerate(SHARES)),
    "percent": table("Hora local;Tráfico (%)", enumerate(PERCENT)),
    "percent in cells": table("Time;Load", ((f"{h:02}:00", f"{p} %") for h, p in enumerate(PERCENT))),
    "twelve hours": table("Time;Load", ((f"{h % 12 or 12} {'AP'[h // 12]}M", s) for h, s in enumerate(SHARES))),
    "closed": table("Hour;Load", enumerate([*SHARES, SHARES[0]])),
    "decibels": table("Hour;Load (dB)", enumerate(10 * np.log10(SHARES))),
    "across": table("Weekday", [["Hour", *range(24)], ["Load", *SHARES]]),
    "xlsx": workbook({"B": "0%"}, A=[["Time", "Load (%)"], *([datetime.time(h), s] for h, s in enumerate(SHARES))]),
}


@pytest.mark.parametrize("form", CURVES)
def test_a_curve_reads_alike_in_every_form(form):
    conversion = read(CURVES[form], "traffic")
    assert (conversion.value, conversion.warnings) == ({"hourly": SHARES}, [])


@pytest.mark.parametrize(
    ("text", "hourly", "words"),
    [
        (table("Hour;Load", enumerate(SHARES, 1)), SHARES[-1:] + SHARES[:-1], "Hour 24 was taken as hour 0"),
        (table("Hour;Load", ((f"{h}-{h + 1}", s) for h, s in enumerate(SHARES))), SHARES, "start of its interval"),
        ("\n".join(map(str, SHARES)), SHARES, "hours 0 to 23"),
        (",".join(map(str, SHARES)), SHARES, "hours 0 to 23"),
        (table("Hour;Traffic (Mbps)", ((h, 400 * (h == 3)) for h in range(24))), [0] * 3 + [1] + [0] * 20, "400"),
        (table("Hour;Load", ((h, h % 4 / 2) for h in range(0, 24, 2))), [0, 0.5, 1, 0.5] * 6, "interpolated"),
    ],
    ids=range(6),
)
def test_a_reading_that_takes_a_choice_is_warned_of(text, hourly, words):
    conversion = read(text, "traffic")
    assert conversion.value == {"hourly": hourly, "file_warnings": conversion.warnings}
    assert words in said(conversion)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table("Hour;Load", enumerate(PERCENT)), "with % in the heading"),
        (table("Hour (UTC);Load", enumerate(SHARES)), "local solar time"),
        (table("Hour;Load", enumerate(SHARES[:12])), "13 hours after hour 11"),
        (table("Hour;Load", [*enumerate(SHARES), (3, 1)]), 'row 26, "Hour": This time of day is given twice'),
        (table("Slot;Load", enumerate(SHARES)), "no column is headed as their hours"),
        (table("Hour;Traffic (Mbps)", ((hour, "1,200") for hour in range(24))), "Could be 1.2 or 1200"),
    ],
    ids=range(6),
)
def test_an_unclear_curve_is_refused(text, words):
    assert words in refused(text, "traffic")


@settings(max_examples=20)
@given(st.lists(st.integers(0, 1000), min_size=24, max_size=24), st.permutations(range(24)), st.sampled_from(".,"))
def test_a_curve_does_not_depend_on_the_order_of_its_rows(thousandths, order, mark):
    rows = [(hour, f"{thousandths[hour] / 10}".replace(".", mark)) for hour in order]
    assert read(table("Hour;Load %", rows), "traffic").value["hourly"] == [each / 1000 for each in thousandths]
