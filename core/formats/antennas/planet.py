"""Planet (MSI) files: keywords, then a horizontal and a vertical cut, in dB below the GAIN."""

import re

from core.formats.antennas.cuts import Cut, Points, from_cuts, number
from core.formats.common.conversion import Conversion
from core.formats.common.options import Options
from core.formats.common.spelling import nearly
from core.formats.common.text import plain
from core.models.inputs.errors import refusal

_PROGRAM = "Planet (MSI)"
_SIGN = re.compile(r"^\W*(HORIZONTAL|VERTICAL)[ \t,;]+\d+\W*$", re.IGNORECASE | re.MULTILINE)
_KEYWORD = re.compile(r"([A-Za-z_]+)[\s,;:=]*(.*)")
_WITH_UNIT = re.compile(r"(.*?)\s*\(?([a-z]*)\)?", re.IGNORECASE)
_GHZ_IN = {"": 1e-3, "mhz": 1e-3, "ghz": 1.0}
_DIPOLE_DBI, _MOST_ABOVE_THE_PEAK_DB = 2.15, 0.5


def is_planet(head: str) -> bool:
    return bool(_SIGN.search(head))


def read_planet(text: str, options: Options) -> Conversion:
    keywords, losses = _sections(text)
    warnings = list[str]()
    every_db = [loss for points in losses.values() for _, loss in points]
    if (sign := -1 if min(every_db) < -_MOST_ABOVE_THE_PEAK_DB else 1) < 0:
        if max(every_db) > _MOST_ABOVE_THE_PEAK_DB:
            raise refusal(
                "", f"The {_PROGRAM} file's values have both signs", None, "losses from the GAIN, of 0 or more"
            )
        warnings.append("The values are negative, and were read as dB from the peak, not as losses.")
    peak_dbi = _gain_dbi(*keywords["GAIN"], warnings) if "GAIN" in keywords else None
    frequency_ghz = _frequency_ghz(keywords["FREQUENCY"][1]) if "FREQUENCY" in keywords else None
    cuts = [
        Cut(name.lower(), [(angle, (peak_dbi or 0) - sign * loss) for angle, loss in points], frequency_ghz)
        for name, points in losses.items()
    ]
    return from_cuts(_PROGRAM, cuts, "relative" if peak_dbi is None else "dbi", options, warnings)


def _sections(text: str) -> tuple[dict[str, tuple[str, str]], dict[str, Points]]:
    """Each keyword's place and value, and each cut's angles and losses."""
    keywords, losses, cut = dict[str, tuple[str, str]](), dict[str, Points](), ""
    for count, line in enumerate(text.split("\n"), start=1):
        content, place = plain(line[:1000]).strip('",; \t'), f"line {count}"
        if found := _KEYWORD.fullmatch(content):
            name = found[1].upper()
            if name not in (known := ("GAIN", "FREQUENCY", "HORIZONTAL", "VERTICAL")):
                if meant := nearly(name, known):
                    raise refusal(place, f"Unknown keyword of {_PROGRAM}; did you mean {meant}", found[1])
                continue
            if name in keywords:
                raise refusal(place, f"The {_PROGRAM} file gives {name} twice", None, "one pattern")
            keywords[name] = place, found[2]
            if name in known[2:]:
                losses[cut := name] = []
        elif cut and content and not content.startswith("#"):
            parts = re.split(r"\s*;\s*|,?\s+", content)
            if len(parts := parts if parts[1:] else content.split(",")) != 2:
                raise refusal(place, f"Not an angle and a loss, as {_PROGRAM} has them", content)
            angle = number(parts[0], place, "The angle", -360, 360)
            losses[cut].append((angle, number(parts[1], place, "The loss", -400, 400)))
    for name in ("HORIZONTAL", "VERTICAL"):
        place, stated = keywords.get(name, ("", ""))
        if name not in losses:
            raise refusal("", f"The {_PROGRAM} file has no {name} cut; is it cut short")
        if number(stated, place, "The number of points", 0, 10**6) != len(losses[name]):
            raise refusal(place, f"The {name} cut has {len(losses[name])} points, and not as stated", stated)
    if not any(losses.values()):
        raise refusal("", f"The {_PROGRAM} file has no points")
    return keywords, {name: points for name, points in losses.items() if points}


def _gain_dbi(place: str, text: str, warnings: list[str]) -> float:
    digits, unit = _split(text)
    if unit not in ("", "dbd", "dbi"):
        raise refusal(place, "The unit of GAIN is not understood", text, "dBi or dBd")
    if not unit:
        warnings.append(f"GAIN names no unit, and was taken as dBd, as the format has it: {_DIPOLE_DBI} dB was added.")
    return number(digits, place, "GAIN", -100, 100) + (unit != "dbi") * _DIPOLE_DBI


def _frequency_ghz(text: str) -> float | None:
    """Makers also write a range here, which chooses nothing."""
    digits, unit = _split(text)
    is_one = unit in _GHZ_IN and re.fullmatch(r"\d{1,9}(\.\d*)?", digits, re.ASCII)
    return float(digits) * _GHZ_IN[unit] if is_one else None


def _split(text: str) -> tuple[str, str]:
    found = _WITH_UNIT.fullmatch(text[:60])
    return (found[1].rstrip(",;"), found[2].lower()) if found else (text, "")
