"""Brings element sets to one epoch with SGP4, and reduces them to circular planes."""

import math
import re
from collections import Counter
from datetime import UTC, datetime, timedelta

import numpy as np
from sgp4.api import SGP4_ERRORS, WGS72, Satrec
from sgp4.propagation import gstime

from core.formats.common.conversion import Conversion, counted, listed, read_each
from core.formats.common.options import Options
from core.formats.common.shells import NEAR_CIRCULAR, NOT_CIRCULAR, ignored_eccentricity, shell_summary
from core.formats.elements.element_set import TOO_MANY, ElementSet, catalogue_number, utc_time
from core.formats.elements.grouping import Circles, planes_of
from core.models.constellation import MAX_SATELLITES
from core.models.inputs.errors import refusal
from core.physics.constants import EARTH_RADIUS_KM

_SGP4_ORIGIN, _SGP4_ORIGIN_JULIAN_DAY = datetime(1949, 12, 31, tzinfo=UTC), 2433281.5
_DAY, _MINUTE = timedelta(days=1), timedelta(minutes=1)
_STALE_DAYS = 14
_LOWEST_KM, _HIGHEST_KM = 100, 30_000
_LEAVE_OUT = "or leave the satellite out with the option exclude"


def reduce_to_planes(sets: list[ElementSet], warnings: list[str], options: Options) -> Conversion:
    if len(sets) > MAX_SATELLITES:
        raise refusal("", TOO_MANY)
    kept, left_out = _without(sets, options.exclude)
    kept = _latest(kept, warnings)
    if not kept:
        raise refusal("", "The file holds no element sets" + " besides those left out" * bool(sets))
    epoch = max(each.epoch for each in kept) if options.epoch is None else utc_time(options.epoch)
    if epoch is None:
        raise refusal("epoch", "Not a time", options.epoch, "a UTC time such as 2026-03-01T12:00:00")
    planes, moved = planes_of(Circles(*np.array(read_each(kept, lambda each: _circle(each, epoch))).T))
    value = {"planes": planes, "orbit_model": "s1503"}
    farthest, oval = max(kept, key=lambda e: abs(e.epoch - epoch)), max(kept, key=lambda e: e.eccentricity)
    if (days := abs(farthest.epoch - epoch) / _DAY) > _STALE_DAYS:
        warnings.append(f"Elements up to {days:.0f} days from the epoch ({farthest.label}) give unreliable phases.")
    hour = epoch.hour + epoch.minute / 60 + epoch.second / 3600
    summary = [
        *shell_summary(value),
        f"The run starts at {epoch:%Y-%m-%d %H:%M:%S} UTC; for a traffic curve, set run.start_utc_hour to {hour:.4g}.",
        ignored_eccentricity(oval.eccentricity, oval.label) if oval.eccentricity else "Every orbit is a circle.",
    ]
    if moved.round(3).any():
        changes = "{:.3f} km in altitude, {:.3f}° in inclination and {:.3f}° in node".format(*moved)
        summary.append(f"Grouping into planes moved no satellite by more than {changes}.")
    return Conversion(value, summary + left_out, warnings)


def _without(sets: list[ElementSet], exclude: str | None) -> tuple[list[ElementSet], list[str]]:
    numbers = {each.number for each in sets} - {None}
    named = {word: catalogue_number(word) for word in re.findall(r"[^,;\s]+", exclude or "")}
    for word in (word for word, number in named.items() if number not in numbers):
        raise refusal("exclude", "The file has no satellite of this number", word, "catalogue numbers, between commas")
    unwanted = set(named.values())
    told = [f"Left out as asked: {listed(list(named))}."] if named else []
    return [each for each in sets if each.number not in unwanted], told


def _latest(sets: list[ElementSet], warnings: list[str]) -> list[ElementSet]:
    """A catalogue's history holds a satellite many times. A made-up file may give many satellites one number."""
    newest = {(each.number, each.name): each.epoch for each in sorted(sets, key=lambda each: each.epoch)}
    anonymous = (None, "")
    kept = list(dict.fromkeys(e for e in sets if (key := (e.number, e.name)) == anonymous or e.epoch == newest[key]))
    if len(kept) < len(sets):
        places = {each.place for each in kept}
        passed = [each.place for each in sets if each.place not in places]
        count = counted(len(sets) - len(kept), "earlier or repeated set")
        warnings.append(f"Each satellite counts once, with its latest elements. Passed over {count}: {listed(passed)}.")
    if shared := [n for n, count in Counter(each.number for each in kept).items() if count > 1 and n is not None]:
        warnings.append(
            f"Sets that differ but share a catalogue number count as separate satellites: {listed(shared)}."
        )
    return kept


def _circle(elements: ElementSet, epoch: datetime) -> tuple[float, float, float, float]:
    """SGP4's mean elements at the epoch. With its semi-major axis, the rates of S.1503 D6.3.2 are SGP4's own."""
    if elements.eccentricity >= NEAR_CIRCULAR:
        raise refusal(elements.label, NOT_CIRCULAR, elements.eccentricity, f"below {NEAR_CIRCULAR}; {_LEAVE_OUT}")
    satellite = _satellite(elements)
    _altitude_km(elements, satellite.a * satellite.radiusearthkm)
    if error := satellite.sgp4_tsince((epoch - elements.epoch) / _MINUTE)[0]:
        message = f"SGP4 cannot reach {epoch:%Y-%m-%d} from {elements.epoch:%Y-%m-%d}: {SGP4_ERRORS[error]}"
        raise refusal(elements.label, message, None, f"a nearer epoch; {_LEAVE_OUT}")
    greenwich_rad = gstime(_SGP4_ORIGIN_JULIAN_DAY + (epoch - _SGP4_ORIGIN) / _DAY)
    flip_rad = math.pi * (satellite.im < 0)  # the Sun and Moon can carry an equatorial orbit through zero
    return (
        _altitude_km(elements, satellite.am * satellite.radiusearthkm),
        math.degrees(abs(satellite.im)),
        math.degrees(satellite.Om + flip_rad - greenwich_rad),
        math.degrees(satellite.om + satellite.mm - flip_rad),
    )


def _satellite(elements: ElementSet) -> Satrec:
    satellite = Satrec()
    satellite.sgp4init(
        *(WGS72, "i", 0, (elements.epoch - _SGP4_ORIGIN) / _DAY, elements.bstar, 0.0, 0.0, elements.eccentricity),
        *map(math.radians, (elements.perigee_argument_deg, elements.inclination_deg, elements.mean_anomaly_deg)),
        elements.revolutions_per_day * math.tau / (_DAY / _MINUTE),
        math.radians(elements.right_ascension_deg),
    )
    return satellite


def _altitude_km(elements: ElementSet, radius_km: float) -> float:
    if not _LOWEST_KM <= (altitude_km := radius_km - EARTH_RADIUS_KM) <= _HIGHEST_KM:
        allowed = f"{_LOWEST_KM} to {_HIGHEST_KM} km; {_LEAVE_OUT}"
        raise refusal(elements.label, "The altitude is out of range", round(altitude_km, 1), allowed)
    return altitude_km
