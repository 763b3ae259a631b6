"""Where the epfd at an instant comes from."""

from typing import NamedTuple

import numpy as np

from core.engine.beams.simulation import Simulation
from core.models.spot_beams import satellite_axes
from core.physics.geometry import angle_deg, unit
from core.types import Floats, Ints


class Sources(NamedTuple):
    """One entry for each beam that reaches the victim."""

    satellite: Ints
    epfd: Floats
    position_km: Floats
    off_beam_deg: Floats
    """φ1: the victim's angle from the axis of the satellite's beam."""
    off_dish_deg: Floats
    """φ2: the satellite's angle from the axis of the victim's."""


class Replayer:
    def __init__(self, simulation: Simulation) -> None:
        from core.engine.fast.beams.engine import Fast  # Numba is slow to import, and the API never needs it

        self.simulation, self._engine = simulation, Fast(simulation)

    def sources(self, step: int, links_from: int) -> Sources:
        simulation, terms = self.simulation, self._engine.terms(step, links_from)
        time_s, orbits = np.array([step * simulation.timing.step_s]), simulation.orbits[terms.satellite]
        position_km = orbits.positions_km(time_s)[0]
        to_victim_km = simulation.victim_km - position_km
        if simulation.footprints:
            axes = satellite_axes(position_km, orbits.headings(time_s)[0])
            every_deg = simulation.footprints.beams.off_axis_deg(np.einsum("nij,nj->ni", axes, unit(to_victim_km)))
            off_beam_deg = every_deg[np.arange(len(terms.beam)), terms.beam]
        else:
            off_beam_deg = angle_deg(simulation.stations.position_km[terms.beam] - position_km, to_victim_km)
        off_dish_deg = angle_deg(-to_victim_km, simulation.gso.boresight(time_s))
        return Sources(terms.satellite, terms.epfd, position_km, off_beam_deg, off_dish_deg)
