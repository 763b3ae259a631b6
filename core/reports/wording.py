"""Quantities as people read them."""

from core.constants import DAY_S, HOUR_S


def duration(seconds: float) -> str:
    for unit_s, name in ((DAY_S, "days"), (HOUR_S, "hours")):
        if seconds >= 2 * unit_s:
            return f"{round(seconds / unit_s, 1):g} {name}"
    return f"{seconds:.4g} s"


def percent(value: float) -> str:
    """Without an exponent, and with the nines of 99.99975 kept."""
    return f"{value:.8f}".rstrip("0").rstrip(".")


def verdict(value: str) -> str:
    return value.replace("_", " ").upper()
