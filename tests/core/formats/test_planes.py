"""Constellations from tables of shells, planes or satellites."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.models.constellation import Constellation
from tests.core.formats.files import read, refused, said

SHELL = "Altitude (km);Inclination;Planes;Satellites per plane;Phasing\n"


def orbits(text):
    made = Constellation.model_validate(read(text, "constellation").value).orbits()
    return np.array([made.radius_km, made.inclination_rad, *np.exp(1j * np.array([made.node_rad, made.argument_rad]))])


@settings(max_examples=15)
@given(st.integers(200, 20_000), st.integers(0, 180), st.integers(1, 4), st.integers(2, 4), st.integers(0, 3))
def test_a_walker_shell_is_the_same_by_shell_plane_or_satellite(km, tilt, planes, size, phasing):
    starts = [(360 * p / planes, 360 * phasing * p / (planes * size)) for p in range(planes)]
    phases = [(node, [(first + 360 * k / size) % 360 for k in range(size)]) for node, first in starts]
    forms = [
        f"Shell,h (m),i,Number of planes,Total satellites,F\nA,{1000 * km},{tilt},{planes},{planes * size},{phasing}",
        "Alt,Inc,RAAN,No. of satellites,Phase\n" + "".join(f"{km},{tilt},{n},{size},{u}\n" for n, u in starts),
        "Alt,Inc,Node,Phases\n" + "".join(f'{km},{tilt},{n},"{", ".join(map(str, us))}"\n' for n, us in phases),
        "Plane,Semi-major axis [km],e,Incl. [°],Longitude of ascending node,Argument of perigee,Mean anomaly\n"
        + "".join(f"1,{km + 6378.145},0,{tilt},{n},90,{u - 90}\n" for n, us in phases for u in us),
    ]
    for text in forms:
        assert orbits(text) == pytest.approx(orbits(f"{SHELL}{km};{tilt};{planes};{size};{phasing}"), abs=1e-6)


@pytest.mark.parametrize("row", ["1,200;87.9", "1.200;87,9", "1 200;87,9", "1,200.0;87.9", "1200 km;87°54'"])
def test_marks_between_thousands(row):
    (shell,) = read(f"{SHELL}{row};12;49;1", "constellation").value["shells"]
    assert (shell["altitude_km"], shell["inclination_deg"]) == (1200, 87.9)


def test_the_summary_is_by_shell_and_assumptions_are_told():
    text = "Apogee,Perigee,Inclination,Planes,Sats/plane,Spacing\n560,540,53,72,22,5\n1200,1200,87.9,1,49,15"
    conversion = read(text, "constellation")
    assert conversion.summary[:4] == [
        "1633 satellites in 73 planes and 2 shells.",
        "Shell at 550 km, inclined 53°: 1584 satellites in 72 planes.",
        "Shell at 1200 km, inclined 87.9°: 49 satellites in 1 plane.",
        f"Largest eccentricity ignored: {10 / 6928.145:.7f} (row 2).",
    ]
    for words in ("phasing of 0", '"Apogee" names no unit', 'hold numbers but were not used: "Spacing"'):
        assert words in said(conversion)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Alt,Inc,Planes,Satellites\n550,53,6,66", "the size is not clear"),
        ("Alt,Inc,Planes,Total satellites\n550,53,6,67", "Does not make 6 equal planes"),
        ("Alt,Inc,Planes,Sats per plane\n550000,53,6,6", 'row 2, "Alt": Out of range'),
        ("Alt,Inc,Planes,Sats per plane\n550,53,6.5,6", "Not a whole number"),
        ("Alt,Inc,Planes,Sats per plane,Phase\n550,53,6,6,1", "no clear meaning"),
        ("Alt,Inc,Planes,Sats per plane\n550,53,1000,1000", "Too many satellites"),
        ("Apogee,Perigee,Inc,Node,Phase\n39000,600,63.4,0,0", "row 2: The eccentricity is too high"),
        ("Alt,Inc,Node,Sats\n550,53,0,4\n550,53,0,5", "row 3: The same plane as row 2"),
        ("Alt,Inc,Node,Sats,Phase\n550,53,0,4,0\n550,53,0,4,90", "4 satellites, but 2 phases"),
        ("Alt,Inc,Node\n550,53,0", "No column gives the number of satellites"),
    ],
)
def test_an_unclear_table_is_refused(text, words):
    assert words in refused(text, "constellation")
