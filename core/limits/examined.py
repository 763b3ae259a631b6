"""The rows of Article 22 that S.1503 examines (A1.1), in all three directions. Regions play no part in it (D3).

Those of Tables 22-2 and 22-3, with their sources, are in article22_space.json.
"""

import json
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import resources
from typing import Literal

from core.limits import article22
from core.types import Document

Direction = Literal["down", "up", "inter_satellite"]
Table = Literal["22-1A", "22-1B", "22-1C", "22-1D", "22-1E", "22-2", "22-3"]
_HIGH_BANDS_MHZ = 17_000
_BSS_TOO_MHZ = 17_300.0, 17_700.0
"""RR No. 22.5C.13: here Table 22-1B protects BSS dishes too, with their own pattern."""


@dataclass(frozen=True)
class Row:
    """Two that differ only in their names and bands are equal, and are run once (D2.1)."""

    id: str = field(compare=False)
    bands_mhz: tuple[tuple[float, float], ...] = field(compare=False)
    has_one_source: bool = field(compare=False)
    table: Table
    direction: Direction
    reference_bandwidth_khz: float
    points: tuple[tuple[float, float], ...]
    min_gso_elevation_deg: float
    """εGSO (Table 8)."""
    pattern: str
    diameter_m: float | None
    service: str | None
    by_latitude: bool
    """Whether the limit for all the time falls towards the poles."""
    beamwidth_deg: float | None
    peak_gain_dbi: float | None
    sidelobe_db: int | None
    """With the two before it, of the GSO satellite's beam."""

    def peak_limits_db(self) -> dict[float, float]:
        """The limit for all the time, at the latitudes between which it is a straight line."""
        level_db, segments = self.points[-1][0], article22.reference_data()["latitude_limit"]["segments"]
        if not self.by_latitude:
            return {0: level_db}
        edges_deg = [edge for each in segments for edge in (each["above_deg"] + 1e-9, each["up_to_deg"])]
        return {edge: min(level_db, article22.latitude_limit_db(edge)) for edge in edges_deg}


@cache
def rows() -> list[Row]:
    space = json.loads(resources.files(__package__).joinpath("article22_space.json").read_text("utf-8"))["curves"]
    found = [_row(each) for each in article22.reference_data()["curves"] + space if each["kind"] == "validation"]
    for_bss = {"bands_mhz": (_BSS_TOO_MHZ,), "has_one_source": True, "pattern": "BO.1443", "service": "bss"}
    return found + [replace(row, **for_bss) for row in found if row.table == "22-1B"]  # type: ignore[arg-type]


def _row(row: Document) -> Row:
    bands_mhz = tuple((round(1000.0 * x["low_ghz"], 6), round(1000.0 * x["high_ghz"], 6)) for x in row["bands"])
    return Row(
        id=row["id"],
        bands_mhz=bands_mhz,
        has_one_source=row["single_source"],
        table=row["table"],
        direction=row.get("direction", "down"),
        reference_bandwidth_khz=row["reference_bandwidth_khz"],
        points=tuple((level_db, percent) for level_db, percent in row["points"]),
        min_gso_elevation_deg=20 if bands_mhz[0][0] >= _HIGH_BANDS_MHZ else 10,
        pattern=article22.pattern_of(row) or "S.672",
        diameter_m=row.get("antenna_diameter_m"),
        service=row.get("service", "").lower() or None,
        by_latitude=row["latitude_limit_applies"],
        **{name: row.get(name) for name in ("beamwidth_deg", "peak_gain_dbi", "sidelobe_db")},
    )
