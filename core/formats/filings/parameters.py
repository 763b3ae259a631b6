"""A notice's operating parameters at one frequency: its XML if it files any, or else the database's columns."""

from core.formats.common.conversion import Conversion, rounded, span
from core.formats.filings.bands import PARAMETERS, FiledMask, band_mhz, covers, downlinks, filed_masks, read_blob
from core.formats.filings.filing import Entry, Filing, choose
from core.formats.masks.parameters_xml import read_parameters, unfiled
from core.models.inputs.errors import refusal
from core.types import Document

_BESIDE_AN_EDGE_DEG, _MOST_BANDS = 1e-6, 1000


def read_filed_parameters(filing: Filing) -> Conversion:
    options, sets = filing.options, {each.id: each for each in filed_masks(filing, PARAMETERS)}
    if linked := {link.id("param_id") for link in filing.entries("mask_lnk3", "param_id")}:
        sets = {number: sets.get(number, FiledMask(number, None)) for number in sorted(linked)}
    if not sets and options.mask_id is None:
        if not filing.orbits or filing.header.flag("examset_type") == "E":
            raise refusal(
                "", f"{filing.title} has no set of operating parameters here", None, "its SRS and masks files"
            )
        summary = f"{filing.title}: operating parameters from the database's columns, as it files no XML."
        return Conversion(from_columns(filing, *downlinks(filing)), [summary], filing.warnings)
    here = [number for number, each in sets.items() if covers(each.band_mhz, options.frequency_ghz)]
    if sets and not here:
        allowed = ", ".join(map(str, sets.values()))
        raise refusal("frequency_ghz", "No set of operating parameters is for it", options.frequency_ghz, allowed)
    number = choose("mask_id", options.mask_id, here, "Several sets apply", [str(sets[each]) for each in here])
    fields = by_listed_plane(filing, read_blob(filing, number, read_parameters))
    return Conversion(fields, [f"{filing.title}, operating parameters {number}."], filing.warnings)


def by_listed_plane(filing: Filing, fields: Document) -> Document:
    """The XML names planes by orb_id; a scenario counts those of its own constellation from 1."""
    if "exclusion_by_plane" not in fields:
        return fields
    if not filing.orbits:
        filing.warnings.append("With no SRS file, the planes' orb_id are taken to run 1, 2, 3 as in the constellation.")
        return fields
    places = {orbit.id("orb_id"): place for place, orbit in enumerate(filing.orbits, start=1)}
    ours = [
        {**each, "plane": places[each["plane"]]} for each in fields["exclusion_by_plane"] if each["plane"] in places
    ]
    if not ours and "exclusion_angle_deg" not in fields:
        raise refusal("", "The operating parameters give no exclusion angle for these planes")
    return fields | {"exclusion_by_plane": ours}


def from_columns(filing: Filing, key: str, sending: list[Entry]) -> Document:
    """For these groups, or these bands of one scenario."""
    scenario = sending[0].id(key) if key == "scen_id" else None
    own = [e for e in filing.entries("epfd_param", "f_x_zone x_zone elev_min") if e.id("scen_id") == scenario]
    fields: Document = {}
    if zone := next((entry for entry in (*own, filing.header) if entry.optional("x_zone") is not None), None):
        if zone.number("x_zone", 0, 90) and zone.flag("f_x_zone") != "Y":
            message = "The exclusion zone is not marked as based on alpha, and S.1503-4 no longer defines the X angle"
            raise zone.refusal("f_x_zone", message, "Y")
        fields["exclusion_angle_deg"] = zone.number("x_zone")
    if elevations_deg := {e.number("elev_min", 0, 90) for e in own or sending if e.optional("elev_min") is not None}:
        fields["min_elevation_deg"] = min(elevations_deg)
        if len(elevations_deg) > 1:
            filing.warnings.append(f"The groups' minimum elevations are {span(elevations_deg)}°; the least was taken.")
    bands = filing.entries("sat_oper", "lat_fr lat_to nbr_op_sat")
    if bands := [band for band in bands if scenario is None or band.id("scen_id") in (0, scenario)]:
        fields["max_co_frequency"] = _by_latitude(filing, bands)
    filing.warnings += unfiled(fields, "The notice files")
    if edges_mhz := [edge for entry in sending for edge in band_mhz(entry) or ()]:
        fields |= {"low_frequency_mhz": min(edges_mhz), "high_frequency_mhz": max(edges_mhz)}
    return fields


def _by_latitude(filing: Filing, entries: list[Entry]) -> int | list[list[float]]:
    """A scenario takes the nearest latitude, so each band gets a point at its edges. On an edge, the higher holds."""
    if len(entries) > _MOST_BANDS:
        raise refusal("table sat_oper", f"The notice has more than {_MOST_BANDS} bands of latitude")
    bands = [
        (*sorted(e.number(end, -90, 90) for end in ("lat_fr", "lat_to")), round(e.number("nbr_op_sat", 0, 9999)))
        for e in entries
    ]
    edges = {-90, 90, *(edge for band in bands for edge in band[:2])}
    beside = {rounded(edge + side * _BESIDE_AN_EDGE_DEG) for edge in edges for side in (-1, 0, 1)}
    counts = {a: [n for low, high, n in bands if low <= a <= high] for a in sorted(beside) if abs(a) <= 90}
    if not all(counts.values()):
        filing.warnings.append("sat_oper leaves out some latitudes; there, the nearest band's limit applies.")
    points = [[latitude, max(found)] for latitude, found in counts.items() if found]
    turns = [p for i, p in enumerate(points) if any(other[1] != p[1] for other in points[max(i - 1, 0) : i + 2])]
    return turns or round(points[0][1])
