"""Typical numbers of satellites and links in a scenario, from a few glances at its sky."""

from dataclasses import dataclass

import numpy as np

from core.models.ngso import Tracking
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import coverage_angle_rad, slant_range_km, unit
from core.physics.orbits import Orbits
from core.types import Floats

_GLANCES = 20_000
"""Satellites times moments."""
_STATIONS = 16


@dataclass(frozen=True)
class Census:
    planes: int
    visible: float
    """Satellites above the victim's horizon."""
    in_reach: float
    """Satellites near any station."""
    in_view: float
    """Satellites that one station could use, the arc aside."""
    links: float
    heard_links: float
    """Links whose satellite is above the victim's horizon."""
    crowding: float
    """Beams wanted over beams to be had, from 0 to 1."""
    sweep_rad_s: float
    """How fast a satellite in view crosses the sky."""


def take_census(orbits: Orbits, stations_km: Floats, victim_km: Floats, tracking: Tracking) -> Census:
    random = np.random.default_rng(0)
    some = orbits[random.permutation(len(orbits))[:_GLANCES]]
    scale, times_s = len(orbits) / len(some), random.uniform(0, 1e7, _GLANCES // len(some))
    places = unit(some.positions_km(times_s))
    ups = unit(stations_km[np.linspace(0, len(stations_km) - 1, min(len(stations_km), _STATIONS)).astype(np.int64)])
    reach_rad, cosines = coverage_angle_rad(some.radius_km, tracking.min_elevation_deg)[:, None], places @ ups.T
    outside_belt = np.abs(places[..., 2:]) >= np.sin(np.radians(tracking.arc_avoidance.latitude_deg))
    seen = (cosines >= np.cos(reach_rad)) & outside_belt
    visible = places @ unit(victim_km) > EARTH_RADIUS_KM / some.radius_km
    heard = seen & visible[..., None]
    wanted = len(stations_km) * np.minimum(scale * seen.sum(axis=1), tracking.diversity).mean()
    supply = scale * seen.any(axis=2).sum(axis=1).mean() * (tracking.max_beams_per_satellite or 1e9)
    sweep_rad_s = some.ground_rate_rad_s * some.radius_km / slant_range_km(some.radius_km, 0.6)
    return Census(
        planes=1 + int(np.count_nonzero(np.diff(orbits.node_rad))),
        visible=float(scale * visible.sum(axis=1).mean()),
        in_reach=float(scale * (cosines >= np.cos(reach_rad + 0.06)).any(axis=2).sum(axis=1).mean()),
        in_view=float(scale * seen.sum(axis=1).mean()),
        links=float(min(wanted, supply)),
        heard_links=float(min(wanted, supply) * heard.sum() / max(seen.sum(), 1)),
        crowding=float(min(wanted / max(supply, 1e-9), 1)),
        sweep_rad_s=float(np.average(sweep_rad_s, weights=seen.sum(axis=(0, 2)) + 1e-9)),
    )
