"""An antenna pattern from a table of off-axis angles and gains."""

from itertools import groupby

from core.formats.antennas.cuts import FOLDED, Points, Scale, envelope, pattern, to_dbi
from core.formats.common.conversion import Conversion, listed, rounded
from core.formats.common.options import Options
from core.formats.tables.layout.header import Layout
from core.formats.tables.layout.headings import DEGREES, Quantity, words
from core.formats.tables.layout.search import find_table
from core.formats.tables.layout.table import Table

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
_STEP_DEG = 1e-6


def read_pattern_table(data: bytes, options: Options) -> Conversion:
    table = find_table(data, _LAYOUT, options)
    read = table.each(lambda row: (table.number(row, "angle"), table.number(row, "gain")))
    highest_db, told = max(gain for _, gain in read), (table.summary, table.warnings)
    offset_db = to_dbi(table.named("gain"), highest_db, _scale(table), options.peak_gain_dbi, *told)
    points = [(angle, rounded(gain + offset_db)) for angle, gain in _one_side(table, read)]
    if table.lacks_unit("angle") and points[-1][0] <= 3.15:
        table.warnings.append("The angles were read as degrees. If they are radians, put (rad) in the heading.")
    table.warn_of_unused_numbers()
    return table.conversion(*pattern(points, table.warnings))


def _scale(table: Table) -> Scale:
    units = {unit or table.unit("gain") for unit in table.cell_units["gain"]}
    if not set(words(table.columns["gain"].heading)).isdisjoint(_RELATIVE.split()):
        return "relative"
    return "dbi" if "dbi" in units else "relative" if "dbr" in units else "unstated"


def _one_side(table: Table, points: Points) -> Points:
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
    table.warnings.append(FOLDED)
    return envelope([line])


def _turns_back(table: Table, index: int) -> bool:
    rows = table.rows
    first, last, before, here = (
        table.number(row, "angle") for row in (rows[0], rows[-1], *rows[index - 1 : index + 1])
    )
    return here > before if first > last else here < before


def _without_steps(table: Table, points: Points) -> Points:
    """A mask gives one angle twice where it steps. The higher gain keeps the angle, and the other moves aside."""
    line: Points = []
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
