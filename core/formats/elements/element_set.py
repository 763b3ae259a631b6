"""One satellite's mean elements, however they were written."""

import re
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from core.models.constellation import MAX_SATELLITES
from core.models.inputs.errors import printable, refusal

TOO_MANY = f"The file holds more than {MAX_SATELLITES} element sets"
_ALPHA_5 = "0123456789ABCDEFGHJKLMNPQRSTUVWXYZ"
_BY_DAY_OF_YEAR = re.compile(r"(\d{4})-(\d{3})(T.*)?")
_RANGES = {
    "revolutions_per_day": (0.05, 17),
    "eccentricity": (0, 0.9999999),
    "inclination_deg": (0, 180),
    "right_ascension_deg": (-360, 360),
    "perigee_argument_deg": (-360, 360),
    "mean_anomaly_deg": (-360, 360),
    "bstar": (-10, 10),
}


@dataclass(frozen=True)
class ElementSet:
    place: str = field(compare=False)
    number: int | None
    name: str
    epoch: datetime
    revolutions_per_day: float
    eccentricity: float
    inclination_deg: float
    right_ascension_deg: float
    perigee_argument_deg: float
    mean_anomaly_deg: float
    bstar: float
    theory: str = "SGP4"
    statuses: tuple[tuple[str, str], ...] = ()
    """Keywords such as DECAY_DATE, with their values."""

    def __post_init__(self) -> None:
        for name, (least, most) in _RANGES.items():
            if not least <= getattr(self, name) <= most:
                what = name.removesuffix("_deg").replace("_", " ")
                raise refusal(self.label, f"Out of range: {what}", getattr(self, name), f"{least} to {most}")

    @property
    def label(self) -> str:
        known = [printable(self.name, 30)] * bool(self.name) + [f"number {self.number}"] * (self.number is not None)
        return ", ".join([self.place, *known])


def catalogue_number(text: str) -> int | None:
    """In a TLE, numbers from 100000 begin with a letter."""
    if re.fullmatch(r"\d{1,9}", text, re.ASCII):
        return int(text)
    lettered = re.fullmatch(r"[A-HJ-NP-Z]\d{4}", text, re.ASCII)
    return 10_000 * _ALPHA_5.index(text[0]) + int(text[1:]) if lettered else None


def utc_time(text: str) -> datetime | None:
    """ISO 8601, by month or by day of the year. A time with no offset is UTC."""
    try:
        if found := _BY_DAY_OF_YEAR.fullmatch(text):
            day = datetime(int(found[1]), 1, 1) + timedelta(int(found[2]) - 1)
            text = day.date().isoformat() + (found[3] or "") if day.year == int(found[1]) else ""
        time = datetime.fromisoformat(text.removesuffix("UTC").strip().replace("/", "-"))
        time = time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        return None
    return time if 1957 <= time.year <= 2200 else None
