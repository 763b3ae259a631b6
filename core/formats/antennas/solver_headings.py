"""What the columns of a far field hold, as HFSS and CST head them, or as a table of several cuts does."""

import math
import re
from dataclasses import dataclass, field
from typing import Literal

from core.formats.antennas.cuts import Scale
from core.formats.common.spelling import squashed
from core.formats.common.text import plain
from core.models.inputs.errors import refusal

Role = Literal["theta", "phi", "frequency", "gain", "field", "other"]

GHZ_IN = {"ghz": 1.0, "mhz": 1e-3, "khz": 1e-6, "hz": 1e-9}
DEGREES_IN = {"": 1.0, "deg": 1.0, "degrees": 1.0, "rad": math.degrees(1)}
_BRACKETED = re.compile(r"([^\[]*)\[([^\]]*)\](.*)")
_PARENTHESISED = re.compile(r"(theta|phi|freq|frequency|gain|directivity)[ _(]+([a-z°]*)\)?()", re.IGNORECASE)
_SETTING = re.compile(r"([$\w]+) ?= ?'([^']*)'")
_HFSS = re.compile(r"(db|db10normalize|db20normalize|normalize|mag|abs)?(realizedgain|gain|dir|re)"
                   r"(total|theta|phi|lhcp|rhcp|l3x|l3y|copolar|crosspolar|x|y|z)")  # fmt: skip
_CST = {"absgrlz": 0, "absrealizedgain": 0, "absgain": 1, "absdir": 2, "absdirectivity": 2}
_CST_FIELDS = ("abse", "absh", "absv", "absp", "absrcs")
_RANKS = {"realizedgain": 0, "gain": 1, "dir": 2, "directivity": 2}
_ROLES: dict[str, Role] = {"theta": "theta", "phi": "phi", "freq": "frequency", "frequency": "frequency"}


@dataclass(frozen=True)
class Heading:
    text: str
    role: Role
    unit: str = ""
    program: str = ""
    quantity: str = ""
    rank: tuple[bool, int] = (False, 0)
    """A total comes before one polarization; then realized gain, gain and directivity."""
    is_linear: bool = False
    scale: Scale = "dbi"
    settings: dict[str, str] = field(default_factory=dict)
    """What HFSS holds fixed along this column, such as Phi='0deg'."""


def heading_of(cell: str) -> Heading:
    text = plain(cell[:300]).lstrip("#% ")
    found = _BRACKETED.fullmatch(text) or _PARENTHESISED.fullmatch(text)
    name, unit, rest = (squashed(found[1]), squashed(found[2]), found[3]) if found else (squashed(text), "", "")
    if name in _ROLES:
        return Heading(text, _ROLES[name], unit)
    if name in _CST:
        role: Role = "gain" if unit in ("", "db", "dbi") else "field"
        return Heading(text, role, unit, "CST", name, (False, _CST[name]), not unit)
    if name in _CST_FIELDS:
        return Heading(text, "field", unit, "CST")
    is_spelt_as_hfss = "(" in text.partition("[")[0] or re.match(r"\w+ ?\[|[A-Za-z]+Total$", text)
    if is_spelt_as_hfss and (hfss := _HFSS.fullmatch(name)):
        function, quantity, part = hfss[1] or "", hfss[2], hfss[3]
        if quantity == "re" or function == "db20normalize" or unit not in ("", "db", "dbi"):
            return Heading(text, "field", unit, "HFSS")
        rank = part != "total", _RANKS[quantity]
        scale: Scale = "relative" if "normalize" in function else "dbi"
        settings = {key.lower(): value for key, value in _SETTING.findall(rest)}
        return Heading(text, "gain", unit, "HFSS", name, rank, "db" not in function + unit, scale, settings)
    if name in ("gain", "directivity") and unit in ("", "db", "dbi"):
        return Heading(
            text, "gain", unit, "", name, (False, _RANKS[name]), False, "dbi" if unit == "dbi" else "unstated"
        )
    return Heading(text, "other", unit)


def factor(heading: Heading, place: str) -> float:
    """What turns an angle into degrees, or a frequency into GHz."""
    units = GHZ_IN if heading.role == "frequency" else DEGREES_IN
    if heading.unit not in units:
        raise refusal(
            place, f"The unit of the {heading.role} is not understood", heading.text, ", ".join(filter(None, units))
        )
    return units[heading.unit]
