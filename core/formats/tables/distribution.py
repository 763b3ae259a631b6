"""A distribution of epfd from our own cdf.csv, or from a table of levels and time."""

import math
import re
from collections import defaultdict
from itertools import pairwise
from typing import Literal, NamedTuple

from core.formats.common.conversion import Conversion, counted, span
from core.formats.common.options import Options
from core.formats.common.text import plain
from core.formats.tables.layout.header import Layout
from core.formats.tables.layout.headings import Quantity, words
from core.formats.tables.layout.search import find_table
from core.formats.tables.layout.sheets import Row
from core.formats.tables.layout.table import Table
from core.models.distribution import MAX_LEVELS, SUM_TOLERANCE
from core.models.inputs.errors import refusal
from core.types import Document

Form = Literal["exceeded", "not exceeded", "spent at each level"]

_SCALE = 1e9
"""A table keeps nine decimals, and the tail of a curve needs more."""
_OF_TIME = {"": _SCALE, "percent": _SCALE}
_LEVEL = Quantity(
    "level",
    "epfd,level,pfd,dfpe,nivel,niveau,pegel,db!",
    {"db": 1},
    qualifiers="epfd level down downlink aggregate w m2 k hz khz mhz 4 40 1000 4k 40k 1000k 4khz 40khz 1000khz 1mhz "
    "exceeded",
)
_TIME = Quantity(
    "time",
    "exceeded,exceedance,time,probability,prob,share,fraction,cdf,ccdf,pdf,cumulative,percent!,percentage!,tiempo,"
    "temps,zeit,probabilidad,probabilité",
    _OF_TIME,
    0,
    100 * _SCALE,
    qualifiers="exceeded exceedance exceeding time probability share fraction cdf ccdf pdf cumulative complementary "
    "not non no above below be may can during for which that epfd level",
)
_SIDES = [Quantity(side, f"exceeded {side}", _OF_TIME, 0, 100 * _SCALE) for side in ("low", "high")]
_VICTIM = [
    Quantity("frequency_ghz", "frequency ghz!", {"": 1}, 0.1, 100_000),
    Quantity("diameter_m", "diameter!", {"m": 1}, 0.01, 500, qualifiers="dish antenna"),
    Quantity("reference_bandwidth_khz", "bandwidth khz!", {"": 1}, 0.001, 1e6, qualifiers="reference"),
]
_LAYOUT = Layout(
    (_LEVEL, _TIME, *_SIDES, *_VICTIM),
    [("level",), ("time",)],
    "headings such as epfd (dB) and Time exceeded (%)",
    {2: "epfd,time"},
    most_rows=MAX_LEVELS - 2,
)
_SILENCE = {"null", "none", "silence", "silent", "no signal", "off", "-inf", "-infinity", "-∞"}
_SILENT_DB = -999
_BANDWIDTH = re.compile(r"(\d+(?:[.,]\d+)?)?[ _]?([km])hz", re.IGNORECASE)
_LONGEST_TAIL = 1e-5
_TIMES = "0 to 100 %, or 0 to 1"
_FORMS = 'a heading that says "exceeded", "not exceeded" or "share"'


class _Entry(NamedTuple):
    level_db: float
    """Minus infinity for no signal."""
    time: float
    row: Row


def read_distribution(data: bytes, options: Options) -> Conversion:
    table = find_table(data, _LAYOUT, options)
    is_ours = all(side.key in table for side in _SIDES)
    entries = _entries(table, "time")
    whole = _whole(table, [entry.time for entry in entries])
    entries = [entry._replace(time=entry.time / whole) for entry in entries]
    form = _form(table, entries)
    if form == "spent at each level":
        value: Document = {"points": _of_shares(table, entries, whole)}
    else:
        above = [x._replace(time=round(1 - x.time, 15)) for x in entries] if form == "not exceeded" else entries
        value = {"points": _of_exceedance(table, above, is_ours)}
    for side in _SIDES if is_ours else ():
        above = [entry._replace(time=entry.time / 100) for entry in _entries(table, side.key)]
        value[f"{side.key}_points"] = _pairs(above, True)
    value |= _victim(table)
    if not is_ours:
        table.warn_of_unused_numbers()
    heard = [level_db for level_db, _ in value["points"] if level_db is not None]
    levels = f"{counted(len(heard), 'level')}, {span(heard)} dB" if heard else "No signal"
    unit = "percentage" if whole == 100 else "fraction"
    return table.conversion(value, f"{levels}. The time was read as the {unit} {form}.")


def _entries(table: Table, key: str) -> list[_Entry]:
    """By rising level. Rows of one level, as at a vertical step, keep their order along the curve."""

    def entry(row: Row) -> _Entry:
        if not (cell := table.text(row, key)) or not re.search(r"\d", cell):
            raise table.refusal(row, key, "Not a number" if cell else "The cell is empty", _TIMES)
        if not 0 <= (time := float(f"{table.number(row, key, in_range=False) / _SCALE:.15g}")) <= 100:
            raise table.refusal(row, key, "Out of range", _TIMES)
        if plain(table.text(row, "level")).lower() in _SILENCE:
            return _Entry(-math.inf, time, row)
        if not (-401 <= (level_db := table.number(row, "level")) <= 0 or level_db <= _SILENT_DB):
            raise table.refusal(row, "level", "Out of range", '-400 to 0 dB(W/m²), or "no signal"')
        return _Entry(level_db if level_db > _SILENT_DB else -math.inf, time, row)

    entries = table.each(entry)
    return sorted(entries[:: 1 if entries[0].level_db <= entries[-1].level_db else -1], key=lambda x: x.level_db)


def _whole(table: Table, times: list[float]) -> float:
    """What stands for all the time."""
    if len(table.cell_units["time"]) > 1 and not table.unit("time"):
        raise refusal(table.named("time"), "Only some of the cells are percentages", None, "one unit, in the heading")
    if table.unit("time") == "percent" or "percent" in table.cell_units["time"] or max(times) > 1:
        return 100
    if max(times) < 1 and abs(math.fsum(times) - 1) > SUM_TOLERANCE:
        table.warnings.append(f"{table.named('time')} has no unit and nothing above 1, so it was read as fractions.")
    return 1


def _form(table: Table, entries: list[_Entry]) -> Form:
    """By the heading, or else by the numbers if they leave no doubt."""
    said, times = set(words(table.columns["time"].heading)), [entry.time for entry in entries]
    if said & {"not", "non", "no", "below"}:
        return "not exceeded"
    if said & {"exceeded", "exceedance", "exceeding", "ccdf", "complementary", "above"}:
        return "exceeded"
    is_cumulative = bool(said & {"cdf", "cumulative"})
    if said & {"share", "pdf"} and not is_cumulative:
        return "spent at each level"
    fits: dict[Form, bool] = {
        "spent at each level": abs(math.fsum(times) - 1) <= SUM_TOLERANCE and not is_cumulative,
        "exceeded": len(times) > 1 and times == sorted(times, reverse=True) and times[-1] <= _LONGEST_TAIL,
        "not exceeded": len(times) > 1 and times == sorted(times) and times[-1] >= 1 - _LONGEST_TAIL,
    }
    if len(forms := [form for form, fit in fits.items() if fit]) == 1:
        return forms[0]
    if forms:
        raise refusal(table.named("time"), f"Could be the time {' or the time '.join(forms)}", None, _FORMS)
    message = (
        f"As shares of time these add to {100 * math.fsum(times):.9g} %, not to 100 %; "
        "nor do they fall to 0 or rise to 100 % with the level"
    )
    raise refusal(table.named("time"), message, None, _FORMS)


def _of_shares(table: Table, entries: list[_Entry], whole: float) -> list[list[float | None]]:
    if abs((total := math.fsum(entry.time for entry in entries)) - 1) > SUM_TOLERANCE:
        message = f"The shares of time add to {whole * total:.9g}, not to {whole:g}"
        raise refusal(table.named("time"), message, None, 'all the time, with a row "no signal" for any silence')
    return _listed([(entry.level_db, entry.time) for entry in entries])


def _of_exceedance(table: Table, entries: list[_Entry], is_ours: bool) -> list[list[float | None]]:
    for before, entry in pairwise(entries):
        if entry.time > before.time and entry.level_db > before.level_db:
            raise table.refusal(entry.row, "time", "This level is exceeded for longer than a lower one", _FORMS)
    entries = sorted(entries, key=lambda entry: (entry.level_db, -entry.time))
    last = entries[-1]
    if last.time > _LONGEST_TAIL or (last.time and not math.isfinite(last.level_db)):
        message = f"The highest level is still exceeded for {100 * last.time:.6g} % of the time, so the peak is unknown"
        raise table.refusal(last.row, "time", message, "a last row with a level that is never exceeded")
    if last.time:
        table.warnings.append(
            f"The highest level is still exceeded for {100 * last.time:.3g} % of the time, which was put 0.1 dB above "
            "it. The true peak may be higher."
        )
    steps_db = [b.level_db - a.level_db for a, b in pairwise(entries) if a.time > b.time and a.level_db > -math.inf]
    if max(steps_db, default=0) > 0.5 + 1e-9:
        table.warnings.append(
            f"Rows are up to {max(steps_db):.3g} dB apart. The time between two was put at the higher level, which "
            "may overstate the epfd by as much."
        )
    return _pairs(entries, is_ours)


def _pairs(above: list[_Entry], begins_below_all: bool) -> list[list[float | None]]:
    """Time goes to the highest level that it could have. Our own curves begin below their weakest sample."""
    first, last = above[0], above[-1]
    between = [(entry.level_db, max(before.time - entry.time, 0)) for before, entry in pairwise(above)]
    beneath = -math.inf if begins_below_all else first.level_db
    return _listed([(beneath, round(1 - first.time, 15)), *between, (round(last.level_db + 0.1, 9), last.time)])


def _listed(pairs: list[tuple[float, float]]) -> list[list[float | None]]:
    shares = defaultdict[float, float](float)
    for level_db, share in pairs:
        shares[level_db] += share
    return [[db if db > -math.inf else None, float(f"{share:.13g}")] for db, share in shares.items() if share > 0]


def _victim(table: Table) -> Document:
    """What the table says of the dish, the frequency and the bandwidth."""
    found: Document = {}
    if named := _BANDWIDTH.search(table.columns["level"].heading):
        number = float((named[1] or "1").replace(",", "."))
        found["reference_bandwidth_khz"] = number * (1000 if named[2].lower() == "m" else 1)
    for key in (quantity.key for quantity in _VICTIM if quantity.key in table):
        values = {table.number(row, key) for row in table.rows if table.text(row, key)}
        if len(values := values | ({found[key]} if key in found else set())) > 1:
            raise refusal(table.named(key), "The table holds more than one curve", span(values), "one value throughout")
        found |= {key: values.pop()} if values else {}
    return found
