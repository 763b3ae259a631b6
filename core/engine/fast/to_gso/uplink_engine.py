"""Lays out an uplink for its kernel."""

import math

import numpy as np

from core.engine.fast.common import sky
from core.engine.fast.common.records import CLUSTER, STATION, Records, filled
from core.engine.fast.to_gso.fleet import fleet_of
from core.engine.fast.to_gso.uplink import PAIR, SATELLITE, SENDER, TERMS, Model, Work, add_up
from core.engine.masks.levels import nearest
from core.engine.to_gso.uplink import Uplink
from core.models.masks.grid import Grid
from core.models.masks.parameters import NO_LIMIT
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import angle_deg, coverage_angle_rad, unit
from core.types import Floats, Ints

_CLUSTER_STATIONS = 12
"""A cluster is as wide as a satellite's reach, or wider if it would then hold fewer than about this."""


class UplinkEngine:
    def __init__(self, uplink: Uplink) -> None:
        count, self._is_silent = len(uplink.satellites.orbits), not len(uplink.position_km)
        if not self._is_silent:
            self._model = _model_of(uplink)
        near, nearer, heap = (np.zeros(size + 1, np.int64) for size in (count, count, len(uplink.position_km)))
        self._work = Work(np.zeros(count, PAIR), near, nearer, heap)

    def epfd(self, times_s: Floats) -> Floats:
        """In W/m²."""
        epfd, times_s = np.zeros(len(times_s)), np.array(times_s, np.float64)
        while not (self._is_silent or add_up(self._model, self._work, times_s, epfd)):
            self._work = self._work._replace(pairs=np.zeros(2 * len(self._work.pairs), PAIR))
        return epfd


def _model_of(uplink: Uplink) -> Model:
    rules, orbits, (grid, tables) = uplink.rules, uplink.satellites.orbits, Grid.joined(uplink.senders.grids)
    most, least_deg = rules.parameters.max_co_frequency_at_satellite, rules.parameters.min_angle_at_satellite_deg or 0
    terms = {
        "least_chord_at_station": sky.chord(np.array(rules.parameters.min_angle_at_station_deg)),
        "least_chord_at_satellite": sky.chord(np.array(least_deg)),
        "most_at_satellite": NO_LIMIT if most is None else most,
        "is_shared": most is not None or least_deg > 0,
    }
    reach_rad, is_round = coverage_angle_rad(orbits.radius_km, rules.lowest_deg), orbits.eccentricity == 0
    satellites = {
        "height": np.where(is_round, orbits.radius_km * np.cos(reach_rad), EARTH_RADIUS_KM) - 1e-6,
        "aside": np.where(is_round, orbits.radius_km * np.sin(reach_rad), orbits.apogee_km),
        "zone": uplink.zone_of_satellite,
    }
    clusters, members = _clusters(uplink, float(reach_rad.min()))
    return Model(
        fleet=fleet_of(uplink.satellites),
        terms=filled(TERMS, 1, terms),
        stations=filled(STATION, len(members), sky.places(uplink.position_km)),
        senders=_senders(uplink, grid, tables),
        satellites=filled(SATELLITE, len(orbits), satellites),
        clusters=clusters,
        members=members,
        exclusion=np.ascontiguousarray(sky.chord(uplink.exclusion_deg)),
        azimuths_deg=np.concatenate([azimuths_deg for azimuths_deg, _ in rules.horizons]),
        min_elevations_deg=np.concatenate([elevations_deg for _, elevations_deg in rules.horizons]),
        grid=grid,
        pointings=np.concatenate(uplink.senders.pointings),
    )


def _senders(uplink: Uplink, grid: Grid, tables: Ints) -> Records:
    masks, horizons, table = uplink.senders.masks, uplink.rules.horizons, tables[uplink.mask]
    for index, own in enumerate(uplink.senders.grids):
        table[uplink.mask == index] += nearest(own.latitudes, uplink.latitude_deg[uplink.mask == index])
    horizon, starts = uplink.rules.horizon_of(uplink.latitude_deg), np.cumsum([0, *(len(x) for x, _ in horizons)])
    values = {
        "coupling_db": uplink.coupling_db,
        "delta_deg": uplink.delta_deg,
        "sin_lowest": np.sin(np.radians([least_deg.min() for _, least_deg in horizons]))[horizon],
        "sin_highest": np.sin(np.radians([least_deg.max() for _, least_deg in horizons]))[horizon],
        "most": uplink.most_links,
        "first_row": grid.table_starts[table],
        "end_row": grid.table_starts[table + 1],
        "by_pointing": np.array([mask.format == "A" for mask in masks])[uplink.mask],
        "falls": np.array([mask.never_rises for mask in masks])[uplink.mask],
        "first_azimuth": starts[horizon],
        "end_azimuth": starts[horizon + 1],
        "to_gso": unit(uplink.aim.satellite_km - uplink.position_km),
    }
    return filled(SENDER, len(table), values)


def _clusters(uplink: Uplink, reach_rad: float) -> tuple[Records, Ints]:
    """By squares of the Earth's disc, as the GSO satellite sees it. None then spreads over a right angle."""
    up, nadir = unit(uplink.position_km), unit(uplink.aim.satellite_km)
    side = min(max(reach_rad, math.sqrt(_CLUSTER_STATIONS) * uplink.senders.spacing_km / EARTH_RADIUS_KM), 1)
    squares = np.floor(np.column_stack([up @ [-nadir[1], nadir[0], 0], up[:, 2]]) / side)
    square = np.unique(squares, axis=0, return_inverse=True)[1].ravel()
    members, ends = np.argsort(square, kind="stable"), np.cumsum(np.bincount(square))
    clusters = filled(CLUSTER, len(ends) + 1, {"first": [0, 0, *ends[:-1]], "end": [len(members), *ends]})
    for at, (first, end) in enumerate(zip(clusters["first"], clusters["end"], strict=True)):
        own = up[members[first:end]]
        middles = np.array([unit(own.mean(axis=0)), nadir])
        spreads = np.radians(angle_deg(middles[:, None], own).max(axis=1)) + 1e-9
        clusters["up"][at] = middles[spreads.argmin()]
        clusters["cos_spread"][at], clusters["sin_spread"][at] = np.cos(spreads.min()), np.sin(spreads.min())
    return clusters, members
