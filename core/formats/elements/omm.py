"""CCSDS Orbit Mean-elements Messages: XML, keywords, and the JSON and CSV that catalogues offer."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import TypeAlias
from xml.parsers import expat

from core.formats.common.conversion import listed, read_each
from core.formats.common.spelling import nearly, squashed
from core.formats.common.status import status_heading
from core.formats.common.text import plain
from core.formats.elements.element_set import TOO_MANY, ElementSet, catalogue_number, utc_time
from core.formats.tables.layout.numbers import readings
from core.formats.tables.layout.sheets import Sheet, split
from core.models.constellation import MAX_SATELLITES
from core.models.inputs.errors import refusal

_Message: TypeAlias = tuple[str, dict[str, str]]
"""Where it is in the file, and its values by keyword."""

_NUMBERS = {
    "MEAN_MOTION": "rev/day",
    "ECCENTRICITY": "",
    "INCLINATION": "deg",
    "RA_OF_ASC_NODE": "deg",
    "ARG_OF_PERICENTER": "deg",
    "MEAN_ANOMALY": "deg",
    "BSTAR": "1/er",
}
_SETTINGS = {"CENTER_NAME": "EARTH", "REF_FRAME": "TEME", "TIME_SYSTEM": "UTC"}
_THEORIES = ("SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE")
_KEYWORDS = {*_NUMBERS, *_SETTINGS, "EPOCH", "OBJECT_NAME", "NORAD_CAT_ID", "MEAN_ELEMENT_THEORY", "EPHEMERIS_TYPE"}
_UNNEEDED = {"MEAN_MOTION_DOT", "MEAN_MOTION_DDOT", "COV_REF_FRAME", "REF_FRAME_EPOCH", "OBJECT_ID", "CCSDS_OMM_VERS"}
"""Of the standard's other keywords, those that are spelt much like one above."""
_SPELLINGS = {squashed(name): name for name in _KEYWORDS | _UNNEEDED}
_SIGN = re.compile(r"CCSDS_OMM_VERS|RA[_ ]OF[_ ]ASC[_ ]NODE", re.IGNORECASE)
_ASSIGNMENT = re.compile(r"([A-Za-z_0-9]+)\s*=\s*(.*)")
_KEYWORD_FORM = re.compile(r"^[ \t]*(CCSDS_OMM_VERS|RA_OF_ASC_NODE)\s*=", re.IGNORECASE | re.MULTILINE)
_JSON_FORM = re.compile(r'"RA_OF_ASC_NODE" *:')
_DEEPEST = 20


def holds_omms(head: str) -> bool:
    return bool(_SIGN.search(head))


def read_omms(text: str) -> tuple[list[ElementSet], list[str]]:
    """The sets, and warnings."""
    opening = text.lstrip()[:1]
    if opening in "<{[" or _JSON_FORM.search(text):
        return _element_sets(_from_xml(text) if opening == "<" else _from_json(text))
    if _KEYWORD_FORM.search(text[:100_000]):
        return _element_sets(_from_keywords(text))
    header = next(line for line in text.split("\n") if _SIGN.search(line))
    return read_omm_table(split(text, max(",;\t", key=header.count)))


def read_omm_table(sheet: Sheet) -> tuple[list[ElementSet], list[str]]:
    return _element_sets(_from_table(sheet))


def _element_sets(messages: Iterator[_Message]) -> tuple[list[ElementSet], list[str]]:
    if len(found := list(islice(messages, MAX_SATELLITES + 1))) > MAX_SATELLITES:
        raise refusal("", TOO_MANY)
    sets = read_each(found, lambda message: _element_set(*message))
    dragless = [each for each, (_, values) in zip(sets, found, strict=True) if not values.get("BSTAR", "").strip()]
    warning = "BSTAR is absent, and was taken as 0, so no drag acts up to the common epoch"
    return sets, [f"{warning}: {listed([each.place for each in dragless])}."] if dragless else []


@lru_cache(maxsize=1000)
def _keyword(given: str) -> str:
    """Its usual spelling, or "" if it has no bearing. A slip for a known one is refused."""
    name = given.strip().upper().removeprefix("USER_DEFINED_")
    if usual := _SPELLINGS.get(squashed(name)):
        return usual if usual in _KEYWORDS else ""
    if (meant := nearly(name, _KEYWORDS | _UNNEEDED)) in _KEYWORDS:
        raise refusal("", f"Unknown keyword; did you mean {meant}", given)
    return name if status_heading(name) else ""


def _require_each_once(place: str, keywords: list[str]) -> None:
    if len(set(keywords)) < len(keywords):
        raise refusal(place, "This keyword is given twice", Counter(keywords).most_common(1)[0][0])


def _element_set(place: str, values: dict[str, str]) -> ElementSet:
    values = {name: text for name, value in values.items() if (text := plain(value))}
    theory = values.get("MEAN_ELEMENT_THEORY", "SGP4")
    if theory.upper() in _THEORIES:
        theory = "SGP4-XP" if values.get("EPHEMERIS_TYPE", "").removesuffix(".0") == "4" else "SGP4"
    for name, wanted in _SETTINGS.items():
        if values.get(name, wanted).upper() != wanted and theory == "SGP4":
            raise refusal(f"{place}, {name}", "Not what SGP4 uses", values[name], wanted)
    if (epoch := utc_time(values.get("EPOCH", ""))) is None:
        raise refusal(f"{place}, EPOCH", "Missing, or not a time", values.get("EPOCH"), "such as 2026-03-01T12:00:00")
    motion, e, tilt, node, perigee, anomaly, bstar = (
        _number(place, name, values.get(name, "0" if name == "BSTAR" else "")) for name in _NUMBERS
    )
    statuses = tuple((name, text) for name, text in values.items() if name not in _KEYWORDS and status_heading(name))
    number = catalogue_number(values.get("NORAD_CAT_ID", "").removesuffix(".0"))
    name = values.get("OBJECT_NAME", "")
    return ElementSet(place, number, name, epoch, motion, e, tilt, node, perigee, anomaly, bstar, theory, statuses)


def _number(place: str, name: str, text: str) -> float:
    digits, _, unit = text[:100].removesuffix("]").partition("[")
    if unit.strip().lower() not in ("", _NUMBERS[name]):
        raise refusal(f"{place}, {name}", "Not the unit that OMM prescribes", text, _NUMBERS[name] or "no unit")
    if (value := readings(digits.strip()).decimal) is None:
        raise refusal(f"{place}, {name}", "Not a number" if text else "This keyword is required", text or None)
    return value


def _from_json(text: str) -> Iterator[_Message]:
    try:
        found = json.loads(text, object_pairs_hook=tuple, parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise refusal("", f"Not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None
    except RecursionError:
        raise refusal("", "The document is nested too deeply") from None
    for number, entry in enumerate(found if isinstance(found, list) else [found], start=1):
        if not isinstance(entry, tuple):
            raise refusal(f"entry {number}", "Not an object of OMM keywords", entry)
        place = f"entry {number}"
        kept = [(keyword, value) for name, value in entry if (keyword := _keyword(name)) and value is not None]
        _require_each_once(place, [keyword for keyword, _ in kept])
        yield place, {keyword: str(value) for keyword, value in kept}


def _from_keywords(text: str) -> Iterator[_Message]:
    """A message ends where the next one's version line is, or where a keyword comes again."""
    start, values = 0, dict[str, str]()
    for number, line in enumerate(text.split("\n"), start=1):
        if not (content := plain(line)) or content.upper().startswith("COMMENT"):
            continue
        if (found := _ASSIGNMENT.fullmatch(content)) is None:
            raise refusal(f"line {number}", "Not of the form KEYWORD = value", content)
        name = "CCSDS_OMM_VERS" if found[1].upper() == "CCSDS_OMM_VERS" else _keyword(found[1])
        if values and (name == "CCSDS_OMM_VERS" or name in values):
            yield f"line {start}", values
            values = {}
        start = start if values else number
        if name:
            values[name] = found[2]
    yield f"line {start}", values


def _from_table(sheet: Sheet) -> Iterator[_Message]:
    rows = iter(sheet.rows)
    header = next((row for row in rows if any(map(_SIGN.search, row.cells))), None)
    names = [_keyword(plain(cell)) for cell in header.cells] if header else []
    _require_each_once(sheet.place(header) if header else "", [name for name in names if name])
    for row in (row for row in rows if header and row.cells != header.cells):
        if sheet.delimiter and any(row.cells[len(names) :]):
            raise refusal(sheet.place(row), f"This row has {len(row.cells)} cells for {len(names)} headings")
        yield sheet.place(row), {name: row.cell(index) for index, name in enumerate(names) if name}


def _from_xml(text: str) -> Iterator[_Message]:
    parser, messages, open_names = expat.ParserCreate(), list[_Message](), list[str]()
    content, units, skipped = list[str](), [""], text[: len(text) - len(text.lstrip())].count("\n")

    def place() -> str:
        return f"line {parser.CurrentLineNumber + skipped}"

    def start(name: str, attributes: dict[str, str]) -> None:
        open_names.append(name.rpartition(":")[2].upper())
        open_names[-1] = attributes.get("parameter", "") if open_names[-1] == "USER_DEFINED" else open_names[-1]
        content.clear()
        units[0] = f" [{attributes['units']}]" if "units" in attributes else ""
        if open_names[-1] == "SEGMENT":
            messages.append((place(), {}))
        if len(open_names) > _DEEPEST or len(messages) > MAX_SATELLITES:
            raise refusal(place(), "The document is nested too deeply" if len(open_names) > _DEEPEST else TOO_MANY)

    def end(_: str) -> None:
        if (name := _keyword(open_names.pop())) and "SEGMENT" in open_names:
            if name in messages[-1][1]:
                raise refusal(place(), "This keyword is given twice in one segment", name)
            messages[-1][1][name] = "".join(content).strip() + units[0]

    def doctype(*_: object) -> None:
        raise refusal(place(), "A document type declaration can define entities, and is not accepted; remove it")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = content.append, doctype
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise refusal(place(), f"Not well-formed XML: {expat.ErrorString(error.code)}") from None
    yield from messages
