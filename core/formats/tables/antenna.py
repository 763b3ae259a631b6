"""An antenna pattern from a table of off-axis angles and gains."""

from itertools import groupby

import numpy as np

from core.formats.common.conversion import Conversion, counted, listed, rounded
from core.formats.common.options import Options
from core.formats.tables.layout.header import Layout
from core.formats.tables.layout.headings import DEGREES, Quantity, words
from core.formats.tables.layout.search import find_table
from core.formats.tables.layout.table import Table
from core.models.inputs.errors import refusal

_Points = list[tuple[float, float]]

_RELATIVE = "relative rel normalised normalized norm relativa relatif"
_ANGLE = Quantity(
    "angle",
    "angle,off axis,offaxis,off boresight,theta,phi,psi,θ,φ,ψ,ángulo,winkel,angolo,угол,角度,azimuth!,elevation!,deg!",
    DEGREES,
    -180,
    360,
    qualifiers="off axis from boresight angle theta phi psi θ φ ψ fuera eje hors axe",
)
_GAIN = Quantity(
    "gain",
    "gain,g!,directivity,ganancia,gewinn,guadagno,ganho,усиление,增益,利得,"
    "level!,amplitude!,pattern!,dbi!,copol,co pol",
    {"dbi": 1, "db": 1, "dbr": 1},
    -400,
    100,
    qualifiers=f"antenna tx transmit rx receive co pol polar copol copolar gain peak {_RELATIVE}",
)
_LAYOUT = Layout(
    (_ANGLE, _GAIN), [("angle",), ("gain",)], "headings such as Angle (deg) and Gain (dBi)", {2: "angle,gain"}
)
_STEP_DEG, _FLOOR_DBI, _NEAR_PEAK_DB = 1e-6, -100.0, 0.5


def read_antenna(data: bytes, options: Options) -> Conversion:
    table = find_table(data, _LAYOUT, options)
    read = table.each(lambda row: (table.number(row, "angle"), table.number(row, "gain")))
    offset_db = _offset_db(table, max(gain for _, gain in read), options.peak_gain_dbi)
    points = [(angle, rounded(gain + offset_db)) for angle, gain in _one_side(table, read)]
    if nulls := sum(gain < _FLOOR_DBI for _, gain in points):
        table.warnings.append(f"{counted(nulls, 'gain')} below {_FLOOR_DBI:g} dBi were raised to that.")
    if table.lacks_unit("angle") and points[-1][0] <= 3.15:
        table.warnings.append("The angles were read as degrees. If they are radians, put (rad) in the heading.")
    if (peak := max(points, key=lambda point: point[1]))[1] > points[0][1] + 3:
        table.warnings.append(f"The gain peaks at {peak[0]:g}°. Angles must be measured from the beam's axis.")
    summary = f"{counted(len(points), 'point')} from 0° to {points[-1][0]:g}°; {points[0][1]:g} dBi on the boresight."
    return table.conversion({"pattern": "table", "points": [[a, max(g, _FLOOR_DBI)] for a, g in points]}, summary)


def _offset_db(table: Table, highest_db: float, peak_dbi: float | None) -> float:
    """What turns the column into dBi."""
    said = words(table.columns["gain"].heading)
    units = {unit or table.unit("gain") for unit in table.cell_units["gain"]}
    in_dbi = "dbi" in units and set(said).isdisjoint(_RELATIVE.split())
    relative = "dbr" in units or not set(said).isdisjoint(_RELATIVE.split()) or highest_db <= _NEAR_PEAK_DB
    if relative and not in_dbi:
        if peak_dbi is None:
            message = f"The gains in {table.named('gain')} seem to be relative to the peak, so its gain is needed"
            raise refusal("peak_gain_dbi", message, None, "the peak gain; or dBi in the heading, if they are in dBi")
        table.summary.append(f"The gains are relative: their highest, {highest_db:g} dB, became {peak_dbi:g} dBi.")
        return peak_dbi - highest_db
    if peak_dbi is not None:
        message = f"Only for gains relative to the peak, but those in {table.named('gain')} reach {highest_db:g} dBi"
        raise refusal("peak_gain_dbi", message, peak_dbi, "no such option; or Relative gain (dB) as the heading")
    if not in_dbi:
        table.warnings.append(f"{table.named('gain')} does not say dBi; its gains were taken as dBi.")
    return 0


def _one_side(table: Table, points: _Points) -> _Points:
    """From the boresight outwards. A cut through both sides is folded, and the higher side kept."""
    if points[0][0] > points[-1][0]:
        points = points[::-1]
    angles = [angle for angle, _ in points]
    if len(set(angles)) < len(set(points)) and angles != sorted(angles):
        message = "Angles come round again with other gains, as in several cuts or frequencies"
        row = next(row for i, row in enumerate(table.rows) if i and _turns_back(table, i))
        raise table.refusal(row, "angle", message, "one cut")
    signed = [(angle - 360 if angle > 180 else angle, gain) for angle, gain in points]
    line = _without_steps(table, sorted(signed, key=lambda point: point[0]))
    if len(line) < 2 or not line[0][0] <= 0 <= line[-1][0]:
        nearest = min(table.rows, key=lambda row: abs(table.number(row, "angle")))
        raise table.refusal(nearest, "angle", "A pattern needs its boresight and a further angle", "a row for 0°")
    if line[0][0] == 0:
        return line
    table.warnings.append("The pattern has angles either side of the boresight; at each, the higher gain was kept.")
    angles_deg, gains_db = np.array(line).T
    folded_deg = np.unique(np.round([0, *np.abs(angles_deg)], 9))
    sides_db = [np.interp(side * folded_deg, angles_deg, gains_db, -np.inf, -np.inf) for side in (1, -1)]
    return list(zip(folded_deg.tolist(), np.maximum(*sides_db).tolist(), strict=True))


def _turns_back(table: Table, index: int) -> bool:
    rows = table.rows
    first, last, before, here = (
        table.number(row, "angle") for row in (rows[0], rows[-1], *rows[index - 1 : index + 1])
    )
    return here > before if first > last else here < before


def _without_steps(table: Table, points: _Points) -> _Points:
    """A mask gives one angle twice where it steps. The higher gain keeps the angle, and the other moves aside."""
    line: _Points = []
    steps = []
    for angle, group in groupby(points, key=lambda point: point[0]):
        gains = [gain for _, gain in group]
        before, highest, after = gains[0], max(gains), gains[-1]
        line += [(rounded(angle - _STEP_DEG), before)] if before < highest and angle else []
        line += [(angle, highest)]
        line += [(rounded(angle + _STEP_DEG), after)] if after < highest and angle < 180 else []
        steps += [f"{angle:g}°"] if min(gains) < highest else []
    if steps:
        table.warnings.append(f"Two gains at one angle were read as a step: {listed(steps)}.")
    return line
