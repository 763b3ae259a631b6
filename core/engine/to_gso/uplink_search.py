"""S.1503's worst-case geometry for the uplink (D3.2): where the GSO satellite is, and where it is aimed."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from core.engine.masks.levels import levels_db, nearest, row_levels_db
from core.engine.masks.search import STEP_DEG
from core.engine.to_gso.pointing import allowed_pointings, least_off_axis_deg
from core.engine.to_gso.receiver import Aim, Beam, Satellites, central_rad, landing_deg
from core.engine.to_gso.uplink import Senders, most_eirp_db
from core.models.masks.grid import SILENT_DB
from core.models.masks.parameters import NO_LIMIT
from core.physics.arc import nearest_arc_point_km, visible_half_arc_rad
from core.physics.constants import GSO_RADIUS_KM
from core.physics.geometry import (
    angle_deg,
    azimuth_deg,
    compass,
    dot,
    elevation_deg,
    ground_point_km,
    norm,
    position_deg,
    unit,
    wrapped_deg,
)
from core.types import Floats, Ints, Progress

MOST_FLOWN = 3 * 10**6
"""Stations times satellites times steps, in a search along repeating tracks."""
_TABLE_10 = {
    4: (-133.536851, 0.001384021, 0.000637798, 6.9531e-7, -1.94494e-7, 1.41944e-9, -0.033027982, 0.000434998),
    1.5: (-142.1952459, -0.001235207, 0.00121213, -4.77102e-5, 6.5926e-7, -2.83069e-9, -0.033787173, 0.000306156),
    1.55: (-133.323814, 0.02314611, -0.001336397, 2.26511e-5, -6.95017e-8, -7.75011e-10, -0.036720978, 0.000370144),
}
_TABLE_10_NEAR = (-133.323814, 0.017909858, -0.011981864, 0.002350044, -4.61428e-5, -3.30e-7, -0.408584467, 0.054553642)
"""For the beam of 1.55°, up to χ = 35°."""
_AT_ONCE, _FLOWN_STATIONS, _LEAST_POINTS = 4096, 40, 16
_GSO_KM = np.array([GSO_RADIUS_KM, 0.0, 0.0])


class Found(NamedTuple):
    aim: Aim
    eirp_db: float
    """Of one link at the point aimed at, towards the GSO satellite."""


class _Trials(NamedTuple):
    """Points to aim at, each with its GSO satellite turned to longitude 0."""

    latitude_deg: Floats
    longitude_deg: Floats
    turn_deg: Floats
    """Added to both longitudes, it puts them back."""
    mask: Ints


def grid_sum_db(beamwidth_deg: float, central_deg: Floats) -> Floats:
    """F(χ) of Table 10: the sum of gain over spreading for stations 100 km apart."""

    def fit(a: float, b: float, c: float, d: float, e: float, f: float, g: float, h: float) -> Floats:
        return a + np.polyval([f, e, d, c, b, 0], central_deg) / np.polyval([h, g, 1], central_deg)

    far_db = fit(*_TABLE_10[beamwidth_deg])
    return np.where(central_deg < 35, fit(*_TABLE_10_NEAR), far_db) if beamwidth_deg == 1.55 else far_db


def worst_aim(senders: Senders, progress: Progress, step_deg: float = STEP_DEG, prune: bool = True) -> Found | None:
    """For tracks that do not repeat (D3.2.3.3 and D3.2.3.5). None if no station can have a link.

    Pruning takes the points in the order of the most that they could score, and stops when no other could win.
    """
    trials = _specific(senders, step_deg) if senders.specific else _typical(senders.beam, step_deg)
    trials = _Trials._make(each[senders.rules.serves(trials.latitude_deg)] for each in trials)
    station_km = ground_point_km(trials.latitude_deg, trials.longitude_deg)
    central_deg = np.minimum(angle_deg(station_km, _GSO_KM), np.degrees(central_rad(np.array(senders.beam.widest_rad))))
    others_db = grid_sum_db(senders.beam.beamwidth_deg, central_deg) + _links_db(senders, trials.latitude_deg)
    hopes = np.round(1e6 * (others_db + _most_db(senders, trials))) if prune else np.full(len(others_db), np.inf)
    order, best, rows_at = np.argsort(-hopes, kind="stable"), None, cache(partial(_allowed_rows, senders))
    for first in range(0, len(order), _AT_ONCE):
        some = order[first : first + _AT_ONCE]
        if best and (-hopes[some[0]], some[0]) > best[:2]:
            break
        eirp_db = _eirp_db(senders, _Trials._make(each[some] for each in trials), rows_at)
        scores = np.where(eirp_db > SILENT_DB, np.round(1e6 * (others_db[some] + eirp_db)), -np.inf)
        top = np.lexsort((some, -scores))[0]
        if scores[top] > -np.inf and (best is None or (-scores[top], some[top]) < best[:2]):
            best = -scores[top], some[top], float(eirp_db[top])
        progress(first / len(order))
    if best is None:
        return None
    latitude_deg, longitude_deg, turn_deg, _ = (float(each[best[1]]) for each in trials)
    return Found(Aim(0.0, latitude_deg, longitude_deg).shifted(turn_deg), best[2])


def worst_aim_on_tracks(senders: Senders, satellites: Satellites, period_s: float, step_s: float) -> Found | None:
    """For tracks that repeat (D3.2.3.4): the beam is on a station, and the GSO satellite at the point that gives α."""
    if senders.specific:
        stations = list(senders.specific)
    else:
        trials, east_deg = _typical(senders.beam, 1), _dwelling_longitude_deg(satellites, period_s)
        places = zip(trials.latitude_deg.tolist(), (trials.longitude_deg + east_deg).tolist(), strict=True)
        stations = [(*place, 0) for place in places][:: len(trials.mask) // _FLOWN_STATIONS + 1]
    count = max(min(math.ceil(period_s / step_s), MOST_FLOWN // (len(stations) * len(satellites.orbits))), 1)
    position_km = satellites.orbits.positions_km(np.round(np.arange(count) * period_s / count / step_s) * step_s)
    sending = norm(position_km) >= satellites.least_radii_km - 1e-6
    zones = np.broadcast_to(np.repeat(senders.rules.zone_of_plane, satellites.plane_sizes), sending.shape)[sending]
    found = [_worst_on_tracks(senders, station, position_km[sending], zones) for station in stations]
    return max(filter(None, found), key=lambda each: round(each[0], 6), default=(0, None))[1]


def _worst_on_tracks(
    senders: Senders, station: tuple[float, float, int], satellite_km: Floats, zones: Ints
) -> tuple[float, Found] | None:
    rules, here_km, grid = senders.rules, ground_point_km(*station[:2]), senders.grids[station[2]]
    seen = dot(satellite_km - here_km, here_km) > 0
    satellite_km, zones, latitude_deg = satellite_km[seen], zones[seen], np.full(seen.sum(), station[0])
    if not (seen.any() and rules.serves(latitude_deg[:1])[0] and visible_half_arc_rad(here_km)):
        return None
    arc_km = nearest_arc_point_km(np.tile(here_km, (len(zones), 1)), satellite_km)
    alpha_deg, arc_deg = angle_deg(satellite_km - here_km, arc_km - here_km), position_deg(arc_km)[1]
    exclusion_deg = np.array([rules.exclusion_deg(zone, latitude_deg[0]) for zone in range(len(rules.zones))])[zones]
    allowed = elevation_deg(here_km, satellite_km) >= rules.min_elevation_deg(
        latitude_deg, azimuth_deg(here_km, satellite_km)
    )
    allowed &= (alpha_deg >= exclusion_deg) & (elevation_deg(here_km, arc_km) >= senders.beam.min_elevation_deg)
    if senders.masks[station[2]].format == "A":
        local = unit(satellite_km - here_km) @ np.array([*compass(here_km), unit(here_km)]).T
        eirp_db = row_levels_db(
            grid, _nearest_rows(senders, station[2], station[0], local), wrapped_deg(arc_deg - station[1])
        )
    else:
        eirp_db = levels_db(grid, latitude_deg, 0 * alpha_deg, alpha_deg)
    top = int(np.argmax(np.where(allowed, eirp_db, -np.inf)))
    if not allowed[top] or eirp_db[top] <= SILENT_DB:
        return None
    found = Found(Aim(float(arc_deg[top]), *station[:2]).shifted(0), float(eirp_db[top]))
    return found.eirp_db + float(_links_db(senders, latitude_deg[:1])[0]), found


def _dwelling_longitude_deg(satellites: Satellites, period_s: float) -> float:
    """The mean longitude of the satellite that spends longest within 1° of its own (D3.2.3.2)."""
    position_km = satellites.orbits[np.arange(min(len(satellites.orbits), 1000))].positions_km(
        np.arange(720) * period_s / 720
    )
    longitude_deg = position_deg(position_km)[1]
    mean_deg = np.degrees(np.angle(np.exp(1j * np.radians(longitude_deg)).mean(axis=0)))
    return round(float(mean_deg[np.argmax((np.abs(wrapped_deg(longitude_deg - mean_deg)) <= 1).sum(axis=0))]), 3)


def _typical(beam: Beam, step_deg: float) -> _Trials:
    count = max(math.floor(math.degrees(beam.widest_rad) / step_deg), 1)
    steps_deg = step_deg * count / np.arange(1, count + 1)
    sizes = np.maximum(np.floor(360 / steps_deg + 1e-9), _LEAST_POINTS).astype(np.int64)
    around = np.concatenate([[0], *(np.arange(size) * math.tau / size for size in sizes)])
    off_nadir = np.append(0, np.repeat(beam.widest_rad * np.arange(1, count + 1) / count, sizes))
    return _Trials(*landing_deg(off_nadir, around), np.zeros(len(around)), np.zeros(len(around), np.int64))


def _specific(senders: Senders, step_deg: float) -> _Trials:
    """Nearest first, which wins a tie. The arc's ends are drawn in a little, so that the station sees them."""
    rows = [np.zeros((4, 0))]
    for latitude_deg, longitude_deg, mask in senders.specific:
        half_deg = math.degrees(visible_half_arc_rad(ground_point_km(latitude_deg, 0))) * (1 - 1e-6)
        offsets_deg = np.linspace(-half_deg, half_deg, 2 * math.floor(half_deg / step_deg) + 1)
        offsets_deg = offsets_deg if len(offsets_deg) > 1 else np.zeros(int(half_deg > 0))
        offsets_deg = offsets_deg[np.argsort(np.abs(offsets_deg), kind="stable")]
        rows.append(np.array(np.broadcast_arrays(latitude_deg, -offsets_deg, longitude_deg + offsets_deg, mask)))
    latitudes_deg, longitudes_deg, turns_deg, masks = np.concatenate(rows, axis=1)
    return _Trials(latitudes_deg, longitudes_deg, turns_deg, masks.astype(np.int64))


def _links_db(senders: Senders, latitude_deg: Floats) -> Floats:
    most = senders.rules.most_operating(latitude_deg)
    links_db: Floats = 10 * np.log10(np.where(most == NO_LIMIT, 1, most))
    return links_db


def _most_db(senders: Senders, trials: _Trials) -> Floats:
    zones, most_db = {shell.zone for shell in senders.shells}, np.zeros(len(trials.mask))
    least_deg = np.min([senders.rules.exclusion_deg(zone, trials.latitude_deg) for zone in zones], axis=0)
    for index in np.unique(trials.mask):
        own, by_pointing = trials.mask == index, senders.masks[index].format == "A"
        angle = -trials.longitude_deg if by_pointing else least_deg
        most_db[own] = most_eirp_db(senders.grids[index], by_pointing, trials.latitude_deg[own], angle[own])
    return most_db


def _eirp_db(senders: Senders, trials: _Trials, rows_at: Callable[[int, int, int], Ints]) -> Floats:
    """The strongest that a station at each point can send towards the GSO satellite."""
    eirp_db = np.full(len(trials.mask), -np.inf)
    for index in np.unique(trials.mask).tolist():
        own, grid = np.flatnonzero(trials.mask == index), senders.grids[index]
        latitude_deg, longitude_deg = trials.latitude_deg[own], trials.longitude_deg[own]
        if senders.masks[index].format == "A":
            keys = np.column_stack([nearest(grid.latitudes, latitude_deg), np.round(latitude_deg).astype(np.int64)])
            for key in np.unique(keys, axis=0):
                some = own[(keys == key).all(axis=1)]
                for row in rows_at(index, *key.tolist()):
                    level_db = row_levels_db(grid, np.full(len(some), row), -trials.longitude_deg[some])
                    eirp_db[some] = np.maximum(eirp_db[some], level_db)
            continue
        station_km = ground_point_km(latitude_deg, longitude_deg)
        for shell in senders.shells:
            least_deg = least_off_axis_deg(shell, senders.rules, station_km, _GSO_KM)
            floor_deg = senders.rules.exclusion_deg(shell.zone, latitude_deg)
            level_db = levels_db(grid, latitude_deg, 0 * latitude_deg, np.clip(least_deg, floor_deg, 180))
            eirp_db[own] = np.maximum(eirp_db[own], np.where(np.isfinite(least_deg), level_db, -np.inf))
    return eirp_db


def _allowed_rows(senders: Senders, mask: int, table: int, latitude_deg: int) -> Ints:
    """Format A: the listed pointings that are nearest some allowed one. The scan is made at whole degrees."""
    local = allowed_pointings(senders.shells, senders.rules, latitude_deg)
    return np.unique(_nearest_rows(senders, mask, senders.grids[mask].latitudes[table], local))


def _nearest_rows(senders: Senders, mask: int, latitude_deg: float, local: Floats) -> Ints:
    from scipy.spatial import KDTree  # slow to import

    grid = senders.grids[mask]
    table = nearest(grid.latitudes, np.array([latitude_deg]))[0]
    first, end = grid.table_starts[table : table + 2]
    rows: Ints = first + np.asarray(KDTree(senders.pointings[mask][first:end]).query(local)[1], np.int64)
    return rows
