"""Numbers, angles and times of day, as they are typed into cells. Each function takes `plain` text."""

import re
from typing import NamedTuple

_DIGITS = r"\d+(?:[.,]\d+)?"
_UNGROUPED = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([., '])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII)
_WITH_UNIT = re.compile(r"(.*\d[.,]?) ?(\D*)", re.ASCII)
_SIDE = r"NORTH|SOUTH|EAST|WEST|[NSEWO]"
_SEXAGESIMAL = re.compile(
    rf"({_SIDE})? ?([-+])? ?({_DIGITS})(?:(?: ?(?:°|DEG|D|:) ?| |-(?=\d))"
    rf"(?:({_DIGITS})(?:(?: ?['M:] ?| |-(?=\d))(?:({_DIGITS}) ?(?:\"|'')?)?)?)?)? ?({_SIDE})?",
    re.ASCII,
)
_LETTERED_SECONDS = re.compile(rf"(M ?{_DIGITS}) ?S", re.ASCII)
_PACKED = (
    (re.compile(r"(\d{2,3})([NSEW])(\d\d)(\d\d)", re.ASCII), r"\1 \3 \4 \2"),  # 003W4200, as the ITU's lists have it
    (re.compile(r"(\d{2,3})(\d\d)(\d\d(?:[.,]\d+)?) ?([NSEW])", re.ASCII), r"\1 \2 \3 \4"),
)
_CLOCK = re.compile(r"(\d\d?)(?: ?[:H] ?(?:(\d\d)(?::(\d\d(?:\.\d+)?))?)?)? ?(?:([AP])\.?M\.?)?", re.ASCII)


class Readings(NamedTuple):
    """1,200 has two: 1.2 and 1200."""

    decimal: float | None
    grouped: float | None


def readings(text: str) -> Readings:
    grouped = _GROUPED.fullmatch(text)
    return Readings(
        float(text.replace(",", ".")) if _UNGROUPED.fullmatch(text) else None,
        float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}") if grouped else None,
    )


def decimal_mark(text: str) -> str:
    """The mark that this number can only be using for decimals, if any."""
    marks = re.findall("[.,]", text)
    decimal, grouped = readings(text)
    if not marks or (decimal is None) == (grouped is None):
        return ""
    return marks[-1] if grouped is None or (marks.count(marks[-1]) == 1) else ""


def with_unit(text: str) -> tuple[str, str]:
    """The digits, and the words after them."""
    found = _WITH_UNIT.fullmatch(text)
    return (found[1], found[2]) if found else (text, "")


def angle_deg(text: str) -> tuple[float, str] | None:
    """Degrees, with or without minutes and seconds, and the initial of the hemisphere if one is named."""
    text = _LETTERED_SECONDS.sub(r'\1"', " ".join(text.upper().split()))
    for pattern, spaced in _PACKED:
        text = packed.expand(spaced) if (packed := pattern.fullmatch(text)) else text
    if (found := _SEXAGESIMAL.fullmatch(text)) is None:
        return None
    before, sign, *given, after = found.groups()
    parts = [float(part.replace(",", ".")) for part in given if part]
    if (before and after) or any(part % 1 for part in parts[:-1]) or any(part >= 60 for part in parts[1:]):
        return None
    if len(parts) == 2 and not (before or after or re.search("[°'D:]", text)):  # as likely two numbers, or a range
        return None
    size = sum(part / 60**place for place, part in enumerate(parts))
    return -size if sign == "-" else size, (before or after or "")[:1]


def hour_of_day(text: str) -> float | None:
    """From 13:30, 13h30 or 1:30 PM."""
    if (found := _CLOCK.fullmatch(text.upper())) is None:
        return None
    hour, minutes, seconds = (float(part or 0) for part in found.groups()[:3])
    if minutes >= 60 or seconds >= 60 or (found[4] and not 1 <= hour <= 12):
        return None
    return (hour % 12 + 12 * (found[4] == "P") if found[4] else hour) + minutes / 60 + seconds / 3600
