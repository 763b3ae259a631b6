"""The load of each spot beam, by local time and place (M.1319 §2.2, step 2g)."""

import math

import numpy as np

from core.constants import HOUR_S
from core.mss.system import MssTraffic, TrafficRegion
from core.sharing.passes import Passes
from core.spot_beams import ground_verticals
from core.types import Bools, Floats

_THREE_DAYS_H = np.arange(-24.0, 48.0)


def is_constant(traffic: MssTraffic) -> bool:
    return not traffic.regions and len(set(traffic.hourly)) == 1


def beam_loads(traffic: MssTraffic, start_utc_hour: float, passes: Passes, axes: Floats, beams: Floats) -> Floats:
    """By entry of `passes` and beam. `axes` are the satellites', and `beams` the beams' directions on them."""
    if is_constant(traffic):
        return np.full((len(axes), len(beams)), traffic.hourly[0] * traffic.share_elsewhere)
    x, y, sine = _centres(passes.orbits.radius_km, axes, beams)
    longitude = np.arctan2(y, x)
    hour = longitude * (12 / math.pi) + ((start_utc_hour + passes.times_s / HOUR_S) % 24)[:, None]
    usual = np.interp(hour, _THREE_DAYS_H, traffic.hourly * 3)
    loads = usual * traffic.share_elsewhere
    for region in reversed(traffic.regions):
        inside = _holds(region, sine, longitude)
        daily = np.interp(hour[inside], _THREE_DAYS_H, region.hourly * 3) if region.hourly else usual[inside]
        loads[inside] = region.share * daily
    return loads


def _centres(radii_km: Floats, axes: Floats, beams: Floats) -> Floats:
    """The Earth-fixed vertical under each beam, by coordinate, entry and beam."""
    centres = np.empty((3, len(axes), len(beams)))
    for radius_km in np.unique(radii_km):
        which = np.flatnonzero(radii_km == radius_km)
        verticals = np.ascontiguousarray(ground_verticals(beams, radius_km).T)
        for coordinate, centre in enumerate(centres):
            centre[which] = np.einsum("ei,ib->eb", axes[which, :, coordinate], verticals)
    return centres


def _holds(region: TrafficRegion, sine: Floats, longitude_rad: Floats) -> Bools:
    south, north = np.sin(np.radians([region.south_deg, region.north_deg]))
    inside: Bools = (sine >= south - 1e-12) & (sine <= north + 1e-12)
    if region.east_deg - region.west_deg >= 360:
        return inside
    west, east = (math.radians((degrees + 180) % 360 - 180) for degrees in (region.west_deg, region.east_deg))
    after, before = longitude_rad >= west, longitude_rad <= east
    return inside & ((after & before) if west <= east else (after | before))
