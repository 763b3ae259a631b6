"""The `dual_step` method: coarse steps, and fine ones near the victim's beam or the exclusion zone (S.1592 §5.6)."""

from collections.abc import Iterator

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.common.samples import Samples
from core.engine.common.timing import COARSE_STEP_DEG
from core.engine.reference.fine_step import FineStep, Outcome
from core.physics.arc import separation_at_station_deg, separation_in_space_deg
from core.physics.geometry import norm, unit
from core.physics.units import wavelength_m
from core.types import Bools


def fine_region_deg(size: float) -> float:
    """φFSR-1 for a dish of `size` wavelengths (S.1592 eq. 35-36)."""
    return max(3.5, float(15.85 * size**-0.6))


class DualStep(FineStep):
    def run(self, first: int, end: int) -> Iterator[Samples]:
        coarse_steps = self.simulation.timing.coarse_steps
        for start, stop, satellites in self.batches(first, end, coarse_steps):
            steps = np.arange(start, stop)
            interval, offset = np.divmod(steps - start, coarse_steps)
            # The last step is sampled too, so that every coarse step is checked at both ends.
            coarse, fine = (offset == 0) | (steps == stop - 1), np.zeros(interval[-1] + 1, bool)
            while True:
                sampled = coarse | fine[interval]
                outcome = self.simulate(steps[sampled], satellites)
                near = steps[sampled][_in_fine_region(self.simulation, outcome)] - start
                wanted = np.concatenate([near, np.maximum(near - 1, 0)]) // coarse_steps
                if fine[wanted].all() or coarse_steps == 1:
                    break
                fine[wanted] = True  # finer steps can change held links, so look again
            yield self.accept(outcome, stop)


def _in_fine_region(simulation: Simulation, outcome: Outcome) -> Bools:
    """By time: is a transmitting satellite near the victim's beam (eq. 36) or the exclusion zone's edge (eq. 37)?"""
    victim, avoidance = simulation.victim, simulation.tracking.arc_avoidance
    time, satellite = np.nonzero(outcome.interference.transmitting)
    position_km = outcome.sky.position_km[time, satellite]
    size = victim.gso.earth_station.antenna.diameter_m / wavelength_m(victim.frequency_ghz)
    near = outcome.interference.off_axis_deg[time, satellite] <= fine_region_deg(size)
    if avoidance.angle_deg > 0:
        separation = separation_in_space_deg if avoidance.measured_at == "satellite" else separation_at_station_deg
        nearest_station = np.argmin(norm(simulation.stations.position_km - simulation.victim_km))
        shell = simulation.shell_of_satellite[outcome.sky.satellites[satellite]]
        edge_deg = simulation.avoidance_deg[nearest_station, shell]
        near |= np.abs(separation(simulation.victim_km, position_km) - edge_deg) <= COARSE_STEP_DEG
    if avoidance.latitude_deg > 0:
        past_belt_rad = np.abs(np.arcsin(unit(position_km)[:, 2])) - np.radians(avoidance.latitude_deg)
        seen_rad = past_belt_rad * norm(position_km) / norm(position_km - simulation.victim_km)
        near |= np.degrees(seen_rad) <= COARSE_STEP_DEG
    return np.bincount(time[near], minlength=len(outcome.sky.steps)) > 0
