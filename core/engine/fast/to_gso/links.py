"""epfd-is at any instants (S.1503 D5.3.5)."""

import math
from typing import NamedTuple

import numpy as np

from core.engine.fast.common.compiler import entry
from core.engine.fast.common.gain_table import gain_table, look_up
from core.engine.fast.common.records import GainTable, Records, filled, record
from core.engine.fast.common.tracks import chord_between, dot, plus, scaled, term
from core.engine.fast.masks.look_up import between
from core.engine.fast.to_gso.fleet import Fleet, fleet_of, place_all
from core.engine.to_gso.links import SpaceLinks
from core.models.masks.grid import SILENT_DB, Grid
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.types import Floats

_MASK = record("", "first_table end_table")
_GSO_HORIZON_KM = math.sqrt(GSO_RADIUS_KM**2 - EARTH_RADIUS_KM**2)


class _Model(NamedTuple):
    fleet: Fleet
    masks: Records
    """By plane."""
    grid: Grid
    edges: Floats
    """By table, the sine of the latitude from which it is the nearest."""
    gain: GainTable
    beam: Floats
    """The GSO satellite's position, and its boresight."""


class LinksEngine:
    def __init__(self, links: SpaceLinks) -> None:
        (grid, tables), own, beam = Grid.joined(links.grids), links.mask_of_plane, links.beam
        edges_deg = np.concatenate([[-90, *(x.latitudes[:-1] + x.latitudes[1:]) / 2] for x in links.grids])
        self._model = _Model(
            fleet_of(links.satellites),
            filled(_MASK, len(own), {"first_table": tables[own], "end_table": tables[own + 1]}),
            grid,
            np.nextafter(np.sin(np.radians(edges_deg)), 2),
            gain_table(beam.pattern, beam.peak_gain_dbi),
            np.array([links.aim.satellite_km, links.aim.boresight]),
        )

    def epfd(self, times_s: Floats) -> Floats:
        """In W/m²."""
        epfd = np.zeros(len(times_s))
        _add_up(self._model, np.array(times_s, np.float64), epfd)
        return epfd


@entry
def _add_up(model: _Model, times: Floats, epfd: Floats) -> None:
    gso, boresight, grid = term(model.beam, 0), term(model.beam, 1), model.grid
    for at in range(len(times)):
        place_all(model.fleet, times[at])
        total, table, low = 0.0, 0, 0
        for index in range(len(model.masks)):
            plane, own = model.fleet.planes[index], model.masks[index]
            for satellite in range(plane.first, plane.end):
                source = term(model.fleet.positions, satellite)
                sight, square = plus(source, gso, -1.0), dot(source, source)
                distance, radius = math.sqrt(dot(sight, sight)), math.sqrt(square)
                if not (radius > 0 and distance < _GSO_HORIZON_KM + math.sqrt(square - EARTH_RADIUS_KM**2)):
                    continue
                sight = scaled(sight, 1 / distance)
                table = between(model.edges, own.first_table, own.end_table, source[2] / radius, table)[0]
                off_nadir_deg = math.degrees(math.acos(max(-1.0, min(dot(source, sight) / radius, 1.0))))
                low, high, along = between(
                    grid.c, grid.row_starts[table], grid.row_starts[table + 1], off_nadir_deg, low
                )
                eirp_db = grid.pfd_db[low] + along * (grid.pfd_db[high] - grid.pfd_db[low])
                if eirp_db > SILENT_DB:
                    gain, _ = look_up(model.gain, chord_between(sight, boresight))
                    total += gain * math.exp(eirp_db * (math.log(10) / 10)) / (distance * distance)
        epfd[at] = total / (4e6 * math.pi)
