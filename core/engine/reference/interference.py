"""The epfd that the links put into the victim (S.1592 §4)."""

from dataclasses import dataclass

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.common.thresholds import EDGE, NO_SATELLITE
from core.engine.reference.fixed_beams import fixed_pfd
from core.engine.reference.sky import Sky
from core.physics.antennas.earth_station import BACK_LOBES_FROM_DEG, bo1443_back_lobes_dbi
from core.physics.geometry import angle_deg, dish_axes, dot, norm, unit
from core.types import Bools, Floats, Ints


@dataclass(frozen=True)
class Interference:
    """By time and satellite."""

    epfd: Floats
    """Each satellite's term of eq. (19), in W/m² in the reference bandwidth."""
    off_axis_deg: Floats
    """φ2, at the victim."""
    transmitting: Bools
    """Has a beam on, and is above the victim's horizon."""


def interference(simulation: Simulation, sky: Sky, links: Ints) -> Interference:
    sight_km = sky.position_km - simulation.victim_km
    visible = dot(unit(sight_km), unit(simulation.victim_km)) > EDGE
    footprints = simulation.footprints
    pfd, on = fixed_pfd(simulation, footprints, sky, visible) if footprints else _tracking_pfd(simulation, sky, links)
    boresight = simulation.gso.boresight(sky.times_s)[:, None]
    off_axis_deg = angle_deg(sight_km, boresight)
    discrimination = _victim_discrimination(simulation, sight_km, boresight, off_axis_deg)
    return Interference(pfd * discrimination * visible, off_axis_deg, on & visible)


def _tracking_pfd(simulation: Simulation, sky: Sky, links: Ints) -> tuple[Floats, Bools]:
    """By time and satellite: the pfd at the victim, and whether it has a link."""
    time, station, link = np.nonzero(links != NO_SATELLITE)
    satellite = links[time, station, link]

    to_victim_km = simulation.victim_km - sky.position_km[time, satellite]
    to_station_km = simulation.stations.position_km[station] - sky.position_km[time, satellite]
    power_w = simulation.power.transmit_w(norm(to_station_km))  # eq. (15)
    power_w = power_w * simulation.traffic(sky.times_s[time], simulation.stations.longitude_deg[station])  # eq. (31)
    gain = 10 ** (simulation.satellite_pattern.gain_dbi(angle_deg(to_station_km, to_victim_km)) / 10)  # Gt(φ1)
    range_gain = gain / (4 * np.pi * (1e3 * norm(to_victim_km)) ** 2)  # eq. (13), before Gr

    pfd, serving = np.zeros(sky.position_km.shape[:2]), np.zeros(sky.position_km.shape[:2], bool)
    np.add.at(pfd, (time, satellite), power_w * range_gain * simulation.stations.coupling[station])
    serving[time, satellite] = True
    return pfd, serving


def _victim_discrimination(simulation: Simulation, sight_km: Floats, boresight: Floats, off_axis_deg: Floats) -> Floats:
    """Gr(φ2) / Gr,max of eq. (18)."""
    pattern = simulation.victim_pattern
    gain_dbi = pattern.gain_dbi(off_axis_deg)
    if pattern.offset_back_lobes:
        right, above = dish_axes(simulation.victim_km, boresight)
        around_deg = np.degrees(np.arctan2(dot(sight_km, above), dot(sight_km, right))) % 360
        behind = off_axis_deg >= BACK_LOBES_FROM_DEG
        gain_dbi[behind] = bo1443_back_lobes_dbi(off_axis_deg[behind], around_deg[behind])
    return 10 ** ((gain_dbi - pattern.boresight_gain_dbi) / 10)
