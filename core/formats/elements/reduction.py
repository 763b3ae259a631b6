"""Brings element sets to one epoch with SGP4, and reduces them to circular planes."""

import math
from datetime import UTC, datetime, timedelta

import numpy as np
from sgp4.api import SGP4_ERRORS, WGS72, Satrec
from sgp4.propagation import gstime

from core.formats.common.conversion import Conversion, listed
from core.formats.common.leaving_out import Sieve, stray_warnings
from core.formats.common.options import Options
from core.formats.common.shells import (
    HIGHEST_KM,
    LOWEST_KM,
    NEAR_CIRCULAR,
    ignored_eccentricity,
    not_circular,
    out_of_range,
    shell_summary,
)
from core.formats.elements.census import check_present, doubts, latest, without
from core.formats.elements.element_set import TOO_MANY, ElementSet, utc_time
from core.formats.elements.grouping import Circles, planes_of
from core.models.constellation import MAX_SATELLITES
from core.models.inputs.errors import Problem, refusal
from core.physics.constants import EARTH_RADIUS_KM

_SGP4_ORIGIN, _SGP4_ORIGIN_JULIAN_DAY = datetime(1949, 12, 31, tzinfo=UTC), 2433281.5
_DAY, _MINUTE = timedelta(days=1), timedelta(minutes=1)
_STALE_DAYS = 14
_DECAYED = 6
"""SGP4's code for it."""
_OTHER_THEORY = "These elements are not for SGP4, and would give wrong positions"


def reduce_to_planes(sets: list[ElementSet], warnings: list[str], options: Options) -> Conversion:
    if len(sets) > MAX_SATELLITES:
        raise refusal("", TOO_MANY)
    wanted, excluded = without(sets, options.exclude)
    wanted = latest(wanted, warnings)
    if not wanted:
        raise refusal("", "The file holds no element sets" + " besides those left out" * bool(sets))
    asked = None if options.epoch is None else utc_time(options.epoch)
    if asked is None and options.epoch is not None:
        raise refusal("epoch", "Not a time", options.epoch, "a UTC time such as 2026-03-01T12:00:00")
    sieve = Sieve(options)
    usable = sieve.each(wanted, lambda each: _usable(each, sieve, asked))
    sieve.require_some(usable)
    epoch = asked or max(each.epoch for each in usable)
    found = sieve.each(usable, lambda each: (each, _circle(each, epoch, sieve)))
    sieve.require_some(found)
    kept, circles = [each for each, _ in found], Circles(*np.array([circle for _, circle in found]).T)
    warnings += doubts(kept) + stray_warnings([each.label for each in kept], circles.altitude_km.tolist())
    planes, moved = planes_of(circles)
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
    if excluded:
        summary.append(f"Left out as asked: {listed(sorted({each.number or 0 for each in excluded}))}.")
    return sieve.told(Conversion(value, summary, warnings), [each.label for each in excluded])


def _usable(elements: ElementSet, sieve: Sieve, epoch: datetime | None) -> ElementSet:
    """Judged at its own epoch, so that a satellite that is left out does not set the common one."""
    label = elements.label
    check_present(elements, sieve, epoch)
    if elements.theory != "SGP4":
        raise sieve.unusable(label, "not for SGP4", Problem(label, _OTHER_THEORY, elements.theory, "SGP4"))
    satellite = _satellite(elements)
    radius_km = satellite.a * satellite.radiusearthkm
    sieve.check_altitude(label, radius_km - EARTH_RADIUS_KM)
    if elements.eccentricity >= NEAR_CIRCULAR:
        raise sieve.unusable(label, *not_circular(label, elements.eccentricity))
    _altitude_km(elements, radius_km, sieve)
    return elements


def _circle(elements: ElementSet, epoch: datetime, sieve: Sieve) -> tuple[float, float, float, float]:
    """SGP4's mean elements at the epoch. With its semi-major axis, the rates of S.1503 D6.3.2 are SGP4's own."""
    satellite = _satellite(elements)
    if error := satellite.sgp4_tsince((epoch - elements.epoch) / _MINUTE)[0]:
        if error == _DECAYED:
            sieve.check_altitude(elements.label, 0)
        message = f"SGP4 cannot reach {epoch:%Y-%m-%d} from {elements.epoch:%Y-%m-%d}: {SGP4_ERRORS[error]}"
        problem = Problem(elements.label, message, None, "a nearer epoch")
        raise sieve.unusable(elements.label, "decayed, or beyond SGP4, by the common epoch", problem)
    greenwich_rad = gstime(_SGP4_ORIGIN_JULIAN_DAY + (epoch - _SGP4_ORIGIN) / _DAY)
    flip_rad = math.pi * (satellite.im < 0)  # the Sun and Moon can carry an equatorial orbit through zero
    return (
        _altitude_km(elements, satellite.am * satellite.radiusearthkm, sieve),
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


def _altitude_km(elements: ElementSet, radius_km: float, sieve: Sieve) -> float:
    sieve.check_altitude(elements.label, altitude_km := radius_km - EARTH_RADIUS_KM)
    if not LOWEST_KM <= altitude_km <= HIGHEST_KM:
        raise sieve.unusable(elements.label, *out_of_range(elements.label, altitude_km))
    return altitude_km
