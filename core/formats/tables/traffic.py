"""A day's traffic curve from a table of local hours and loads."""

import re

import numpy as np

from core.formats.common.conversion import Conversion, listed, rounded, span
from core.formats.common.options import Options
from core.formats.common.text import plain
from core.formats.tables.layout.header import Layout
from core.formats.tables.layout.headings import Quantity, words
from core.formats.tables.layout.numbers import hour_of_day, with_unit
from core.formats.tables.layout.search import find_table
from core.formats.tables.layout.sheets import Row
from core.formats.tables.layout.table import Table
from core.models.inputs.errors import refusal

_HOUR = Quantity(
    "hour",
    "hour,hours,time,h!,hr!,hora,heure,stunde,uhrzeit,zeit,ora,час,время,时间",
    {"h": 1, "min": 1 / 60},
    0,
    24,
    qualifiers="day hour hours time lt locale día utc gmt",
)
_LOAD = Quantity(
    "load",
    "traffic,load,coefficient,coeff,factor,share,fraction,activity,utilisation,utilization,usage,demand,hourly!,level!,"
    "value!,percent!,tráfico,carga,coeficiente,trafic,charge,last!,auslastung,verkehr,traffico,нагрузка,трафик,负载",
    {"": 1, "percent": 0.01, "db": 1, "rate": 1},
    qualifiers="traffic load coefficient factor share fraction level peak relative normalised normalized power s "
    "trafico trafic hourly",
)
_LAYOUT = Layout(
    (_HOUR, _LOAD), [("load",)], "headings such as Hour and Load (%)", {2: "hour,load", 1: "load"}, may_run_across=True
)
_INTERVAL = re.compile(r"(\d[^-]*?) ?(?:-|to) ?\d[^-]*")
_LONGEST_GAP_H = 6


def read_traffic(data: bytes, options: Options) -> Conversion:
    table = find_table(data, _LAYOUT, options)
    shares = _shares(table, table.each(lambda row: table.number(row, "load")))
    hourly = _on_the_hour(table, _hours(table), shares)
    table.warn_of_unused_numbers()
    summary = f"24 hours at {span(hourly)} of the peak power; the busiest is hour {hourly.index(max(hourly))}."
    return table.conversion({"hourly": hourly}, summary)


def _shares(table: Table, loads: list[float]) -> list[float]:
    units = {unit or table.unit("load") for unit in table.cell_units["load"]}
    suffixes = {with_unit(plain(table.text(row, "load")))[1].lower() for row in table.rows} - {""}
    mixed_rates = "rate" in units and len(suffixes) + bool(table.unit("load")) > 1
    if mixed_rates or (len(units) > 1 and units != {"", "percent"}):
        raise refusal(table.named("load"), "The loads are in more than one unit", None, "one unit, in the heading")
    if units == {"db"}:
        loads = [10 ** (min(load, 100) / 10) for load in loads]
    elif units == {"rate"} and (peak := max(loads)) > 0:
        table.warnings.append(f"The loads in {table.named('load')} were divided by their highest, {peak:g}.")
        loads = [load / peak for load in loads]
    elif table.unit("load") == "percent" and 0 < max(loads) <= 0.01:
        table.warnings.append(f"{table.named('load')} says percent, yet no load is above 1 %. Are they fractions?")
    for row, load in zip(table.rows, loads, strict=True):
        if not 0 <= load <= 1:
            allowed = "a share of the peak: 0 to 1, or 0 to 100 with % in the heading, or up to 0 with dB"
            raise table.refusal(row, "load", "Out of range", allowed)
    return loads


def _hours(table: Table) -> list[float]:
    if "hour" not in table:
        if len(table.rows) != 24 or table.unused():
            message = f"The table has {len(table.rows)} loads, and no column is headed as their hours"
            raise refusal("", message, None, "a column headed Hour, or just 24 loads for hours 0 to 23")
        table.warnings.append("The table gives no hours; its loads were taken as those of hours 0 to 23.")
        return [float(hour) for hour in range(24)]
    zones = [row.cell(index)[:100] for index in table.unused() for row in table.rows[:1]]
    if not {"utc", "gmt"}.isdisjoint(words(" ".join([table.columns["hour"].heading, *zones]))):
        raise refusal(table.named("hour"), "The curve is in each station's local solar time, not in UTC")
    return table.each(lambda row: _hour(table, row))


def _hour(table: Table, row: Row) -> float:
    text = plain(table.text(row, "hour"))[:60]
    if interval := _INTERVAL.fullmatch(text):
        table.warnings.append("The hours are intervals; each load was placed at the start of its interval.")
        text = interval[1]
    hour = None if text.isdigit() else hour_of_day(text)
    table.cell_units["hour"].add("")
    return hour if hour is not None and hour <= 24 else table.number(row, "hour", text)


def _on_the_hour(table: Table, hours: list[float], shares: list[float]) -> list[float]:
    curve: dict[float, float] = {}
    for row, hour, share in zip(table.rows, hours, shares, strict=True):
        if curve.setdefault(round(hour, 6) % 24, share) != share:
            raise table.refusal(row, "hour", "This time of day is given twice, with different loads", "one day")
    if 24 in hours and 0 not in hours:
        table.warnings.append("Hour 24 was taken as hour 0. If hour 1 means 00:00 to 01:00, number the hours from 0.")
    known = sorted(curve)
    gaps = np.diff([*known, known[0] + 24])
    if gaps.max() > _LONGEST_GAP_H:
        message = f"No load is given for the {gaps.max():g} hours after hour {known[gaps.argmax()]:g}"
        raise refusal(table.named("hour"), message, None, f"a whole day, with no gap of over {_LONGEST_GAP_H} hours")
    if absent := [hour for hour in range(24) if hour not in curve]:
        table.warnings.append(f"The load was interpolated at the hours that the table lacks: {listed(absent)}.")
    if any(hour % 1 for hour in known):
        table.warnings.append("The curve keeps whole hours only, so the detail between them is lost.")
    return [rounded(share) for share in np.interp(range(24), known, [curve[hour] for hour in known], period=24)]
