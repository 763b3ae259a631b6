"""The step and the duration of a run (S.1592 §5.6)."""

import math
from dataclasses import dataclass

import numpy as np

from core.physics.constants import EARTH_RATE_RAD_S
from core.physics.geometry import slant_range_km
from core.physics.orbits import Orbits

MAX_DURATION_S = 1e9
REQUIRED_HITS = 5
DENSEST_COUNTED_HITS = 16
"""S.1503 (D4.5, D4.6) sizes a run at 16 samples across the beam. Denser samples do not count as a longer run."""
COARSE_STEP_DEG = 1.5


@dataclass(frozen=True)
class Timing:
    step_s: float
    samples: int
    """Of the first round, where an automatic run may be extended."""
    beam_crossing_s: float
    """The shortest time in which a satellite crosses the victim's 3 dB beam."""
    coarse_steps: int
    """Ncoarse of eq. (38)."""
    repeat_s: float | None
    first: int = 0
    """The step at which the run begins."""

    @property
    def end(self) -> int:
        return self.first + self.samples

    @property
    def duration_s(self) -> float:
        return self.samples * self.step_s

    @property
    def longest_step_s(self) -> float:
        """The longest step that eq. (34) allows."""
        return self.beam_crossing_s / REQUIRED_HITS

    @property
    def too_coarse(self) -> bool:
        return self.step_s > self.longest_step_s * (1 + 1e-9)

    def distinct(self, samples: int) -> float:
        """How many of these samples count towards a pass."""
        return samples * min(1, self.step_s * DENSEST_COUNTED_HITS / self.beam_crossing_s)


def fine_step_s(orbits: Orbits, elevation_deg: float, beamwidth_deg: float, hits: int = REQUIRED_HITS) -> float:
    """Step that puts `hits` samples in the victim's 3 dB beam, for the fastest orbit (S.1592 eq. 32-34).

    With eq. (33) corrected (docs/method.md), sin θε / cos ε is range / rn, which also holds at the zenith.
    """
    omega, inclination = orbits.rate_rad_s, orbits.inclination_rad
    rate_rad_s = np.hypot(omega * np.cos(inclination) - EARTH_RATE_RAD_S, omega * np.sin(inclination))
    range_km = slant_range_km(orbits.radius_km, math.sin(math.radians(elevation_deg)))
    return float(np.min(math.radians(beamwidth_deg) / (rate_rad_s * hits) * range_km / orbits.radius_km))
