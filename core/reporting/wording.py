"""Quantities as people read them."""

from core.physics.constants import DAY_S, HOUR_S, YEAR_S
from core.types import Document


def duration(seconds: float) -> str:
    if seconds >= 2 * YEAR_S:
        return f"{round(seconds / (365.25 * DAY_S), 1):g} years"
    for unit_s, name in ((DAY_S, "days"), (HOUR_S, "hours")):
        if seconds >= 2 * unit_s:
            return f"{round(seconds / unit_s, 1):g} {name}"
    return f"{seconds:.4g} s"


def percent(value: float) -> str:
    """Without an exponent, and with the nines of 99.99975 kept."""
    return f"{value:.8f}".rstrip("0").rstrip(".")


def verdict(value: str) -> str:
    return value.replace("_", " ").upper()


def latitude(degrees: float) -> str:
    return f"{round(abs(degrees), 4):g}°{'S' if degrees < 0 else 'N' if degrees > 0 else ''}"


def longitude(degrees: float) -> str:
    degrees = round((degrees + 180) % 360 - 180, 4)
    return f"{abs(degrees):g}°{'' if degrees in (0, -180) else 'W' if degrees < 0 else 'E'}"


def place(site: Document) -> str:
    position = f"{latitude(site['latitude_deg'])} {longitude(site['longitude_deg'])}"
    return f"{shortened(site['name'], 40)}, {position}" if site["name"] else position


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def level(level_db: float | None) -> str:
    return "no signal" if level_db is None else f"{level_db:.2f}"


def margin(margin_db: float | None) -> str:
    return "" if margin_db is None else f"{margin_db:+.2f}"


def epfd_unit(holder: Document) -> str:
    return f"dB(W/m²) in {holder['reference_bandwidth_khz']:g} kHz"


def degrees(least_deg: float, most_deg: float) -> str:
    return " to ".join(dict.fromkeys(f"{round(each, 2):g}°" for each in (least_deg, most_deg)))


def run_span(run: Document) -> str:
    span = duration(run["duration_s"])
    if sampling := run.get("sampling"):
        return f"{span}, sampled in {count(sampling['stretches'])} stretches of {sampling['stretch_s']:.3g} s"
    start = f" from t = {run['start_s']:.1f} s" if run.get("start_s") else ""
    return f"{span}{start} in steps of {run['step_s']:.3g} s"


def count(number: int) -> str:
    return f"{number:,}".replace(",", " ")
