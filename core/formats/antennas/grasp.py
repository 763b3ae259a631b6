"""TICRA GRASP's .cut files: for each cut a line of text, a line of seven numbers, and its complex fields."""

import math
import re
from collections.abc import Iterator
from itertools import islice, pairwise

from core.formats.antennas.cuts import Cut, from_cuts, number
from core.formats.common.conversion import Conversion
from core.formats.common.options import Options
from core.formats.common.text import plain
from core.formats.tables.layout.sheets import MAX_CELLS
from core.models.inputs.errors import refusal

_REAL = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][-+]?\d+)?"
_CONTROL = re.compile(rf"({_REAL})\s+({_REAL})\s+(\d+)\s+({_REAL})\s+(-?\d)\s+([12])\s+([23])", re.ASCII)
"""V_INI, V_INC, V_NUM, C, ICOMP, ICUT and NCOMP."""
_FORTRAN_EXPONENT = re.compile(r"(?<=\d)(?:[dD]|(?=[-+]\d{3}$))")
_ORTHOGONAL_PAIRS = (1, 2, 3)
"""ICOMP for theta and phi, right- and left-handed, and co- and cross-polar."""
_LEAST_POWER = 1e-30
_NORMALISED = (
    "The gain is the power in both polarizations, with the field taken as normalised so that this is the directivity."
)


def is_grasp(head: str) -> bool:
    lines = [text for line in head.split("\n", 20)[:20] if (text := plain(line[:300]))]
    return any(_CONTROL.fullmatch(line) and len(after.split()) in (4, 6) for line, after in pairwise(lines[:5]))


def read_grasp(text: str, options: Options) -> Conversion:
    if text.count("\n") > MAX_CELLS:
        raise refusal("", f"The GRASP file has more than {MAX_CELLS} lines")
    lines = ((f"line {count}", plain(line[:300])) for count, line in enumerate(text.split("\n"), start=1))
    filled, cuts = (each for each in lines if each[1]), dict[str, Cut]()
    for place, line in filled:
        if control := _CONTROL.fullmatch(line):
            cut = _cut(place, control, filled)
            if cuts.setdefault(cut.name, cut) is not cut:
                message = (
                    f"The cut at {cut.name} comes again, and a GRASP file does not say for which frequency or beam"
                )
                raise refusal(place, message, None, "a file of one frequency and one beam")
        elif len(line.split()) > 3 and all(re.fullmatch(_REAL, word) for word in line.split()):
            raise refusal(place, "These numbers belong to no cut of the GRASP file", line)
    highest_db = max(gain for cut in cuts.values() for _, gain in cut.points)
    if options.peak_gain_dbi is not None or highest_db <= 0.5:
        return from_cuts("GRASP", list(cuts.values()), "relative", options, [])
    return from_cuts("GRASP", list(cuts.values()), "dbi", options, [_NORMALISED])


def _cut(place: str, control: re.Match[str], lines: Iterator[tuple[str, str]]) -> Cut:
    first_deg, step_deg, phi_deg = (_real(control[i], place, "An angle", 360) for i in (1, 2, 4))
    count, components, kind, fields = (int(control[i]) for i in (3, 5, 6, 7))
    if kind != 1:
        raise refusal(place, "A conical cut of GRASP does not cross the beam's axis", kind, "polar cuts, ICUT 1")
    if fields != 2:
        raise refusal(place, "This GRASP cut is of the near field", fields, "the far field, NCOMP 2")
    if abs(components) not in _ORTHOGONAL_PAIRS:
        raise refusal(place, "These components of GRASP are not read", components, "ICOMP 1, 2 or 3")
    if not 1 <= count <= MAX_CELLS or abs(first_deg + (count - 1) * step_deg) > 360.001:
        raise refusal(place, "The GRASP cut has no points, or runs beyond 360°", control[0])
    points = []
    for index, (place_of_row, line) in enumerate(islice(lines, count)):
        if len(parts := line.split()) != 4:
            raise refusal(place_of_row, f"Not the four numbers of point {index + 1} of {count} in a GRASP cut", line)
        power = sum(_real(part, place_of_row, "The field", 1e9) ** 2 for part in parts)
        points.append((round(first_deg + index * step_deg, 6), round(10 * math.log10(max(power, _LEAST_POWER)), 6)))
    if len(points) < count:
        raise refusal(place, f"The GRASP cut has {len(points)} of its {count} points; is the file cut short")
    return Cut(f"phi {phi_deg:g}°", points)


def _real(text: str, place: str, what: str, most: float) -> float:
    """Fortran writes D for E, or drops it before three digits."""
    return number(_FORTRAN_EXPONENT.sub("E", text), place, what, -most, most)
