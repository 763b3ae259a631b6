"""Stations or sites from a file that is no table: GeoJSON, KML, or a list in JSON or YAML."""

from typing import Any, Literal

from core.formats.common.conversion import Conversion, listed, numbered
from core.formats.common.leaving_out import Sieve
from core.formats.common.options import Options
from core.formats.places.features import Feature, Features, as_sheet, cell
from core.formats.places.table import LAYOUTS, bears_on_a_place, places_of
from core.formats.tables.layout.header import Header, columns_of, lacking
from core.formats.tables.layout.numbers import readings
from core.formats.tables.layout.sheets import Sheet
from core.formats.tables.layout.table import Table
from core.models.inputs.errors import Problem, printable, refusal

Places = Literal["stations", "sites"]

_POSITION = ("Latitude (deg)", "Longitude (deg)")
_SAME_PLACE_DEG = 0.02


def from_features(found: Features, target: Places, options: Options) -> Conversion:
    sieve, features, noun = Sieve(options), found.features, found.noun

    def placed(feature: Feature) -> Feature:
        if not feature.points and not feature.shapes:
            place = f"{noun} {feature.number}"
            raise sieve.unusable(place, "without a position", Problem(place, "It has no position", None, "a point"))
        return feature

    points = [(feature, point) for feature in sieve.each(features, placed) for point in feature.points]
    shapes = listed(sorted({shape for feature in features for shape in feature.shapes}))
    if not points:
        raise refusal(
            "", f"The file has no points{f', only {shapes}' if shapes else ''}", None, "a point for each place"
        )
    _require_few(len(points), target)
    names = dict.fromkeys(name for feature in features for name in feature.properties)
    keys = {name: each.quantity.key for name in names for each in columns_of([name], LAYOUTS["sites"]) if each.rank[0]}
    angles = {name: key for name, key in keys.items() if key in ("latitude", "longitude")}
    wanted = {name for name in names if name not in angles and (name in keys or bears_on_a_place(name))}
    entries = [
        (feature.number, {n: text for n, text in feature.properties.items() if n in wanted} | _position(point))
        for feature, point in points
    ]
    conversion = places_of(_table(as_sheet(entries, noun, _POSITION), target), target, sieve, may_be_in_parts=False)
    conversion.warnings += found.warnings
    if others := [feature.number for feature in features if feature.shapes]:
        conversion.warnings.append(f"Only points were read, and no {shapes}: {numbered(noun, others)}.")
    if astray := [feature.number for feature, point in points if _disagrees(feature, point, angles)]:
        conversion.warnings.append(
            f"The latitude or longitude among the properties is not that of the point, which was used: "
            f"{numbered(noun, astray)}. A point's longitude comes first."
        )
    if unused := [f'"{printable(name)}"' for name in names if name not in wanted]:
        conversion.summary.append(f"Properties not used: {listed(unused)}.")
    return conversion


def from_entries(document: Any, target: Places, options: Options) -> Conversion | None:
    """A list of objects, alone or under any one name. None if the document holds no such list."""
    holder = document if isinstance(document, dict) else {"": document}
    lists = [name for name, value in holder.items() if isinstance(value, list) and value]
    lists = [target] if target in lists else lists
    if len(lists) != 1:
        return None
    _require_few(len(entries := holder[lists[0]]), target)
    for number, entry in enumerate(entries, start=1):
        if not isinstance(entry, dict):
            allowed = '{"lat": …, "lon": …}, since either angle could come first'
            raise refusal(f"entry {number}", "Not an object that names its latitude and longitude", entry, allowed)
    cells = [(number, {name: cell(v) for name, v in entry.items()}) for number, entry in enumerate(entries, start=1)]
    conversion = places_of(_table(as_sheet(cells, "entry"), target), target, Sieve(options))
    if beside := [f'"{printable(name)}"' for name in holder if name != lists[0]]:
        conversion.warnings.append(f"Only the list was read, and not {listed(beside)}.")
    return conversion


def _table(sheet: Sheet, target: Places) -> Table:
    layout, names = LAYOUTS[target], sheet.rows[0].cells
    if lacks := lacking(candidates := columns_of(names, layout), layout):
        raise refusal("", f"No field names the {' or the '.join(lacks)}", listed(names) or None, '"lat" and "lon"')
    return Table(sheet, Header(names, candidates, 0, 1, (2, len(candidates))), layout)


def _require_few(count: int, target: Places) -> None:
    if count > (most := LAYOUTS[target].most_rows):
        raise refusal("", f"The file has too many {target}", count, f"1 to {most}")


def _position(point: tuple[str, str]) -> dict[str, str]:
    return dict(zip(_POSITION, point, strict=True))


def _disagrees(feature: Feature, point: tuple[str, str], angles: dict[str, str]) -> bool:
    pairs = ((text, point[angles[name] == "longitude"]) for name, text in feature.properties.items() if name in angles)
    numbers = ((readings(own[:60]).decimal, readings(used[:60]).decimal) for own, used in pairs)
    return len(feature.points) == 1 and any(
        own is not None and used is not None and abs((own - used + 180) % 360 - 180) > _SAME_PLACE_DEG
        for own, used in numbers
    )
