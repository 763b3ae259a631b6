"""Starts the fast methods for epfd at a GSO satellite, and prices them like core/engine/runs/cost.py."""

from collections.abc import Callable

import numpy as np

from core.engine.to_gso.links import SpaceLinks
from core.engine.to_gso.uplink import Uplink
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import coverage_angle_rad, unit
from core.types import Floats

_STEP_S, _PLANE_S, _CIRCLE_S, _ELLIPSE_S = 1e-7, 6e-8, 4e-9, 3e-7
_HEARD_S, _STATION_S, _PAIR_S, _LINK_S, _SHARED_S, _SCANNED_S = 5e-8, 4e-8, 2.5e-8, 2e-7, 2.5e-7, 1e-9
_GLANCES, _GLANCED_STATIONS = 20_000, 50


def start(model: Uplink | SpaceLinks) -> Callable[[Floats], Floats]:
    """What gives the epfd at any instants, in W/m². It is for one thread."""
    from core.engine.fast.to_gso.links import LinksEngine  # Numba is slow to import, and the API never needs it
    from core.engine.fast.to_gso.uplink_engine import UplinkEngine

    return UplinkEngine(model).epfd if isinstance(model, Uplink) else LinksEngine(model).epfd


def cpu_s_per_sample(model: Uplink | SpaceLinks) -> float:
    orbits = model.satellites.orbits
    cost_s = _STEP_S + _PLANE_S * len(model.satellites.plane_sizes) + _CIRCLE_S * len(orbits)
    cost_s += _ELLIPSE_S * np.count_nonzero(orbits.eccentricity)
    if isinstance(model, SpaceLinks):
        return float(cost_s + _HEARD_S * len(orbits))
    if not (stations := len(model.position_km)):
        return float(cost_s)
    parameters, in_view = model.rules.parameters, _in_view(model)
    links = min(float(model.most_links.mean()), in_view)
    pointings = max(np.diff(grid.table_starts).max() for grid in model.senders.grids)
    pair_s = _PAIR_S + (not all(mask.never_rises for mask in model.senders.masks)) * (
        _HEARD_S + 3 * _SCANNED_S * pointings
    )
    tries, link_s = min(links + 0.1 * in_view, in_view), _LINK_S + _SCANNED_S * in_view
    if parameters.max_co_frequency_at_satellite is not None or parameters.min_angle_at_satellite_deg:
        tries, link_s = min(tries + 0.3 * in_view, in_view), link_s + _SHARED_S
    return float(cost_s + stations * (_STATION_S + in_view * pair_s + tries * link_s))


def _in_view(uplink: Uplink) -> float:
    """How many satellites are usually high enough at a station."""
    random, orbits = np.random.default_rng(0), uplink.satellites.orbits
    some = orbits[random.permutation(len(orbits))[:_GLANCES]]
    position_km = some.positions_km(random.uniform(0, 1e7, _GLANCES // len(some))).reshape(-1, 3)
    radius_km = np.maximum(np.linalg.norm(position_km, axis=1), EARTH_RADIUS_KM)
    ups = unit(uplink.position_km[:: len(uplink.position_km) // _GLANCED_STATIONS + 1])
    seen = ups @ position_km.T >= radius_km * np.cos(coverage_angle_rad(radius_km, uplink.rules.lowest_deg))
    return float(len(orbits) * seen.mean())
