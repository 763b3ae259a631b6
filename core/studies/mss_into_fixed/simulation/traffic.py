"""The load of each spot beam, by local time and place (M.1319 §2.2, step 2g)."""

import math
from collections.abc import Iterator

import numpy as np

from core.engine.sharing.passes import Passes
from core.models.spot_beams import ground_verticals
from core.physics.constants import HOUR_S
from core.studies.mss_into_fixed.inputs.system import MssTraffic, TrafficRegion
from core.types import Bools, Floats, Ints

_TICKS_AN_HOUR = 360
_TICKS_A_DAY = 24 * _TICKS_AN_HOUR
CACHED_VALUES = 25_000
"""Values in an array that stays in the processor's cache."""


def is_constant(traffic: MssTraffic) -> bool:
    return not traffic.regions and len(set(traffic.hourly)) == 1


def is_daily(traffic: MssTraffic) -> bool:
    return any(len(set(hourly or [])) > 1 for hourly in (traffic.hourly, *(each.hourly for each in traffic.regions)))


def peak_load(traffic: MssTraffic) -> float:
    regions = [region.share * max(region.hourly or traffic.hourly) for region in traffic.regions]
    return max([traffic.share_elsewhere * max(traffic.hourly), *regions])


def beam_loads(traffic: MssTraffic, start_utc_hour: float, passes: Passes, axes: Floats, beams: Floats) -> Floats:
    """By entry of `passes` and beam. `axes` are the satellites', and `beams` the beams' directions on them."""
    if is_constant(traffic):
        return np.full((len(axes), len(beams)), traffic.hourly[0] * traffic.share_elsewhere)
    loads = np.empty((len(axes), len(beams)))
    clock = (start_utc_hour + passes.times_s / HOUR_S) % 24 * _TICKS_AN_HOUR + _TICKS_A_DAY + 0.5
    usual = _by_tick(traffic.hourly)
    regions = [(region, _by_tick(region.hourly) if region.hourly else None) for region in reversed(traffic.regions)]
    for which, (x, y, sine) in _centres(passes.orbits.radius_km, axes, beams):
        longitude = np.arctan2(y, x, out=x)
        ticks = (longitude * (_TICKS_A_DAY / math.tau) + clock[which, None]).astype(np.int64)
        daily = usual.take(ticks)
        found = daily * traffic.share_elsewhere
        for region, table in regions:
            hourly = daily if table is None else table.take(ticks)
            np.multiply(hourly, region.share, out=found, where=_holds(region, sine, longitude))
        loads[which] = found
    return loads


def _by_tick(hourly: list[float]) -> Floats:
    """For three days, so that no longitude takes a local time off the table."""
    return np.tile(np.interp(np.arange(_TICKS_A_DAY) / _TICKS_AN_HOUR, np.arange(25), [*hourly, hourly[0]]), 3)


def _centres(radii_km: Floats, axes: Floats, beams: Floats) -> Iterator[tuple[Ints, Floats]]:
    """Some entries at a time, and the Earth-fixed vertical under each beam, by coordinate, entry and beam."""
    size = 1 + CACHED_VALUES // max(len(beams), 1)
    for radius_km in np.unique(radii_km):
        entries = np.flatnonzero(radii_km == radius_km)
        verticals = np.ascontiguousarray(ground_verticals(beams, radius_km).T)
        for first in range(0, len(entries), size):
            which = entries[first : first + size]
            yield which, np.ascontiguousarray(axes[which].transpose(2, 0, 1)) @ verticals


def _holds(region: TrafficRegion, sine: Floats, longitude_rad: Floats) -> Bools:
    south, north = np.sin(np.radians([region.south_deg, region.north_deg]))
    inside: Bools = (sine >= south - 1e-12) & (sine <= north + 1e-12)
    if region.east_deg - region.west_deg >= 360:
        return inside
    west, east = (math.radians((degrees + 180) % 360 - 180) for degrees in (region.west_deg, region.east_deg))
    after, before = longitude_rad >= west, longitude_rad <= east
    return inside & ((after & before) if west <= east else (after | before))
