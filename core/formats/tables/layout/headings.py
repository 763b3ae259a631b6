"""What a column's heading says: the quantity, its unit, and which way is positive."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from core.formats.common.text import plain

DEGREES = {"deg": 1.0, "rad": math.degrees(1), "mrad": math.degrees(1e-3)}
KILOMETRES = {"km": 1.0, "m": 1e-3, "nmi": 1.852, "mi": 1.609344}

_LONGEST_HEADING = 100
_SIGNS = str.maketrans({"°": " deg ", "%": " percent ", "#": " number ", "№": " number ", "^": None})
_POLARITY = re.compile(
    r"\+(?![ /-]*\d)|(?<![a-z])(?:pos|neg)(?=itive|ative|\b)"
    r"|(?<=[(\[,;/]) ?-(?= ?[a-z=])|(?<=[a-z=]) ?-(?= ?[)\],;/]|$)"
)
"""A sign that belongs to a hemisphere, and not to a range such as -180 to 180, nor a dash between words."""
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|[NSEW]\b)")
_UNIT_NAMES = {
    "deg": "deg degs degree degrees dd dms grado grados degre degres grad gradi graus град градусы 度",
    "rad": "rad radian radians radianes",
    "km": "km kms kilometre kilometres kilometer kilometers kilometros км",
    "m": "m metre metres meter meters metros м",
    "mi": "mi mile miles",
    "nmi": "nmi nm",
    "percent": "percent pct percentage porcentaje pourcentage prozent",
    "h": "h hr hrs hh",
    "min": "min mins minute minutes",
    "dbi": "dbi dbic дби",
    "db": "db дб",
    "dbr": "dbr dbc",
    "rate": "bps kbps mbps gbps kbit mbit gbit erlang erlangs erl",
    "other": "ft feet gon gradians arcmin arcsec sec seconds dbd dbw dbm linear",
    "mrad": "mrad",
}
UNITS = {word: unit for unit, names in _UNIT_NAMES.items() for word in names.split()}
_FILLERS = frozenset(
    re.findall(
        r"\S+",
        "in of the at de del la en du decimal dec value wgs 84 wgs84 geographic geodetic station site earth es gateway "
        "m2 orbit orbital circular local solar mm ss 0 1 24 23 180 360 90 to positive negative pos neg is and",
    )
)
_SIDES = {
    word: side
    for side, names in {"N": "n north norte nord", "S": "s south sur sud", "E": "e east este est ost"}.items()
    for word in names.split()
} | dict.fromkeys(("w", "west", "oeste", "ouest"), "W")


@dataclass(frozen=True, eq=False)
class Quantity:
    key: str
    names: str
    """Its usual headings, between commas. One that ends in ! counts only with no unknown word beside it."""
    units: Mapping[str, float] = field(default_factory=dict)
    """What each unit is worth in the first, which is assumed if none is named."""
    least: float = -math.inf
    most: float = math.inf
    sides: str = ""
    """The hemispheres, the positive one first."""
    qualifiers: str = ""
    """Further words that may stand in its heading."""

    @cached_property
    def phrases(self) -> list[tuple[tuple[str, ...], bool]]:
        return [(words(name), name.endswith("!")) for name in self.names.split(",")]


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    quantity: Quantity
    name_length: int
    rest: tuple[str, ...]
    """The heading's words besides the quantity's name."""

    @cached_property
    def units(self) -> list[str]:
        return list(dict.fromkeys(UNITS[word] for word in self.rest if word in UNITS))

    @cached_property
    def unknown_words(self) -> list[str]:
        known = (*_FILLERS, *self.quantity.qualifiers.split())
        return [
            w for w in self.rest if w not in known and w not in UNITS and _SIDES.get(w, "?") not in self.quantity.sides
        ]

    @property
    def rank(self) -> tuple[bool, int]:
        """A heading with nothing strange in it comes first, then the one with the longer name."""
        return not self.unknown_words and set(self.units) <= set(self.quantity.units), self.name_length

    @cached_property
    def sign(self) -> int:
        """-1 under such headings as "Longitude (°W)" and "Lon (+W, -E)", but not "Lon (E/W)" or "Lon (W negative)"."""
        named = [_SIDES[word] for word in self.rest if _SIDES.get(word, "?") in self.quantity.sides]
        marks = [mark.strip() for mark in _POLARITY.findall(plain(self.heading).lower())]
        if not named or (len(set(named)) > 1 and not marks):
            return 1
        return -1 if (named[0] == self.quantity.sides[1]) == (not marks or marks[0] in ("+", "pos")) else 1


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """In lower case and without accents: "offAxisAngle (°)" gives off, axis, angle, deg."""
    spaced = _WORD_BREAK.sub(" ", plain(text).lstrip("#").replace("dB", " db")).translate(_SIGNS)
    bare = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return tuple(re.findall(r"[^\W_]+", bare.casefold()))


def column(index: int, heading: str, quantities: Sequence[Quantity]) -> Column | None:
    """The quantity that this heading names best."""
    said = words(heading) if len(heading) <= _LONGEST_HEADING else ()
    found = []
    for quantity in quantities:
        for phrase, alone in quantity.phrases:
            for start in (i for i, word in enumerate(said) if word == phrase[0]):
                if said[start : start + len(phrase)] == phrase:
                    is_a_unit = len(phrase) == 1 and UNITS.get(phrase[0]) in quantity.units  # a heading of just "%"
                    rest = said if is_a_unit else said[:start] + said[start + len(phrase) :]
                    each = Column(index, heading, quantity, len(phrase), rest)
                    found += [each] if each.rank[0] or not alone else []
    return max(found, key=lambda each: each.rank, default=None)


def is_unit(text: str) -> bool:
    """Whether a cell beneath a heading only carries the heading on."""
    said = words(text) if len(text) <= _LONGEST_HEADING else ("?",)
    known = all(word in UNITS or word in _FILLERS or word in _SIDES for word in said)
    return known and not re.match(r"[-+.,]?\d|[NSEW] ?\d", plain(text))
