"""Far fields as HFSS and CST export them: a row for each direction, or a column for each cut."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from core.formats.antennas.cuts import Cut, Points, from_cuts, number
from core.formats.antennas.solver_headings import Heading, factor, heading_of
from core.formats.common.conversion import Aside, Conversion, listed, numbered, read_each
from core.formats.common.options import Options
from core.formats.common.text import plain
from core.formats.tables.layout.body import is_error
from core.formats.tables.layout.header import HEAD_ROWS, MAX_COLUMNS, is_number_like
from core.formats.tables.layout.sheets import Row, Sheet, split
from core.models.inputs.errors import printable, refusal

_UP_TO_A_UNIT = re.compile(r"[^\[\]]+\[[^\[\]]*\]")
_VALUE = re.compile(r"(.*?)([a-zA-Z]*)")
_VARIABLES = ("theta", "phi", "frequency")
_NULL_DB = -300.0


class FarField(NamedTuple):
    sheet: Sheet
    header: Row
    headings: list[Heading]


def far_field_in_text(text: str) -> FarField | None:
    for count, line in enumerate(text.split("\n", 2 * HEAD_ROWS)[: 2 * HEAD_ROWS], start=1):
        if not re.search("theta|phi", line := line[:1_000_000], re.IGNORECASE):
            continue
        delimiter = max("\t;,|", key=line.count)
        ways = [(delimiter, [cell for row in split(line, delimiter, False).rows for cell in row.cells])]
        for delimiter, cells in [*ways, (" ", _UP_TO_A_UNIT.findall(line[:10_000])), (" ", line.split())]:
            if headings := _of_a_far_field(cells):
                return FarField(split(text, delimiter), Row(count, cells), headings)
    return None


def far_field_in(sheets: Iterable[Sheet]) -> FarField | None:
    rows = ((sheet, row) for sheet in sheets for row in sheet.rows[:HEAD_ROWS])
    found = [FarField(sheet, row, headings) for sheet, row in rows if (headings := _of_a_far_field(row.cells))]
    if len(names := list(dict.fromkeys(f'"{printable(each.sheet.name)}"' for each in found))) > 1:
        raise refusal("sheet", "Several sheets hold such a table; name one", None, listed(names))
    return found[0] if found else None


def read_far_field(table: FarField, options: Options) -> Conversion:
    program = next((each.program for each in table.headings if each.program), "tabulated far-field")
    warnings = list[str]()
    gains = _gain_columns(table, program, warnings)
    rows = _data_rows(table, warnings)
    _require_one_design(table, rows, gains, program)
    places = read_each(rows, lambda row: _variables(table, row))
    swept = "theta" if len({place.get("theta") for place in places}) > 1 else "phi"
    found = defaultdict[tuple[str, float, float | None], Points](list)
    for index, heading in gains.items():
        fixed, levels = _settings(table, heading), read_each(rows, partial(_level_db, table, index))
        for place, level_db in zip(places, levels, strict=True):
            known = fixed | place
            if swept == "phi" and ("phi" not in place or abs(known.get("theta", 90)) != 90):
                message = f"This {program} cut, at one theta, does not cross the beam's axis"
                raise refusal(table.sheet.place(table.header), message, None, "a sweep of theta")
            at_deg = known.get("phi", 0) if swept == "theta" else 90
            found[heading.quantity, at_deg, known.get("frequency")].append((known[swept], level_db))
    held = "phi" if swept == "theta" else "theta"
    cuts = [Cut(f"{held} {at_deg:g}°", points, ghz) for (_, at_deg, ghz), points in found.items()]
    conversion = from_cuts(program, cuts, next(iter(gains.values())).scale, options, warnings)
    conversion.summary.append(f"The gain is from {_named(gains.values())}, against {swept}.")
    return conversion


def _of_a_far_field(cells: list[str]) -> list[Heading] | None:
    """A plain table of one angle and its gain is not for this reader."""
    headings = [heading_of(cell) for cell in cells[: 50 * MAX_COLUMNS]]
    roles = {each.role for each in headings}
    by_a_program = any(each.program for each in headings) and not roles.isdisjoint(("theta", "phi"))
    return headings if by_a_program or {"theta", "phi", "gain"} <= roles else None


def _gain_columns(table: FarField, program: str, warnings: list[str]) -> dict[int, Heading]:
    place, every = table.sheet.place(table.header), dict(enumerate(table.headings))
    for role in _VARIABLES:
        if len(rivals := [each for each in table.headings if each.role == role]) > 1:
            raise refusal(place, f"Several columns could be the {role}: {_named(rivals)}")
    if not (gains := {index: each for index, each in every.items() if each.role == "gain"}):
        fields = _named(each for each in table.headings if each.role == "field")
        raise refusal(
            place, f"The {program} file holds a field strength, and no gain: {fields}", None, "gain or directivity"
        )
    best = min(gains.values(), key=lambda each: (each.rank, each.scale != "dbi", each.is_linear))
    form = best.rank, best.scale, best.is_linear
    gains = {index: each for index, each in gains.items() if (each.rank, each.scale, each.is_linear) == form}
    if best.rank[0]:
        warnings.append(f"The file has no total gain, so single polarizations stand for it: {_named(gains.values())}.")
    if best.is_linear:
        warnings.append(f"{_named([best])} is not in dB, and was read as a ratio of powers.")
    if "dir" in best.quantity:
        warnings.append("The directivity was taken as the gain, as for an antenna with no losses.")
    return gains


def _data_rows(table: FarField, warnings: list[str]) -> list[Row]:
    below = [row for row in table.sheet.rows if row.number > table.header.number and row.cells != table.header.cells]
    below = [row for row in below if "".join(row.cells).strip("-=_ ")]
    if notes := [row.number for row in below if _is_note(row)]:
        warnings.append(Aside(f"Passed over as notes: {numbered('row', notes)}."))
    passed, width = set(notes), max(index for index, cell in enumerate(table.header.cells) if cell) + 1
    rows = [row for row in below if row.number not in passed]
    for row in rows:
        if any(row.cells[width:]) or (table.sheet.delimiter == " " and len(row.cells) < width):
            raise refusal(table.sheet.place(row), f"This row has {len(row.cells)} cells for {width} headings")
    if not rows:
        raise refusal(table.sheet.place(table.header), "The table has a header and no rows")
    return rows


def _is_note(row: Row) -> bool:
    return not is_error(row.cells[0]) and (row.cells[0].startswith("#") or not any(map(is_number_like, row.cells)))


def _require_one_design(table: FarField, rows: list[Row], gains: dict[int, Heading], program: str) -> None:
    """HFSS puts a design's swept variables before the angles, or in each gain's heading."""
    last = max(index for index, each in enumerate(table.headings) if each.role in _VARIABLES)
    values = defaultdict[str, set[str]](set)
    for index, each in enumerate(table.headings[:last]):
        if each.role == "other" and each.text.endswith("]"):
            values[each.text] = {row.cell(index) for row in rows}
    for name, value in (pair for each in gains.values() for pair in each.settings.items()):
        values[name] |= {value} if heading_of(name).role == "other" else set()
    for name in (name for name, held in values.items() if len(held) > 1):
        raise refusal(
            table.sheet.place(table.header), f"The {program} file holds several designs", name, "one value of it"
        )


def _variables(table: FarField, row: Row) -> dict[str, float]:
    return dict(_each_variable(table, ((each, row.cell(index)) for index, each in enumerate(table.headings)), row))


def _settings(table: FarField, heading: Heading) -> dict[str, float]:
    parts = ((name, _VALUE.fullmatch(value.strip())) for name, value in heading.settings.items())
    given = ((heading_of(f"{name} [{found[2]}]"), found[1]) for name, found in parts if found)
    return dict(_each_variable(table, given, table.header))


def _each_variable(table: FarField, cells: Iterable[tuple[Heading, str]], row: Row) -> Iterator[tuple[str, float]]:
    for heading, text in cells:
        if heading.role in _VARIABLES:
            scale = factor(heading, table.sheet.place(table.header))
            least, most = (1e-6, 1e6) if heading.role == "frequency" else (-360.001, 360.001)
            value = number(text, table.sheet.place(row), f"The {heading.role}", least / scale, most / scale)
            yield heading.role, round(scale * value, 9)


def _level_db(table: FarField, index: int, row: Row) -> float:
    heading, text, place = table.headings[index], row.cell(index), table.sheet.place(row)
    if heading.is_linear:
        ratio = number(text, place, "The gain, as a ratio,", 0, 1e10)
        return 10 * math.log10(ratio) if ratio else _NULL_DB
    return _NULL_DB if plain(text).lower() in ("-inf", "-infinity") else number(text, place, "The gain", -1e4, 100)


def _named(headings: Iterable[Heading]) -> str:
    return listed([f'"{printable(each.text)}"' for each in headings], 3)
