"""epfd at a GSO satellite, one instant at a time and as S.1503 words it (D5.2.6 and D5.3.5)."""

import numpy as np

from core.engine.masks.levels import levels_db, nearest, row_levels_db
from core.engine.to_gso.links import SpaceLinks
from core.engine.to_gso.uplink import Uplink
from core.models.masks.grid import SILENT_DB
from core.physics.arc import separation_at_station_deg
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.physics.geometry import angle_deg, azimuth_deg, compass, elevation_deg, norm, position_deg, unit
from core.types import Floats, Ints


def inter_satellite_epfd(links: SpaceLinks, times_s: Floats) -> Floats:
    """In W/m². Two stations see each other within the sum of their distances to the horizon (D6.4.3)."""
    position_km, gso_km = links.satellites.orbits.positions_km(times_s), links.aim.satellite_km
    radius_km, mask = norm(position_km), np.repeat(links.mask_of_plane, links.satellites.plane_sizes)
    horizons_km = np.sqrt(radius_km**2 - EARTH_RADIUS_KM**2) + np.sqrt(GSO_RADIUS_KM**2 - EARTH_RADIUS_KM**2)
    heard = (norm(position_km - gso_km) < horizons_km) & (radius_km >= links.satellites.least_radii_km - 1e-6)
    epfd = np.zeros(heard.shape)
    for index, grid in enumerate(links.grids):
        own = heard & (mask == index)
        source_km = position_km[own]
        off_nadir_deg = angle_deg(-source_km, gso_km - source_km)
        eirp_db = levels_db(grid, position_deg(source_km)[0], 0 * off_nadir_deg, off_nadir_deg)
        epfd[own] = (eirp_db > SILENT_DB) * 10 ** ((eirp_db + links.beam.coupling_db(links.aim, source_km)) / 10)
    total: Floats = epfd.sum(axis=1)
    return total


def uplink_epfd(uplink: Uplink, times_s: Floats) -> Floats:
    """In W/m²."""
    return np.array([_uplink_at(uplink, each) for each in uplink.satellites.orbits.positions_km(times_s)])


def _uplink_at(uplink: Uplink, position_km: Floats) -> float:
    parameters, ground_km = uplink.rules.parameters, uplink.position_km
    station, satellite = _usable_pairs(uplink, position_km)
    sight_km = position_km[satellite] - ground_km[station]
    off_axis_deg = angle_deg(sight_km, uplink.aim.satellite_km - ground_km[station])
    eirp_db = _eirp_db(uplink, station, sight_km, off_axis_deg)
    level_db, left, total = eirp_db + uplink.coupling_db[station], np.ones(len(station), bool), 0.0
    at_station, at_satellite = np.zeros(len(ground_km), int), np.zeros(len(position_km), int)
    most_at_satellite = parameters.max_co_frequency_at_satellite
    for pair in np.lexsort((off_axis_deg, station, -level_db)) if most_at_satellite != 0 else ():
        if not left[pair]:
            continue
        total += (eirp_db[pair] > SILENT_DB) * 10 ** (level_db[pair] / 10)
        at_station[station[pair]] += 1
        at_satellite[satellite[pair]] += 1
        apart_deg = angle_deg(sight_km, sight_km[pair])
        is_full = at_station[station[pair]] == uplink.most_links[station[pair]]
        left &= ~((station == station[pair]) & (is_full | (apart_deg < parameters.min_angle_at_station_deg)))
        is_full = at_satellite[satellite[pair]] == most_at_satellite
        left &= ~(
            (satellite == satellite[pair]) & (is_full | (apart_deg < (parameters.min_angle_at_satellite_deg or 0)))
        )
    return float(total)


def _usable_pairs(uplink: Uplink, position_km: Floats) -> tuple[Ints, Ints]:
    is_on = norm(position_km) >= uplink.satellites.least_radii_km - 1e-6
    station, satellite = np.nonzero((elevation_deg(uplink.position_km[:, None], position_km) >= 0) & is_on)
    ends_km = uplink.position_km[station], position_km[satellite]
    least_deg = uplink.rules.min_elevation_deg(uplink.latitude_deg[station], azimuth_deg(*ends_km))
    exclusion_deg = uplink.exclusion_deg[station, uplink.zone_of_satellite[satellite]]
    usable = (elevation_deg(*ends_km) >= least_deg) & (separation_at_station_deg(*ends_km) >= exclusion_deg)
    return station[usable], satellite[usable]


def _eirp_db(uplink: Uplink, station: Ints, sight_km: Floats, off_axis_deg: Floats) -> Floats:
    """D5.2.7. Format A takes the listed pointing that is nearest the real one."""
    senders, eirp_db = uplink.senders, np.zeros(len(station))
    for index, (mask, grid) in enumerate(zip(senders.masks, senders.grids, strict=True)):
        own = np.flatnonzero(uplink.mask[station] == index)
        tables = nearest(grid.latitudes, uplink.latitude_deg[station[own]])
        rows, angles_deg = grid.table_starts[tables], off_axis_deg[own]
        for at, pair in enumerate(own if mask.format == "A" else ()):
            here_km = uplink.position_km[station[pair]]
            local = np.array([*compass(here_km), unit(here_km)]) @ sight_km[pair]
            rows[at] += np.argmax(senders.pointings[index][rows[at] : grid.table_starts[tables[at] + 1]] @ local)
            angles_deg[at] = uplink.delta_deg[station[pair]]
        eirp_db[own] = row_levels_db(grid, rows, angles_deg)
    return eirp_db
