"""Finds the limits of Radio Regulations Article 22, and of Resolution 76, that protect one earth station.

The values, their sources and the notes on them are in article22.json.
"""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import resources
from typing import get_args

import numpy as np

from core.limits.limit import AggregateTableName, Limit, TableName
from core.types import Document

TABLES: tuple[str, ...] = get_args(TableName)
AGGREGATE_TABLES: tuple[str, ...] = get_args(AggregateTableName)
_WHOLE_CURVE_TABLES = ("22-1A", "22-1B", "22-1C", "22-1D", *AGGREGATE_TABLES)
_PATTERN_NAMES = {"S.1428": "S.1428", "BO.1443": "BO.1443", "22.5C.12": "RR22.5C.12"}
_LAPSED_TABLE = "22-4C"


@dataclass(frozen=True)
class Protected:
    """What decides which limits apply."""

    frequency_ghz: float
    service: str
    itu_region: int | None
    diameter_m: float
    gain_dbi: float
    latitude_deg: float
    gso_inclination_deg: float
    highest_ngso_altitude_km: float


@dataclass
class Selection:
    limits: list[Limit] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)
    """The reason for each table that covers this band, or was asked for, and does not apply."""
    assumed_regions: dict[str, list[int]] = field(default_factory=dict)
    """Tables applied with no Region given, though at this frequency they hold in these Regions only."""


class _DoesNotApplyError(Exception):
    pass


@cache
def reference_data() -> Document:
    data: Document = json.loads(resources.files(__package__).joinpath("article22.json").read_text("utf-8"))
    return data


def rows(table: str) -> list[Document]:
    """A table's rows, less those that have expired."""
    every = reference_data()["curves"] + reference_data()["operational_limits"]
    return [row for row in every if row["table"] == table and row.get("in_force") is not False]


def latitude_limit_db(latitude_deg: float) -> float:
    """The 100 % limit by latitude, in 40 kHz (RR No. 22.5C.4)."""
    segment = next(s for s in reference_data()["latitude_limit"]["segments"] if abs(latitude_deg) <= s["up_to_deg"])
    level_db: float = segment["epfd_db"] + segment["slope_db_per_deg"] * (abs(latitude_deg) - segment["above_deg"])
    return round(level_db, 4)


def reference_diameters_m(victim: Protected, tables: Sequence[str] = TABLES) -> list[float]:
    """Of every dish that has limits of its own at the victim's frequency, for its service and Region."""
    sizes_m = sorted(
        {row["antenna_diameter_m"] for table in tables for row in rows(table) if row.get("antenna_diameter_m")}
    )
    named_m = {row["id"]: row.get("antenna_diameter_m") for table in tables for row in rows(table)}
    return [
        size_m
        for size_m in sizes_m
        if any(named_m.get(limit.id) == size_m for limit in select(replace(victim, diameter_m=size_m), tables).limits)
    ]


def select(victim: Protected, tables: Sequence[str] | None = None, asked: bool = True) -> Selection:
    """The limits of these tables, or of all, that apply. Only one that was `asked` for is missed in another band."""
    selection = Selection()
    for table in (*TABLES, _LAPSED_TABLE) if tables is None else dict.fromkeys(tables):
        in_band = [row for row in rows(table) if _bands(row, victim)]
        if not in_band:
            if tables is not None and asked:
                selection.skipped[table] = f"It does not cover {victim.frequency_ghz:g} GHz."
            continue
        regions = sorted({region for band in _bands(in_band[0], victim) for region in band["regions"]})
        try:
            selection.limits += _limits_of(table, in_band, regions, victim)
        except _DoesNotApplyError as reason:
            selection.skipped[table] = str(reason)
        else:
            if victim.itu_region is None and len(regions) < 3:
                selection.assumed_regions[table] = regions
    return selection


def _bands(row: Document, victim: Protected) -> list[Document]:
    return [band for band in row["bands"] if band["low_ghz"] <= victim.frequency_ghz <= band["high_ghz"]]


def _limits_of(table: str, in_band: list[Document], regions: list[int], victim: Protected) -> list[Limit]:
    if victim.itu_region is not None and victim.itu_region not in regions:
        raise _DoesNotApplyError(f"At this frequency it holds in {named_regions(regions)} only.")
    # RR No. 22.5C.13: in 17.3-17.7 GHz Table 22-1B protects BSS dishes too, with their own pattern.
    bss_too = table == "22-1B" and victim.service == "bss" and victim.frequency_ghz <= 17.7
    if in_band[0]["service"].lower() != victim.service and not bss_too:
        raise _DoesNotApplyError(f"It protects the {in_band[0]['service']}, and gso.service is {victim.service}.")
    if table == _LAPSED_TABLE:
        raise _DoesNotApplyError("It was a 15-year transitional limit (RR No. 22.5H.6) and is not assessed.")
    if table == "22-4A":
        return [_by_interpolated_diameter(_for_inclination(in_band, victim), victim)]
    if table == "22-4B":
        return _by_gain(_for_inclination(in_band, victim), victim)
    limits = _by_diameter(in_band, victim)
    return [replace(limit, reference_pattern="BO.1443") for limit in limits] if bss_too else limits


def _by_diameter(table_rows: list[Document], victim: Protected) -> list[Limit]:
    matching = [row for row in table_rows if math.isclose(row["antenna_diameter_m"], victim.diameter_m, rel_tol=1e-6)]
    if not matching:
        sizes = _listed(sorted({row["antenna_diameter_m"] for row in table_rows}))
        raise _DoesNotApplyError(f"It has limits for dishes of {sizes} m only, not {victim.diameter_m:g} m.")
    return [_limit(row, victim) for row in matching]


def _for_inclination(table_rows: list[Document], victim: Protected) -> list[Document]:
    bounds_deg = [row["gso_inclination_deg"]["up_to"] for row in table_rows]
    if victim.gso_inclination_deg > max(bounds_deg):
        raise _DoesNotApplyError(f"It protects GSO satellites inclined by at most {max(bounds_deg):g}°.")
    tightest_deg = min(bound for bound in bounds_deg if victim.gso_inclination_deg <= bound)
    return [row for row, bound in zip(table_rows, bounds_deg, strict=True) if bound == tightest_deg]


def _by_interpolated_diameter(table_rows: list[Document], victim: Protected) -> Limit:
    """Table 22-4A: linear in dB against the logarithm of the diameter (RR No. 22.5H.4)."""
    diameters_m = [row["antenna_diameter_m"] for row in table_rows]
    if victim.diameter_m < diameters_m[0]:
        raise _DoesNotApplyError(f"It protects dishes of {diameters_m[0]:g} m or more.")
    levels_db = [row["points"][0][0] for row in table_rows]
    level_db = round(float(np.interp(math.log(victim.diameter_m), np.log(diameters_m), levels_db)), 3)
    family, _, inclination = table_rows[0]["id"].rsplit("/", 2)
    name = f"{family}/{victim.diameter_m:g}m/{inclination}"
    return replace(_limit(table_rows[0], victim), id=name, points=((level_db, 100.0),))


def _by_gain(table_rows: list[Document], victim: Protected) -> list[Limit]:
    """Table 22-4B: for each bandwidth, the first row whose least gain and least non-GSO altitude are reached."""
    usable = [row for row in table_rows if victim.highest_ngso_altitude_km >= (row["min_ngso_altitude_km"] or 0)]
    limits: dict[float, Limit] = {}
    for row in usable:
        if victim.gain_dbi >= row["min_antenna_gain_dbi"]:
            limits.setdefault(row["reference_bandwidth_khz"], _limit(row, victim))
    if not limits:
        least_dbi = min(row["min_antenna_gain_dbi"] for row in usable)
        raise _DoesNotApplyError(f"It protects dishes of {least_dbi:g} dBi or more, not {victim.gain_dbi:.1f} dBi.")
    return list(limits.values())


def pattern_of(row: Document) -> str | None:
    """Its reference dish, as a scenario names it."""
    return next((ours for theirs, ours in _PATTERN_NAMES.items() if theirs in (row["reference_pattern"] or "")), None)


def _limit(row: Document, victim: Protected) -> Limit:
    return Limit(
        id=row["id"],
        table=row["table"],
        kind=row["kind"],
        reference_bandwidth_khz=row["reference_bandwidth_khz"],
        points=tuple((level_db, percent) for level_db, percent in row["points"]),
        whole_curve=row["table"] in _WHOLE_CURVE_TABLES,
        ceiling_db=latitude_limit_db(victim.latitude_deg) if row["latitude_limit_applies"] else None,
        reference_pattern=pattern_of(row),
    )


def named_regions(regions: Sequence[int]) -> str:
    return f"Region{'s' * (len(regions) > 1)} {_listed(regions)}"


def _listed(numbers: Sequence[float]) -> str:
    *most, last = (f"{number:g}" for number in numbers)
    return f"{', '.join(most)} and {last}" if most else last
