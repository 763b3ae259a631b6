"""Two-line element sets, with or without a name line.

Fields are found by their shapes, not their columns, so that text whose spaces a web page has collapsed reads alike.
"""

import calendar
import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from core.formats.common.conversion import Aside, counted, listed, numbered, read_each
from core.formats.common.text import plain
from core.formats.elements.element_set import TOO_MANY, ElementSet, catalogue_number
from core.models.constellation import MAX_SATELLITES
from core.models.inputs.errors import refusal

_OPENING = re.compile(r"([12])\s+([A-Z]?\d{1,5})(?:[A-Z]\b|[A-Z]?\s+(?=\d))", re.ASCII)
_FIRST = re.compile(
    r"1\s+\w{1,6}\s+(?:\S{1,8}\s+)??(\d\d)([ \d]{2}\d\.\d+)\s*[-+]?\d?\.\d+\s+[-+]?\d{1,6}[-+ ]\d"
    r"\s+([-+]?)(\d{1,6})([-+ ]\d)(?:\s+(\d)(?=\s))?[\s\d]*",
    re.ASCII,
)
_ANGLE = r"\s+(-?\d{0,3}\.\d+)"
_SECOND = re.compile(
    rf"2\s+\w{{1,5}}{_ANGLE}{_ANGLE}\s+(\d{{1,7}}){_ANGLE}{_ANGLE}\s+(\d\d?\.(?:\d{{8}}|\d+(?=\s)))[\s\d]*", re.ASCII
)
_LONGEST_LINE, _ECCENTRICITY_END, _CHECKSUM_AT = 120, 33, 68


class _Line(NamedTuple):
    number: int
    text: str
    kind: str
    """"1", "2", or "" for any other line."""
    satellite: int | None


def holds_tles(head: str) -> bool:
    lines = (text for line in head.split("\n") if len(text := plain(line)) < _LONGEST_LINE)
    return any(_FIRST.fullmatch(text) or _SECOND.fullmatch(text) for text in lines)


def read_tles(text: str) -> tuple[list[ElementSet], list[str]]:
    """The sets, and warnings."""
    lines = list(_lines(text))
    padded = [_Line(0, "", "", None), *lines, _Line(0, "", "", None)]
    triples = list(zip(padded, lines, padded[2:], strict=False))
    starts = (each for each in triples if each[1].kind == "1" or (each[1].kind == "2" and each[0].kind != "1"))
    sets = read_each(starts, lambda triple: _element_set(*triple))
    warnings: list[str] = []
    if wrong := [line.number for line in lines if line.kind and not _checksum_holds(line.text)]:
        warnings.append(Aside(f"The checksum is wrong or missing on {counted(len(wrong), 'line')}: {listed(wrong)}."))
    if strays := [line.number for _, line, after in triples if not line.kind and after.kind != "1"]:
        warnings.append(Aside(f"Passed over as neither elements nor a name: {numbered('line', strays)}."))
    return sets, warnings


def _lines(text: str) -> Iterator[_Line]:
    if text.count("\n") > 8 * MAX_SATELLITES:
        raise refusal("", TOO_MANY)
    for number, line in enumerate(text.split("\n"), start=1):
        if content := plain(line[: 10 * _LONGEST_LINE]):
            opening = _OPENING.match(content)
            yield _Line(number, content, *((opening[1], catalogue_number(opening[2])) if opening else ("", None)))


def _element_set(before: _Line, first: _Line, second: _Line) -> ElementSet:
    place = f"line {first.number}"
    if first.kind == "2" or second.kind != "2":
        lack = "has no line 1 before it" if first.kind == "2" else "has no line 2 after it"
        raise refusal(place, f"This line {first.kind} of a TLE {lack}", first.text)
    if first.satellite != second.satellite:
        raise refusal(f"line {second.number}", "This line 2 is for another satellite than its line 1", second.text)
    year, day, sign, digits, exponent, theory = _fields(_FIRST, first).groups()
    inclination, node, eccentricity, perigee, anomaly, motion = (fields := _fields(_SECOND, second)).groups()
    if len(eccentricity) < 7 and not (fields.end(3) == _ECCENTRICITY_END and len(second.text) >= _CHECKSUM_AT):
        raise refusal(f"line {second.number}", "The eccentricity must have seven digits", eccentricity)
    return ElementSet(
        place=place,
        number=first.satellite,
        name="" if before.kind else before.text.removeprefix("0 ").strip(),
        epoch=_epoch(place, int(year), float(day.replace(" ", "0"))),
        revolutions_per_day=float(motion),
        eccentricity=int(eccentricity) / 1e7,
        inclination_deg=float(inclination),
        right_ascension_deg=float(node),
        perigee_argument_deg=float(perigee),
        mean_anomaly_deg=float(anomaly),
        bstar=float(f"{sign}{digits}e{int(exponent) - 5}"),
        theory="ephemeris type 4 (SGP4-XP)" if theory == "4" else "SGP4",
    )


def _fields(pattern: re.Pattern[str], line: _Line) -> re.Match[str]:
    if len(line.text) > _LONGEST_LINE or (found := pattern.fullmatch(line.text)) is None:
        cause = "is cut short" if len(line.text) < 60 else "has a field that is missing or is not a number"
        raise refusal(f"line {line.number}", f"This line {line.kind} of a TLE {cause}", line.text)
    return found


def _epoch(place: str, short_year: int, day: float) -> datetime:
    year = short_year + (2000 if short_year < 57 else 1900)
    if day >= 367 + calendar.isleap(year):
        raise refusal(place, "The epoch's day is not in its year", day, "1 to 366")
    return datetime(year, 1, 1, tzinfo=UTC) + timedelta(day - 1)


def _checksum_holds(line: str) -> bool:
    total = sum(digit * line.count(str(digit), 0, -1) for digit in range(1, 10)) + line.count("-", 0, -1)
    return line[-1] == str(total % 10)
