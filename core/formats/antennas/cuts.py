"""Cuts through a beam, and the one circular pattern that lies over them all."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from core.formats.common.conversion import Conversion, counted, listed, rounded
from core.formats.common.options import Options
from core.formats.common.text import plain
from core.formats.tables.layout.numbers import readings
from core.models.inputs.errors import refusal

Points: TypeAlias = list[tuple[float, float]]
"""Angles in degrees, with their gains."""
Scale = Literal["dbi", "relative", "unstated"]

FLOOR_DBI, MOST_POINTS, MOST_CUTS = -100.0, 20_000, 2000
FOLDED = "The pattern has angles either side of the boresight; at each, the higher gain was kept."
_NEAR_PEAK_DB, _UNRESOLVED_DB, _SAME_BAND = 0.5, 10, 0.05


@dataclass(frozen=True)
class Cut:
    name: str
    points: Points
    """From -360° to 360°, in any order."""
    frequency_ghz: float | None = None


def from_cuts(program: str, cuts: Sequence[Cut], scale: Scale, options: Options, warnings: list[str]) -> Conversion:
    if len(cuts := _at_one_frequency(program, cuts, options.frequency_ghz, warnings)) > MOST_CUTS:
        raise refusal("", f"The {program} file has too many cuts", len(cuts), f"1 to {MOST_CUTS}")
    lines = [_signed(program, cut) for cut in cuts]
    if not (points := envelope(lines))[1:] or points[0][1] == -np.inf:
        raise refusal("", f"A pattern needs its boresight and a further angle, and the {program} file lacks one")
    if len(cuts) > 1:
        names = listed([cut.name for cut in cuts])
        warnings.append(f"Beams are circular here, so at each angle the highest gain of these cuts was kept: {names}.")
    elif lines[0][0][0] < 0:
        warnings.append(FOLDED)
    if points[0][1] - points[1][1] > _UNRESOLVED_DB:
        warnings.append(
            f"The first angle beyond the boresight is {points[1][0]:g}°, too far out to show the main lobe."
        )
    summary = [f"Read as {program}: {counted(len(cuts), 'cut')}" + _at(cuts[0].frequency_ghz) + "."]
    highest_db = max(gain for _, gain in points)
    offset_db = to_dbi(f"the {program} file", highest_db, scale, options.peak_gain_dbi, summary, warnings)
    value, extent = pattern([(angle, rounded(gain + offset_db)) for angle, gain in points], warnings)
    return Conversion(value, [extent, *summary], warnings)


def envelope(lines: Sequence[Points]) -> Points:
    """The highest gain at each angle from the boresight, on either side of any line. Each line's angles rise."""
    folded_deg = np.unique(np.round([0, *(abs(angle) for line in lines for angle, _ in line)], 9))
    if len(folded_deg) > MOST_POINTS:
        raise refusal("", "The pattern has too many angles", len(folded_deg), f"2 to {MOST_POINTS}")
    highest_db = np.full(len(folded_deg), -np.inf)
    for angles_deg, gains_db in (np.array(line).T for line in lines):
        for side in (1, -1):
            highest_db = np.maximum(highest_db, np.interp(side * folded_deg, angles_deg, gains_db, -np.inf, -np.inf))
    return list(zip(folded_deg.tolist(), highest_db.tolist(), strict=True))


def to_dbi(
    where: str, highest_db: float, scale: Scale, peak_dbi: float | None, summary: list[str], warnings: list[str]
) -> float:
    """What to add to the gains."""
    if scale == "relative" or (scale == "unstated" and highest_db <= _NEAR_PEAK_DB):
        if peak_dbi is None:
            message = f"The gains in {where} seem to be relative to the peak, so its gain is needed"
            raise refusal("peak_gain_dbi", message, None, "the peak gain; or dBi in the heading, if they are in dBi")
        summary.append(f"The gains are relative: their highest, {highest_db:g} dB, became {peak_dbi:g} dBi.")
        return peak_dbi - highest_db
    if peak_dbi is not None:
        message = f"Only for gains relative to the peak, but those in {where} reach {highest_db:g} dBi"
        raise refusal("peak_gain_dbi", message, peak_dbi, "no such option; or Relative gain (dB) as the heading")
    if scale == "unstated":
        warnings.append(f"{where[0].upper()}{where[1:]} does not say dBi; its gains were taken as dBi.")
    return 0


def pattern(points: Points, warnings: list[str]) -> tuple[dict[str, object], str]:
    """The field, from gains in dBi, and a line for the summary."""
    if nulls := sum(gain < FLOOR_DBI for _, gain in points):
        warnings.append(f"{counted(nulls, 'gain')} below {FLOOR_DBI:g} dBi were raised to that.")
    if (peak := max(points, key=lambda point: point[1]))[1] > points[0][1] + 3:
        warnings.append(f"The gain peaks at {peak[0]:g}°. Angles must be measured from the beam's axis.")
    summary = f"{counted(len(points), 'point')} from 0° to {points[-1][0]:g}°; {points[0][1]:g} dBi on the boresight."
    return {"pattern": "table", "points": [[angle, max(gain, FLOOR_DBI)] for angle, gain in points]}, summary


def number(text: str, place: str, what: str, least: float, most: float) -> float:
    """Programs write no mark between thousands, so a comma is a decimal one."""
    value = readings(plain(text)[:60]).decimal if len(text) < 60 else None
    if value is None or not least <= value <= most:
        fault = "is missing" if not text else "is not a number" if value is None else "is out of range"
        raise refusal(place, f"{what} {fault}", text or None, f"a number from {least:g} to {most:g}")
    return value


def _signed(program: str, cut: Cut) -> Points:
    """From -180° to 180°. Only the two ends of a whole turn may meet."""
    if len(dict(cut.points)) < len(set(cut.points)):
        raise refusal(cut.name, f"The {program} file gives one angle twice, with different gains", None, "one pattern")
    gains: dict[float, float] = {}
    for angle, gain in cut.points:
        signed = rounded(angle - 360 if angle > 180 else angle + 360 if angle < -180 else angle)
        gains[signed] = max(gain, gains.get(signed, gain))
    return sorted(gains.items())


def _at_one_frequency(program: str, cuts: Sequence[Cut], wanted_ghz: float | None, warnings: list[str]) -> list[Cut]:
    held_ghz = sorted({cut.frequency_ghz for cut in cuts if cut.frequency_ghz})
    if wanted_ghz is None or not held_ghz:
        if len(held_ghz) > 1:
            message = f"The {program} file holds several frequencies; choose one"
            raise refusal("frequency_ghz", message, None, listed([f"{each:g}" for each in held_ghz]))
        return list(cuts)
    nearest_ghz = min(held_ghz, key=lambda each: abs(each - wanted_ghz))
    if abs(nearest_ghz / wanted_ghz - 1) > (1e-6 if held_ghz[1:] else _SAME_BAND):
        warnings.append(f"The pattern is that at {nearest_ghz:g} GHz, the file's nearest to {wanted_ghz:g} GHz.")
    return [cut for cut in cuts if cut.frequency_ghz in (nearest_ghz, None)]


def _at(frequency_ghz: float | None) -> str:
    return f" at {frequency_ghz:g} GHz" if frequency_ghz else ""
