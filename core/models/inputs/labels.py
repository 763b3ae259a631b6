"""A field's name in words, with its unit. Reports, the JSON Schema and the console all take theirs from here."""

import re

_UNITS = {
    "deg_per_day": "°/day",
    "mbit_s": "Mbit/s",
    "mm_h": "mm/h",
    "pw0p": "pW0p",
    "dbw_khz": "dB(W/kHz)",
    "dbw_mhz": "dB(W/MHz)",
    "dbw_hz": "dB(W/Hz)",
    "percent": "%",
    "deg": "°",
    **{unit.lower(): unit for unit in ("GHz", "MHz", "kHz", "Hz", "dBW", "dBi", "dB", "km", "m", "s", "K", "W")},
}
_WORDS = {
    "ngso": "non-GSO system",
    "non_gso": "non-GSO",
    "co_frequency": "co-frequency",
    "c0_n0": "C0/N0",
    "c_ni": "C/(N+I)",
    "c_n": "C/N",
    "i_n": "I/N",
    "s_n": "S/N",
    "dn75": "dN75",
    "eirp": "e.i.r.p.",
    **{word: word.upper() for word in ("gso", "itu", "utc", "mss", "fdp", "ber", "id", "cpu")},
}
_WHOLE_NAMES = {"gso": "GSO network", "transmit": "transmit power", "received": "received power"}
_KNOWN_WORD = re.compile(f"(?<![^_])(?:{'|'.join(_WORDS)})(?![^_])")
_NEVER_CAPITALS = ("epfd", "pfd", "e.i.r.p.", "dN75")


def label(name: str) -> tuple[str, str]:
    """The words, and the unit that ends the name."""
    suffix = next((suffix for suffix in _UNITS if f"_{name}".endswith(f"_{suffix}")), "")
    stem = name.removesuffix(suffix).rstrip("_") or "rate"
    words = _WHOLE_NAMES.get(stem) or _KNOWN_WORD.sub(lambda found: _WORDS[found[0]], stem).replace("_", " ")
    unit = "dB(W/m²)" if suffix == "db" and "pfd" in stem else _UNITS.get(suffix, "")
    return words if words.startswith(_NEVER_CAPITALS) else words[0].upper() + words[1:], unit


def title(name: str) -> str:
    """Such as "Altitude, km"."""
    return ", ".join(filter(None, label(name)))
