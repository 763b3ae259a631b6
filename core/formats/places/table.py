"""Earth stations, and the sites of a map, from a table of latitudes and longitudes."""

import math
import re
import unicodedata
from collections import Counter

from core.formats.common.conversion import Conversion, counted, numbered, rounded, span
from core.formats.common.leaving_out import Sieve
from core.formats.common.options import Options
from core.formats.common.spelling import nearly, squashed
from core.formats.common.status import status_heading
from core.formats.common.text import plain
from core.formats.tables.layout.header import Layout
from core.formats.tables.layout.headings import DEGREES, Column, Quantity, words
from core.formats.tables.layout.search import find_table
from core.formats.tables.layout.sheets import Row
from core.formats.tables.layout.table import Table
from core.formats.tables.statuses import keep_present
from core.models.inputs.errors import refusal
from core.models.sites import MAX_SITES
from core.models.stations import MAX_STATIONS
from core.types import Document

_LATITUDE = Quantity(
    "latitude",
    "latitude,lat,latitud,latitudine,lattitude,breite,breitengrad,szerokość,широта,纬度,緯度",
    DEGREES,
    -90,
    90,
    "NS",
)
_LONGITUDE = Quantity(
    "longitude",
    "longitude,lon,long,lng,longitud,longitudine,länge,laenge,längengrad,długość,долгота,经度,経度",
    DEGREES,
    -180,
    360,
    "EW",
)
_SATELLITE = Quantity(
    "satellite longitude",
    "satellite longitude,gso longitude,gso satellite longitude,sat lon,gso lon,orbital position",
    DEGREES,
    -180,
    360,
    "EW",
)
_NAME = Quantity("name", "name,site!,station!,city!,location!,nombre,nom,estación!,ciudad!,название,名称")
_REGION = Quantity("ITU Region", "itu region", {"": 1}, 1, 3)
_REQUIRED, _WANTED = [("latitude",), ("longitude",)], "headings such as Latitude and Longitude"
_LONGEST_NAME = 200
_SUBDIVISIONS = {"'": {"min", "mins", "minute", "minutes"}, '"': {"sec", "secs", "second", "seconds"}}
_MEANING_OF_O = {"longitud": "W", "longitudine": "W", "lange": "E", "laenge": "E", "langengrad": "E"}


LAYOUTS = {
    "stations": Layout((_LATITUDE, _LONGITUDE), _REQUIRED, _WANTED, most_rows=MAX_STATIONS),
    "sites": Layout((_LATITUDE, _LONGITUDE, _SATELLITE, _NAME, _REGION), _REQUIRED, _WANTED, most_rows=MAX_SITES),
}
_OWN_TO_A_PLACE = frozenset(
    words(
        "count quantity qty terminals antennas diameter gain eirp power frequency freq polarization polarisation radius"
    )
)
"""What a scenario holds once for all its stations or sites, or not at all."""
_DATUMS, _WGS_84 = ("datum", "crs", "srs", "epsg", "srid"), re.compile("wgs|4326|crs84|etrs|nad83|itrf|gda|^$")


def read_place_table(data: bytes, target: str, options: Options) -> Conversion:
    table = find_table(data, LAYOUTS[target], options)
    table.each(lambda row: row)  # a row that is out of line is refused before anything in it is believed
    return places_of(table, target, Sieve(options))


def places_of(table: Table, target: str, sieve: Sieve, may_be_in_parts: bool = True) -> Conversion:
    keep_present(table, sieve)
    for key in ("latitude", "longitude") if may_be_in_parts else ():
        _join_parts(table, key)
    places = _positions(table)
    table.warnings += sieve.warnings()
    for index in table.unused():
        heading, cells = table.header.headings[index], {row.cell(index) for row in table.rows}
        if not _OWN_TO_A_PLACE.isdisjoint(words(heading[:100])) and cells - {"", "1"}:
            table.warnings.append(f"{table.headings([index])} was not used: each place counts once, and all are alike.")
        elif squashed(heading) in _DATUMS and not all(_WGS_84.search(squashed(cell)) for cell in cells):
            table.warnings.append(f"{table.headings([index])} was not used: positions were taken as in WGS 84.")
    if target == "stations":
        return table.conversion({"layout": "list", "stations": places}, _extent(places, "station"))
    _take_regions(table)
    sites = [place | more for place, more in zip(places, table.each(lambda r: _details(table, r)), strict=True)]
    table.warnings += table.encoding_warnings if "name" in table else ()
    return table.conversion(sites, _extent(sites, "site"))


def bears_on_a_place(heading: str) -> bool:
    """Whether a property that names no quantity must still be looked at."""
    is_slip = nearly(heading, ["region", *_REGION.names.split(","), *_SATELLITE.names.split(",")])
    return bool(is_slip or status_heading(heading)) or not _OWN_TO_A_PLACE.isdisjoint(words(heading[:100]))


def _take_regions(table: Table) -> None:
    """Region alone may head provinces too."""
    for index in table.unused() if _REGION.key not in table else ():
        heading = table.header.headings[index]
        are_regions = all(re.fullmatch(r"([123]([.,]0+)?)?", plain(row.cell(index))) for row in table.rows)
        if words(heading[:100]) == ("region",) and are_regions:
            table.adopt(Column(index, heading, _REGION, 1, ()))
            table.warnings.append(f"{table.headings([index])} was taken as the ITU Region.")


def _details(table: Table, row: Row) -> Document:
    name = unicodedata.normalize("NFC", " ".join(table.text(row, "name").split()))
    if len(name) > _LONGEST_NAME or any(unicodedata.category(character) == "Cc" for character in name):
        raise table.refusal(row, "name", "Not a name", f"one line of up to {_LONGEST_NAME} characters")
    details: Document = {"name": name} if name else {}
    if table.text(row, _REGION.key):
        details["itu_region"] = table.whole(row, _REGION.key)
    if table.text(row, _SATELLITE.key):
        details["satellite_longitude_deg"] = _from_greenwich(table.number(row, _SATELLITE.key))
    return details


def _positions(table: Table) -> list[Document]:
    _resolve_o(table)
    places = table.each(lambda row: (table.number(row, "latitude"), _from_greenwich(table.number(row, "longitude"))))
    counts = Counter(places)
    if shared := [row.number for row, place in zip(table.rows, places, strict=True) if counts[place] > 1]:
        table.warnings.append(
            f"The same place is given more than once, and each counts: {numbered(table.sheet.row_word, shared)}."
        )
    small = all(abs(latitude) <= math.pi / 2 and abs(longitude) <= math.tau for latitude, longitude in places)
    if small and any(map(any, places)) and table.lacks_unit("latitude"):
        table.warnings.append("The positions were read as degrees. If they are radians, put (rad) in the headings.")
    return [{"latitude_deg": latitude, "longitude_deg": longitude} for latitude, longitude in places]


def _join_parts(table: Table, key: str) -> None:
    """Brings in the minutes, seconds and hemisphere, where they have columns of their own."""
    own, unused = table.columns[key], table.unused()
    other = table.columns["longitude" if key == "latitude" else "latitude"].index
    ours = {each.index for each in table.header.candidates if each.quantity.key == key}
    theirs = {each.index for each in table.header.candidates} - ours
    near = [i for i in unused if i in ours or (own.index < i <= own.index + 3 and not own.index < other < i)]
    parts = [(own.index, "°")]
    for mark, names in _SUBDIVISIONS.items():
        found = [i for i in near if i not in theirs and _names_part(table.header.headings[i], i in ours, names, mark)]
        parts += [(index, mark) for index in found[:1]]
    letters = set(own.quantity.sides + "O" * (key == "longitude"))
    sides = [i for i in unused if {_side(row.cell(i)) for row in table.rows} - {""} <= letters]
    if len(sides) > 1:
        sides = [index for index in sides if index in near] or sides
    if len(sides) > 1:
        raise refusal("", f"Several columns could be the hemisphere of the {key}: {table.headings(sides)}")
    if sides and sides[0] not in near and sides[0] != own.index - 1:
        table.warnings.append(f"{table.headings(sides)} was taken as the hemisphere of the {key}.")
    parts += [(index, "") for index in sides]
    if len(parts) > 1:
        table.used.update(index for index, _ in parts)
        table.summary.append(f"The {key} is put together from {table.headings([index for index, _ in parts])}.")
        for row in (row for row in table.rows if row.cell(own.index)):
            row.cells[own.index] = " ".join(_marked(row.cell(i), mark) for i, mark in parts if row.cell(i))
    if rivals := [index for index in table.unused() if index in ours]:
        table.warnings.append(f"The {key} is from {table.named(key)}; {table.headings(rivals)} was not used.")


def _names_part(heading: str, names_the_angle: bool, names: set[str], mark: str) -> bool:
    said = set(words(heading[:100]))
    return plain(heading).endswith(mark) or (bool(said & names) and (names_the_angle or said <= names))


def _marked(cell: str, mark: str) -> str:
    return cell + mark if cell[-1].isdigit() else cell


def _side(cell: str) -> str:
    return cell[0].upper() if cell.lower() in ("north", "south", "east", "west") else cell.upper()


def _resolve_o(table: Table) -> None:
    """O is the opposite of the column's other letter, or else what it means in the heading's language."""
    column = table.columns["longitude"]
    letter = re.compile(r"(?<![A-Z])[EWO](?![A-Z+-])(?!(?<=\d.)\d)")
    others = {found for row in table.rows for found in letter.findall(row.cell(column.index).upper())}
    by_language = next((_MEANING_OF_O[word] for word in words(column.heading) if word in _MEANING_OF_O), None)
    meaning = {"EO": "W", "OW": "E", "O": by_language}.get("".join(sorted(others)))
    if meaning:
        table.summary.append(f"O was read as {'west' if meaning == 'W' else 'east'}.")
        for row in (row for row in table.rows if "O" in row.cell(column.index).upper()):
            row.cells[column.index] = letter.sub(meaning, row.cell(column.index).upper())


def _from_greenwich(longitude_deg: float) -> float:
    return rounded(longitude_deg - 360) if longitude_deg > 180 else longitude_deg


def _extent(places: list[Document], noun: str) -> str:
    latitudes, longitudes = (span(place[name] for place in places) for name in ("latitude_deg", "longitude_deg"))
    return f"{counted(len(places), noun)}, at latitude {latitudes} and longitude {longitudes}."
