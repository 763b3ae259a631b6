"""A constellation from a table with a row for each shell, each plane or each satellite."""

import re

from core.formats.common.conversion import Conversion, listed, rounded
from core.formats.common.leaving_out import CATALOGUE_OPTIONS, Sieve, stray_warnings
from core.formats.common.options import Options
from core.formats.common.shells import (
    HIGHEST_KM,
    LOWEST_KM,
    NEAR_CIRCULAR,
    ignored_eccentricity,
    not_circular,
    out_of_range,
    shell_summary,
)
from core.formats.common.spelling import squashed
from core.formats.tables.layout.headings import words
from core.formats.tables.layout.search import find_table
from core.formats.tables.layout.sheets import Row
from core.formats.tables.layout.table import Table
from core.formats.tables.plane_headings import ORBITS
from core.formats.tables.statuses import keep_present
from core.models.constellation import MAX_SATELLITES
from core.models.inputs.errors import InputError, refusal
from core.physics.constants import EARTH_RADIUS_KM
from core.types import Document

_SHELL_FIELDS = {
    "phasing": "phasing",
    "phase step": "phase_step_deg",
    "node": "first_node_deg",
    "node spread": "node_spread_deg",
}
_CONFIGURATIONS = ("orbitsetid", "configuration", "ntcid")
_POLAR_DEG = (80, 100)


def read_planes(data: bytes, options: Options) -> Conversion:
    table, sieve = find_table(data, ORBITS, options), Sieve(options)
    _require_a_form(table)
    _require_one_system(table)
    table.each(lambda row: row)  # a row that is out of line is refused before anything in it is believed
    keep_present(table, sieve)
    kept = sieve.each(table.rows, lambda row: (row, _circle(table, row, sieve)))
    sieve.require_some(kept)
    table.keep([row for row, _ in kept])
    orbits = [orbit for _, (orbit, _) in kept]
    if "planes" in table:
        rests = table.each(lambda row: _shell(table, row))
        value = {"shells": [orbit | rest for orbit, rest in zip(orbits, rests, strict=True)]}
    else:
        value = {"planes": _planes(table, orbits)}
        if sum(len(plane["arguments_of_latitude_deg"]) for plane in value["planes"]) == len(orbits):
            labels, altitudes_km = [table.label(row) for row in table.rows], [each["altitude_km"] for each in orbits]
            table.warnings += stray_warnings(labels, altitudes_km)
    for key in ("altitude", "semi-major axis", "apogee", "perigee"):
        if table.lacks_unit(key):
            table.warnings.append(f"{table.named(key)} names no unit, and was read as km.")
    if "node" in table and {"raan", "ascension"} & set(words(table.columns["node"].heading)):
        table.summary.append("Right ascensions were taken as the nodes' longitudes at the start of the run.")
    table.warn_of_unused_numbers()
    eccentricity, row = max((e, row) for row, (_, e) in kept)
    ignored = [ignored_eccentricity(eccentricity, table.sheet.place(row))] if eccentricity else []
    return sieve.told(table.conversion(value, *shell_summary(value), *ignored))


def _require_one_system(table: Table) -> None:
    for index in table.unused():
        name, values = squashed(table.header.headings[index]), sorted({row.cell(index) for row in table.rows} - {""})
        if name in _CONFIGURATIONS and len(values) > 1:
            message = "The table holds several notices or configurations, which may exclude one another"
            allowed = "the rows of one; or, if all fly together, pass over this column with the option columns"
            raise refusal(table.headings([index]), message, listed(values), allowed)
        if name.startswith("epoch") and len(values) > 1:
            table.warnings.append(
                f"The rows differ in {table.headings([index])}, but were all taken to be for one time."
            )


def _require_a_form(table: Table) -> None:
    def fault(message: str) -> InputError:
        return refusal(table.sheet.place(table.sheet.rows[table.header.start]), message, None, ORBITS.wanted)

    by_shell = "planes" in table
    if ("apogee" in table) != ("perigee" in table):
        raise fault("Apogee and perigee need a column each")
    if by_shell and "satellites per plane" not in table and "total" not in table:
        raise fault("No column is headed Satellites per plane or Total satellites, so the size is not clear")
    if not by_shell and "node" not in table:
        raise fault("No column gives the number of planes, or each plane's node")
    if not by_shell and not any(key in table for key in ("phase", "anomaly", "satellites", "satellites per plane")):
        raise fault("No column gives the number of satellites in a plane, or each one's phase")
    strays = ("phase", "anomaly") if by_shell else ("phasing", "phase step", "node spread")
    for key in (key for key in strays if key in table):
        rows = "shell; head it Phasing or Phase step" if by_shell else "plane; give each plane's Phase"
        raise fault(f"{table.named(key)} has no clear meaning where a row is a {rows}")


def _circle(table: Table, row: Row, sieve: Sieve) -> tuple[Document, float]:
    """The orbit as a circle, and the eccentricity that this ignores."""
    in_range, place = not any(getattr(sieve.options, name) for name in CATALOGUE_OPTIONS), table.sheet.place(row)
    heights_km = {
        key: table.number(row, key, None, in_range) for key in ("altitude", "semi-major axis", "apogee") if key in table
    }
    eccentricity = table.number(row, "eccentricity") if "eccentricity" in table else 0
    if "semi-major axis" in table:
        heights_km["semi-major axis"] -= EARTH_RADIUS_KM
    if "apogee" in table:
        apogee_km, perigee_km = heights_km["apogee"], table.number(row, "perigee", None, in_range)
        heights_km["apogee"] = (apogee_km + perigee_km) / 2
        eccentricity = max(
            eccentricity, abs(apogee_km - perigee_km) / max(apogee_km + perigee_km + 2 * EARTH_RADIUS_KM, 1)
        )
    (key, altitude_km), *others = heights_km.items()
    sieve.check_altitude(label := table.label(row), altitude_km)
    if eccentricity >= NEAR_CIRCULAR:
        raise sieve.unusable(label, *not_circular(place, eccentricity))
    if not LOWEST_KM <= rounded(altitude_km) <= HIGHEST_KM:
        raise sieve.unusable(label, *out_of_range(place, altitude_km))
    for other, other_km in others:
        if abs(other_km - altitude_km) > 10:
            raise table.refusal(row, other, f"Does not agree with {table.named(key)}", "one measure of the height")
    return {"altitude_km": rounded(altitude_km), "inclination_deg": table.number(row, "inclination")}, eccentricity


def _shell(table: Table, row: Row) -> Document:
    planes = table.whole(row, "planes")
    given = "satellites per plane" in table
    each = table.whole(row, "satellites per plane") if given else table.whole(row, "total") // planes
    for key in ("total", "satellites"):
        if key in table and table.whole(row, key) != planes * each:
            raise table.refusal(row, key, f"Does not make {planes} equal planes", f"{planes * max(each, 1)}")
    more = {name: table.number(row, key) for key, name in _SHELL_FIELDS.items() if table.text(row, key)}
    if "phasing" in more and "phase_step_deg" in more:
        raise table.refusal(row, "phase step", f"Cannot be given together with {table.named('phasing')}", "one of them")
    if "phasing" not in more and "phase_step_deg" not in more and planes > 1:
        table.warnings.append("A shell with no phasing was given a phasing of 0.")
    is_polar = _POLAR_DEG[0] <= table.number(row, "inclination") <= _POLAR_DEG[1]
    if "node_spread_deg" not in more and planes > 1 and (is_polar or "node spread" in table):
        table.warnings.append("A shell with no Node spread was given 360°. Polar shells often have about 180°.")
    if "node" in table and "first_node_deg" not in more:
        table.warnings.append(f"An empty cell in {table.named('node')} was taken as 0°.")
    return {"planes": planes, "satellites_per_plane": each, **more}


def _planes(table: Table, orbits: list[Document]) -> list[Document]:
    """Rows with the same orbit and node make one plane."""
    planes: dict[tuple[float, ...], list[float]] = {}
    size = 0

    def read(row: Row) -> tuple[float, list[float], int]:
        nonlocal size
        phases_deg = _phases_deg(table, row)
        count = next((table.whole(row, key) for key in ("satellites per plane", "satellites") if key in table), 0)
        if len(phases_deg) > 1 and count not in (0, len(phases_deg)):
            raise table.refusal(row, "phase", f"Lists {len(phases_deg)} satellites, not {count}", "one for each")
        if (size := size + len(phases_deg)) > MAX_SATELLITES:
            raise refusal(table.sheet.place(row), f"The table holds more than {MAX_SATELLITES} satellites")
        return table.number(row, "node"), phases_deg, count

    counts: dict[tuple[float, ...], tuple[Row, int]] = {}
    for row, orbit, (node_deg, phases_deg, count) in zip(table.rows, orbits, table.each(read), strict=True):
        key = (*orbit.values(), node_deg)
        planes.setdefault(key, []).extend(phases_deg)
        if count and key in counts and (count != counts[key][1] or len(planes[key]) > count):
            raise refusal(table.sheet.place(row), f"The same plane as {table.sheet.place(counts[key][0])}")
        counts.setdefault(key, (row, count))
    if sum(count for _, count in counts.values()) > MAX_SATELLITES:
        raise refusal("", f"The table holds more than {MAX_SATELLITES} satellites")
    return [
        {
            **dict(zip(("altitude_km", "inclination_deg", "node_longitude_deg"), key, strict=True)),
            "arguments_of_latitude_deg": _filled(table, phases_deg, *counts[key]),
        }
        for key, phases_deg in planes.items()
    ]


def _filled(table: Table, phases_deg: list[float], row: Row, count: int) -> list[float]:
    if len(phases_deg) == 1 and count > 1:
        start = "its phase" if "phase" in table or "anomaly" in table else "the node"
        table.warnings.append(f"Each plane's satellites were spaced evenly, from {start}.")
        return [rounded((phases_deg[0] + 360 * place / count) % 360) for place in range(count)]
    if count not in (0, len(phases_deg)):
        raise refusal(table.sheet.place(row), f"This plane has {count} satellites, but {len(phases_deg)} phases")
    if len({phase % 360 for phase in phases_deg}) < len(phases_deg):
        table.warnings.append(f"The plane of {table.sheet.place(row)} has two satellites at one place; each counts.")
    return phases_deg


def _phases_deg(table: Table, row: Row) -> list[float]:
    """A cell may list a whole plane's."""
    if "phase" in table:
        cell = " ".join(table.text(row, "phase").split())
        parts = re.split(r"\s*+[;|]\s*|,\s+|\s+(?=[-+\d])" if "°" not in cell else r"\s*+[;|]\s*", cell.strip("[] "))
        parts = cell.strip("[] ").split(",") if len(parts) == 1 and cell.count(",") > 1 else parts
        return [table.number(row, "phase", part) for part in parts] if parts[1:] else [table.number(row, "phase")]
    angles_deg = [table.number(row, key) for key in ("anomaly", "perigee argument") if key in table]
    return [rounded(sum(angles_deg) % 360)]
