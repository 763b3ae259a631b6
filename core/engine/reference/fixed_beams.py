"""The pfd that beams fixed to the satellites put at the victim (S.1592 §2.2), each off while it breaks avoidance."""

import numpy as np

from core.engine.beams.footprints import Footprints
from core.engine.beams.simulation import Simulation
from core.engine.common.thresholds import EDGE
from core.engine.reference.sky import Sky, outside_belt
from core.models.spot_beams import satellite_axes
from core.physics.arc import is_clear
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import norm, unit
from core.types import Bools, Floats


def fixed_pfd(simulation: Simulation, footprints: Footprints, sky: Sky, visible: Bools) -> tuple[Floats, Bools]:
    """By time and satellite: the pfd, and whether any beam is on."""
    time, satellite = np.nonzero(visible & outside_belt(simulation, sky))
    position_km, times_s = sky.position_km[time, satellite], sky.times_s[time]
    axes = satellite_axes(position_km, simulation.orbits[sky.satellites].headings(sky.times_s)[time, satellite])
    shell = simulation.shell_of_satellite[sky.satellites[satellite]]
    ground_km = EARTH_RADIUS_KM * footprints.verticals[shell] @ axes[:, None]  # by satellite, beam and point
    lit, centre_km = _clear_of_arc(simulation, ground_km, position_km), ground_km[:, :, 0]

    power_w = simulation.power.transmit_w(norm(centre_km - position_km[:, None]))  # eq. (15)
    longitude_deg = np.degrees(np.arctan2(centre_km[..., 1], centre_km[..., 0]))
    power_w = power_w * footprints.beams.power_share * simulation.traffic(times_s[:, None], longitude_deg)  # eq. (31)
    to_victim_km = simulation.victim_km - position_km
    off_axis_deg = footprints.beams.off_axis_deg(np.einsum("nij,nj->ni", axes, unit(to_victim_km)))
    eirp_w = (lit * power_w * 10 ** (simulation.satellite_pattern.gain_dbi(off_axis_deg) / 10)).sum(axis=1)

    pfd, transmitting = np.zeros(visible.shape), np.zeros(visible.shape, bool)
    pfd[time, satellite] = eirp_w / (4 * np.pi * (1e3 * norm(to_victim_km)) ** 2)  # eq. (13), before Gr
    transmitting[time, satellite] = lit.any(axis=1)
    return pfd, transmitting


def _clear_of_arc(simulation: Simulation, ground_km: Floats, position_km: Floats) -> Bools:
    """By satellite and beam: every protected point sees the satellite far enough from the arc (§5.2.1.2)."""
    avoidance = simulation.tracking.arc_avoidance
    if avoidance.angle_deg == 0:
        return np.ones(ground_km.shape[:2], bool)
    satellite_km = np.broadcast_to(position_km[:, None, None], ground_km.shape)
    least_deg, in_space = avoidance.angle_deg - np.degrees(EDGE), avoidance.measured_at == "satellite"
    clear: Bools = np.all(is_clear(ground_km, satellite_km, least_deg, in_space), axis=2)
    return clear
