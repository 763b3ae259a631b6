"""epfd-up: the earth stations that a GSO satellite hears, and the rules that they keep (S.1503 D5.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.engine.masks.levels import nearest, row_levels_db
from core.engine.masks.rules import Rules
from core.engine.masks.shells import Shell
from core.engine.to_gso.pointing import least_possible_deg, reach_deg
from core.engine.to_gso.receiver import Aim, Beam, Satellites
from core.models.masks.eirp import EirpMask
from core.models.masks.grid import Grid
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import elevation_deg, ground_point_km, position_deg, wrapped_deg
from core.physics.units import to_db
from core.types import Floats, Ints

CONTOUR_DB = -15
"""Typical stations stand where the GSO satellite's gain is at least this (D5.2.5)."""


@dataclass(frozen=True)
class Senders:
    """A filing's earth stations, before the GSO satellite is placed: typical ones, or else specific ones."""

    masks: Sequence[EirpMask]
    rules: Rules
    shells: Sequence[Shell]
    beam: Beam
    specific: Sequence[tuple[float, float, int]]
    """The latitude, longitude and mask of each. Empty if the stations are typical."""

    @cached_property
    def grids(self) -> list[Grid]:
        return [mask.grid(self.beam.reference_bandwidth_khz) for mask in self.masks]

    @cached_property
    def pointings(self) -> list[Floats]:
        return [mask.pointings() for mask in self.masks]

    @property
    def spacing_km(self) -> float:
        """Dg; 0 if there is no grid."""
        return 0 if self.specific else self.rules.parameters.station_spacing_km or 0

    @property
    def weight_db(self) -> float:
        """NUM_ES: for how many stations each stands."""
        density_per_km2 = self.rules.parameters.station_density_per_km2 or 0
        return to_db(self.spacing_km**2 * density_per_km2) if self.spacing_km else 0

    def placed(self, aim: Aim) -> tuple[Floats, Ints]:
        """The positions of those that see the GSO satellite and may have a link, and their masks."""
        if self.specific:
            latitude_deg, longitude_deg, masks = np.array(self.specific).T
            position_km, masks = ground_point_km(latitude_deg, longitude_deg), masks.astype(np.int64)
        else:
            position_km = typical_stations_km(self.beam, aim, self.spacing_km)
            masks = np.zeros(len(position_km), np.int64)
        latitude_deg, (south_deg, north_deg) = position_deg(position_km)[0], reach_deg(self.shells, self.rules)
        kept = (elevation_deg(position_km, aim.satellite_km) > 0) & self.rules.serves(latitude_deg)
        kept &= (south_deg <= latitude_deg) & (latitude_deg <= north_deg)
        return position_km[kept], masks[kept]


class Uplink:
    """Each array has an entry for each station."""

    def __init__(self, senders: Senders, satellites: Satellites, aim: Aim) -> None:
        self.senders, self.satellites, self.aim, self.rules = senders, satellites, aim, senders.rules
        self.position_km, self.mask = senders.placed(aim)
        self.latitude_deg, longitude_deg = position_deg(self.position_km)
        self.delta_deg = wrapped_deg(aim.satellite_longitude_deg - longitude_deg)
        self.coupling_db = np.round(senders.beam.coupling_db(aim, self.position_km) + senders.weight_db, 9)
        """Rounded, so that mirror images tie."""
        self.most_links = np.minimum(self.rules.most_operating(self.latitude_deg), len(satellites.orbits))
        zones = range(len(self.rules.zones))
        self.exclusion_deg = np.column_stack([self.rules.exclusion_deg(zone, self.latitude_deg) for zone in zones])
        """By station and zone."""
        self.zone_of_satellite = np.repeat(self.rules.zone_of_plane, satellites.plane_sizes)

    def ceilings(self) -> tuple[float, float]:
        """The most that one station could give, and that all could give together."""
        least_deg = np.min(
            [
                least_possible_deg(shell, self.rules, self.position_km, self.aim.satellite_km)
                for shell in self.senders.shells
            ],
            axis=0,
        )
        eirp_db = np.zeros(len(least_deg))
        for index, (mask, grid) in enumerate(zip(self.senders.masks, self.senders.grids, strict=True)):
            own = self.mask == index
            angle_deg = self.delta_deg if mask.format == "A" else least_deg
            eirp_db[own] = most_eirp_db(grid, mask.format == "A", self.latitude_deg[own], angle_deg[own])
        each = self.most_links * 10 ** ((eirp_db + self.coupling_db) / 10)
        return float(each.max(initial=0)), float(each.sum())


def most_eirp_db(grid: Grid, by_pointing: bool, latitude_deg: Floats, angle_deg: Floats) -> Floats:
    """At this angle off the axis or any wider; in format A, at this difference of longitude with any pointing."""
    tables, most_db = nearest(grid.latitudes, latitude_deg), np.full(len(latitude_deg), -math.inf)
    for table in np.unique(tables):
        own = np.flatnonzero(tables == table)
        for row in range(grid.table_starts[table], grid.table_starts[table + 1]):
            most_db[own] = np.maximum(most_db[own], row_levels_db(grid, np.full(len(own), row), angle_deg[own]))
            if not by_pointing:
                points = slice(grid.row_starts[row], grid.row_starts[row + 1])
                beyond_db = np.append(np.maximum.accumulate(grid.pfd_db[points][::-1])[::-1], -math.inf)
                most_db[own] = np.maximum(most_db[own], beyond_db[np.searchsorted(grid.c[points], angle_deg[own])])
    return most_db


def typical_stations_km(beam: Beam, aim: Aim, spacing_km: float) -> Floats:
    """A grid about the point aimed at, as far as the beam's contour (D5.2.5)."""
    if not spacing_km:
        return ground_point_km([aim.latitude_deg], [aim.longitude_deg])
    step_deg, rows = math.degrees(spacing_km / EARTH_RADIUS_KM), []
    for row in range(
        math.ceil((-90 - aim.latitude_deg) / step_deg), math.floor((90 - aim.latitude_deg) / step_deg) + 1
    ):
        latitude_deg = aim.latitude_deg + row * step_deg
        east_deg = step_deg / max(math.cos(math.radians(latitude_deg)), 1e-12)
        count = math.floor(180 / east_deg)
        row_km = ground_point_km(latitude_deg, aim.longitude_deg + np.arange(-count, count + 1) * east_deg)
        row_km = row_km[elevation_deg(row_km, aim.satellite_km) > 0]
        rows.append(row_km[beam.gain_towards_db(aim, row_km) >= CONTOUR_DB])
    return np.concatenate(rows)
