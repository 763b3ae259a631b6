"""The earth stations that a notice links to its uplink masks."""

from core.formats.common.conversion import rounded
from core.formats.filings.filing import Entry, Filing
from core.types import Document

_COLUMNS = (
    "seq_no e_as_id stn_type bmwdth lat_dec long_dec lat_deg lat_min lat_sec lat_ns long_deg long_min long_sec long_ew"
)


class Stations:
    def __init__(self, filing: Filing) -> None:
        self._entries = filing.entries("e_as_stn", _COLUMNS)

    def of(self, mask: Document, links: list[Entry]) -> Document:
        """The mask's `beamwidth_deg`, which is its stations' least, and the places of the specific ones."""
        by_id = {link.id("e_as_id") for link in links} - {0, -1}
        by_place = {(link.id("grp_id"), link.id("seq_e_as")) for link in links if link.id("grp_id")}
        own = [x for x in self._entries if x.id("e_as_id") in by_id or (x.id("grp_id"), x.id("seq_no")) in by_place]
        widths_deg = [width for entry in own if 0.001 <= (width := entry.optional("bmwdth") or 0) <= 90]
        fields: Document = {"beamwidth_deg": min(widths_deg)} if widths_deg else {}
        places = [_place(entry) for entry in own if entry.flag("stn_type") == "S"]
        if places and all(places) and mask.get("earth_station_id") != -1:
            fields["stations"] = [{"latitude_deg": x[0], "longitude_deg": x[1]} for x in dict.fromkeys(places) if x]
        return fields


def _place(entry: Entry) -> tuple[float, float] | None:
    latitude_deg, longitude_deg = _angle_deg(entry, "lat", "ns", 90), _angle_deg(entry, "long", "ew", 180)
    return None if latitude_deg is None or longitude_deg is None else (latitude_deg, longitude_deg)


def _angle_deg(entry: Entry, name: str, sides: str, most: float) -> float | None:
    if entry.optional(f"{name}_deg") is None or (side := entry.flag(f"{name}_{sides}")) not in tuple(sides.upper()):
        return None if entry.optional(f"{name}_dec") is None else entry.number(f"{name}_dec", -most, most)
    minutes, seconds = (entry.optional(f"{name}_{part}") or 0 for part in ("min", "sec"))
    return rounded((entry.number(f"{name}_deg", 0, most) + minutes / 60 + seconds / 3600) * (-1 if side in "SW" else 1))
