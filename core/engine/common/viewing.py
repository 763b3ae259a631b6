"""A victim and the orbits in its sky: what every method starts from, whatever sets the satellites' power."""

import copy
import math
from dataclasses import replace
from typing import Self

from core.engine.common.timing import Timing
from core.models.victim import Victim
from core.physics.orbits import Orbits, over_life


class Viewing:
    most_block_steps = 2048
    """The kernels work a block at a time. Short ones are quicker to start, and long ones cheaper for each step."""

    def __init__(self, victim: Victim, orbits: Orbits, station_keeping_deg: float, timing: Timing) -> None:
        self.victim, self.gso, self.timing = victim, victim.gso, timing
        self.victim_km, self.victim_pattern = victim.gso.earth_station.position_km, victim.pattern
        self.orbits, self.station_keeping_deg = orbits, station_keeping_deg
        self.shells, self.shell_of_satellite = orbits.shells()

    def kept_on_station(self, first: int, end: int) -> Self:
        """With every node sliding across its station-keeping range between these steps (S.1503 D6.3.4)."""
        half_rad = math.radians(self.station_keeping_deg)
        if not half_rad:
            return self
        rate_rad_s, variant = 2 * half_rad / ((end - first) * self.timing.step_s), self._copy()
        node_rad = self.orbits.node_rad - half_rad - rate_rad_s * first * self.timing.step_s
        variant.orbits = replace(
            self.orbits, node_rad=node_rad, precession_rad_s=self.orbits.precession_rad_s + rate_rad_s
        )
        return variant

    def kept_for_life(self, life_s: float) -> Self:
        """With the orbits of `over_life`, for good."""
        variant = self._copy()
        variant.orbits, variant.station_keeping_deg = over_life(self.orbits, self.station_keeping_deg, life_s), 0
        return variant

    def timed(self, timing: Timing) -> Self:
        variant = self._copy()
        variant.timing = timing
        return variant

    def heard_by(self, victim: Victim) -> Self:
        """By another dish at the same site, on the same frequency."""
        variant = self._copy()
        variant.victim, variant.gso, variant.victim_pattern = victim, victim.gso, victim.pattern
        return variant

    def _copy(self) -> Self:
        """Shares what is slow to work out."""
        return copy.copy(self)
