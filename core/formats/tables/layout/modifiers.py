"""Columns that hold no quantity of their own, yet bear on one: its exponent or unit, or a slip for its name."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from core.formats.common.spelling import nearly
from core.formats.common.text import plain
from core.formats.tables.layout.header import Header, is_number_like
from core.formats.tables.layout.headings import UNITS, Column, Quantity, column, words
from core.formats.tables.layout.sheets import Row
from core.models.inputs.errors import refusal

LABELS = frozenset(words("plane plano shell id sat satellite number no index name orb orbit orbital ntc set norad cat"))
"""A heading of these words alone is over numbers that only name their rows."""
_EXPONENTS, _SCALES = {"exp", "exponent", "exponente", "exposant"}, {"scale", "multiplier", "mult"}
_UNITS = {"unit", "units", "uom", "unidad", "unidades", "unite", "unites", "einheit"}
_WAY_OUT = "or pass over it with the option columns"


class Modifiers(NamedTuple):
    exponents: dict[str, int]
    """By quantity, the column of its power of ten; and likewise `units`."""
    units: dict[str, int]


def find_modifiers(header: Header, columns: Mapping[str, Column], rows: Sequence[Row], place: str) -> Modifiers:
    numeric = {each.index: each.quantity for each in columns.values() if each.quantity.units}
    found = Modifiers({}, {})
    for index, heading in enumerate(header.headings):
        said = set(words(heading[:100]))
        if index in numeric or said.isdisjoint(_EXPONENTS | _SCALES | _UNITS):
            continue
        if not (cells := {row.cell(index) for row in rows} - {""}):
            continue
        rest = " ".join(word for word in words(heading[:100]) if word not in _EXPONENTS | _SCALES | _UNITS)
        named = column(index, rest, list(numeric.values())) if rest else None
        if rest and not named:
            continue  # it belongs to a column that is not used
        if said & _UNITS:
            owners = [named.quantity] if named else _owners_of_units(index, cells, numeric, rows)
        elif named and said & _EXPONENTS:
            owners = [named.quantity]
        elif any(map(is_number_like, cells)):
            allowed = f"a power of ten under a heading such as Altitude exponent; {_WAY_OUT}"
            raise refusal(place, "This column seems to scale another, and it is not clear how", heading, allowed)
        else:
            continue
        for owner in owners:
            if (found.units if said & _UNITS else found.exponents).setdefault(owner.key, index) != index:
                raise refusal(place, f"Several columns give the {owner.key} a unit or an exponent", heading)
    return found


def unit_named(cell: str) -> str:
    return UNITS.get(" ".join(words(cell[:100])), "?") if plain(cell) else ""


def refuse_slips(header: Header, unused: Sequence[int], absent: Sequence[Quantity], place: str) -> None:
    """`unused` are columns of numbers, and `absent` the quantities that no heading names."""
    names = {name.rstrip("!"): each.key for each in absent if each.units for name in each.names.split(",")}
    for index in unused:
        said = [word for word in words(header.headings[index][:100]) if word not in UNITS]
        if not set(said) <= LABELS and (meant := nearly(" ".join(said), names)):
            message = f"A heading is not understood; did you mean {meant}"
            raise refusal(place, message, header.headings[index], f"that spelling, for the {names[meant]}; {_WAY_OUT}")


def _owners_of_units(index: int, cells: set[str], numeric: dict[int, Quantity], rows: Sequence[Row]) -> list[Quantity]:
    """A column headed just Unit is for the numbers to its left, and for others that can be in its units."""
    units = set(map(unit_named, cells))
    if index and index - 1 not in numeric and any(is_number_like(row.cell(index - 1)) for row in rows):
        return []
    fitting = [each for each in numeric.values() if units <= set(each.units)]
    before = numeric.get(index - 1)
    if before in fitting and before and not before.sides:
        return [before]
    return fitting or ([before] if before and units != {"?"} else [])
