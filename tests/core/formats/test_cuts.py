"""Antenna cuts as HFSS, CST, GRASP and Planet write them."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.models.inputs.errors import InputError
from tests.core.formats.files import read, refused, said, workbook

ANGLES = [0, 2, 4, 6]
CUTS = {0: [30, 27, 10, 0], 90: [30, 24, 20, -10]}
HIGHEST = [[0, 30], [2, 27], [4, 20], [6, 0]]
DIRECTIONS = [(theta, phi, gain) for phi, gains in CUTS.items() for theta, gain in zip(ANGLES, gains, strict=True)]


def lines(header, rows, joint=","):
    return "\n".join([header, *(joint.join(map(str, row)) for row in rows)]) + "\n"


def cst(quantity="Abs(Grlz)[dBi   ]", level=float):
    header = f"Theta [deg.]  Phi   [deg.]  {quantity}   Abs(Theta)[dBi   ]  Phase(Theta)[deg.]  Ax.Ratio[dB    ]"
    return lines(
        f"{header}\n{'-' * 90}", [(f"{t:8.3f}", p, f"{level(g):.9e}", -3, 12, 40) for t, p, g in DIRECTIONS], "   "
    )


def grasp(control="3 1 2", cuts=CUTS):
    """Of each field's power, 0.36 is in one polarization and 0.64 in the other."""
    fields = {
        phi: [(0.6 * 10 ** (g / 20), 0, "0.1-100", -0.8 * 10 ** (g / 20)) for g in gains] for phi, gains in cuts.items()
    }
    return "".join(
        lines(f"Field data in cuts\n 0.0E+00 0.2E+01 4 {phi} {control}", rows, " ") for phi, rows in fields.items()
    )


def planet(gain="GAIN 30 dBi", sign=1):
    horizontal = [(-angle % 360, sign * (30 - g)) for angle, g in zip(ANGLES, CUTS[0], strict=True)]
    vertical = [(angle, sign * (30 - g)) for angle, g in zip(ANGLES, CUTS[90], strict=True)]
    return (
        f"NAME A\nFREQUENCY 11700\n{gain}\nTILT ELECTRICAL\n"
        + lines("HORIZONTAL 4", horizontal, "\t")
        + lines("VERTICAL 4", vertical, " ")
    )


LONG = lines(
    '"Freq [GHz]","Phi [deg]","Theta [deg]","dB(GainTheta) []","dB(GainTotal) []"',
    [(11.7, p, t, g - 3, g) for t, p, g in DIRECTIONS],
)
WIDE = lines(
    "Theta [deg]," + ",".join(f"dB(RealizedGainTotal) [] - Freq='11700MHz' Phi='{phi}deg'" for phi in CUTS),
    zip(ANGLES, *CUTS.values(), strict=True),
)
FORMS = {
    "hfss by row": LONG,
    "hfss by column": WIDE,
    "hfss as ratios": lines(
        "Phi[deg];Theta[deg];GainTotal", [(p, t, 10 ** (g / 10)) for t, p, g in DIRECTIONS], ";"
    ).replace(".", ","),
    "hfss in a workbook": workbook(
        A=[["Phi [deg]", "Theta [deg]", "dB(GainTotal) []"], *([p, t, g] for t, p, g in DIRECTIONS)]
    ),
    "cst": cst(),
    "cst as ratios": cst("Abs(Gain)[      ]", lambda gain: 10 ** (gain / 10)),
    "grasp": grasp(),
    "planet": planet(),
    "planet in dBd": planet("GAIN 27.85 dBd"),
    "planet with no unit": planet("GAIN 27.85"),
    "planet with signs": planet(sign=-1),
    "a table": lines("Theta (deg),Phi (deg),Gain (dBi)", DIRECTIONS),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_highest_gain_of_its_cuts(form):
    value = read(FORMS[form], "antenna").value
    assert np.array(value["points"]) == pytest.approx(np.array(HIGHEST), abs=1e-6)
    assert "the highest gain of these cuts was kept" in " ".join(value["file_warnings"])


@settings(max_examples=20)
@given(st.lists(st.dictionaries(st.integers(-180, 180), st.integers(-20, 40), min_size=2), min_size=1, max_size=3))
def test_the_pattern_is_nowhere_below_a_cut(cuts):
    rows = [(phi, theta, gain) for phi, cut in enumerate(cuts) for theta, gain in (cut | {0: 45}).items()]
    angles, gains = np.array(read(lines("Phi [deg],Theta [deg],dB(GainTotal) []", rows), "antenna").value["points"]).T
    assert all(np.interp(abs(theta), angles, gains) >= gain for _, theta, gain in rows)


@pytest.mark.parametrize("heading", ["Gain copolar", "Gain total (dBi)", "GainCopolar"])
def test_a_plain_table_is_not_taken_for_ratios_from_hfss(heading):
    assert read(lines(f"Theta,{heading}", HIGHEST), "antenna").value["points"] == HIGHEST


def test_a_frequency_chooses_among_cuts():
    text = LONG + "".join(f"14,{p},{t},0,{g + 2}\n" for t, p, g in DIRECTIONS)
    assert "frequency_ghz: The HFSS file holds several frequencies" in refused(text, "antenna")
    assert read(text, "antenna", frequency_ghz=11.7).value["points"] == HIGHEST
    near = read(text, "antenna", frequency_ghz=13.5)
    assert near.value["points"][0] == [0, 32]
    assert "that at 14 GHz" in said(near)
    assert "that at 11.7 GHz" in said(read(planet(), "antenna", frequency_ghz=20))


@pytest.mark.parametrize(
    "text", [planet(""), WIDE.replace("dB(", "dB10normalize("), grasp(cuts={0: [0, -3, -10, -30]})], ids=range(3)
)
def test_relative_cuts_need_their_peak(text):
    assert "peak_gain_dbi: The gains" in refused(text, "antenna")
    assert np.array(read(text, "antenna", peak_gain_dbi=30).value["points"]) == pytest.approx(
        np.array(HIGHEST), abs=1e-6
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (cst("Abs(E   )[V/m   ]"), "The CST file holds a field strength"),
        (WIDE.replace("RealizedGain", "rE"), "The HFSS file holds a field strength"),
        (WIDE.replace("Phi='0deg'", "Phi='0deg' L='1mm'").replace("'90deg'", "'90deg' L='2mm'"), "several designs"),
        ("Theta [deg],Phi [deg],dB(GainTotal) []\n30,0,5\n30,90,4", "does not cross the beam's axis"),
        (LONG.replace("Theta [deg]", "Theta [min]"), "unit of the theta"),
        (LONG + "11.7,0,2,0,5", "one angle twice"),
        (LONG.replace("11.7,90,4,", "#N/A,90,4,"), "row 8: The frequency is not a number"),
        (WIDE.replace("4,10,20", "#¡REF!,#¡REF!,#¡REF!"), "row 4: The theta is not a number"),
        (grasp("3 2 2"), "conical cut of GRASP"),
        (grasp("5 1 2"), "components of GRASP"),
        (grasp() + grasp(), "line 14: The cut at phi 0° comes again"),
        (grasp().rsplit("\n", 2)[0], "3 of its 4 points"),
        (planet().replace("VERTICAL 4", "VERTICAL 360"), "line 10: The VERTICAL cut has 4 points"),
        (planet("GAIN 30 dBW"), "line 3: The unit of GAIN"),
        (planet("GAINS 30 dBi"), "did you mean GAIN"),
        ("// CST Farfield Source File\n", "CST far-field source"),
        ("0 180 181\n0 360 73\nFrequencies 1\n", "HFSS far-field data"),
        ("Field data in grid\n++++\n1\n1 3 2 1\n", "GRASP grid"),
    ],
    ids=lambda _: "",
)
def test_what_gives_no_pattern_is_refused_with_its_format(text, words):
    assert words in refused(text, "antenna")


@settings(max_examples=150)
@given(
    st.sampled_from(["hfss by row", "hfss by column", "cst", "grasp", "planet"]),
    st.floats(0, 1),
    st.integers(0, 9),
    st.text("09 ,.-e\n[", max_size=2),
)
def test_no_slip_of_the_hand_crashes_a_reader(form, where, lost, slip):
    at = int(where * len(FORMS[form]))
    with suppress(InputError):
        assert read(FORMS[form][:at] + slip + FORMS[form][at + lost :], "antenna").value["points"]
