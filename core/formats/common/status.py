"""Columns and keywords that say whether a satellite or a station is still there."""

import re
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache

from core.formats.common.spelling import nearly, squashed

_CODES = ("ops status code", "operational status code")
"""CelesTrak's SATCAT, in which - is not operational and D is decayed."""
_ENDINGS = (
    "decay", "decayed", "decay date", "date of decay", "deorbited", "deorbit date", "reentered", "reentry date",
    "retired", "decommissioned", "decommission date", "date decommissioned", "closed", "inactive",
)  # fmt: skip
_FLAGS = ("active", "is active", "operational", "in service", "enabled", "in orbit")
_STATES = ("status", "ops status", "operational status", "object type", "statut")
_NO, _NOTHING = {"0", "00", "no", "n", "false", "off"}, {"", "null", "none", "na", "nan"}
_YES = {"1", "10", "yes", "y", "true", "x"}
_DATE = re.compile(r"(?<![\d.,])(?:\d\d?\.\d\d?\.)?(?P<year>(19|2[01])\d\d)(?![\d,])|^\d\d?[-/.]\w{1,3}[-/.]\d\d$")
"""One in a later year is only a plan."""
_SERIAL, _SERIAL_ZERO = re.compile(r"([2-9]\d{4})([.,]\d+)?", re.ASCII), date(1899, 12, 30)
"""A date as spreadsheets count it, in days."""
_GONE = re.compile(
    r"decay|deorbit|reent|retired|decommission|dismantled|(?<!dis)(?<!en)closed|inactive|dead|failed|defunct"
    r"|cancel|withdrawn|suppress|(non|not)(operat|active|inservice|inuse|inoperation)|inopera(tive|tional|ble)"
    r"|outofservice|offline|disabled|debris|rocketbody|^(deb|rb)$"
)
_PRESENT = re.compile(r"(is|in)?(active|operat(ional|ion|ing)|service|use|orbit|online|live|ok|yes|true|1|payload|pay)")


@lru_cache(maxsize=1000)
def status_heading(heading: str) -> str | None:
    """The usual name of this heading, if it is one that tells of a status."""
    known = (*_CODES, *_ENDINGS, *_FLAGS, *_STATES)
    ending = "status" if squashed(heading).endswith("status") else None
    return nearly(re.sub(r"[(\[].*", "", heading[:100]), known) or ending


def says_gone(heading: str, cell: str) -> bool:
    name, said = status_heading(heading), squashed(cell)
    if name in _ENDINGS:
        return said in _YES or ((year := _year(cell)) is not None and year <= datetime.now(UTC).year)
    if name in _CODES or (name == "status" and cell.strip() == "D"):
        return cell.strip().upper() in ("-", "D")
    return name is not None and ((name in _FLAGS and said in _NO) or bool(_GONE.search(said)))


def is_unclear(heading: str, cell: str) -> bool:
    """Such as "planned" or "spare": it is kept, and the user is told."""
    name, said = status_heading(heading), squashed(cell)
    is_plain = said in _NO if name in _ENDINGS else _PRESENT.fullmatch(said)
    return not (is_plain or said in _NOTHING or says_gone(heading, cell))


def _year(cell: str) -> int | None:
    """0 for a date that gives only two digits of it."""
    if serial := _SERIAL.fullmatch(cell.strip()):
        return (_SERIAL_ZERO + timedelta(int(serial[1]))).year
    return int(found["year"] or 0) if (found := _DATE.search(cell[:100])) else None
