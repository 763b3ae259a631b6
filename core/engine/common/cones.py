"""The parts of the victim's sky whose passes are sampled more often than the rest of the life."""

from typing import NamedTuple

import numpy as np

from core.physics.constants import EARTH_RADIUS_KM
from core.physics.orbits import Orbits
from core.types import Ints


class Cone(NamedTuple):
    axis: tuple[float, float, float] | None
    """An Earth-fixed unit vector, or None for the victim's beam."""
    radius_deg: float
    spacing: int
    """A satellite inside is noticed at the multiples of this step."""
    keep: float
    """The share of those points that are kept, so that a long pass does not give many alike."""
    evenness: float = 0.0
    """Each family of orbits gets at least this much of an equal share, so that a few low satellites are not missed."""
    least_draw: float = 0.0
    """Under `random` selection, only satellites whose draw was at least this."""


class Luck(NamedTuple):
    """The draws of `random` selection at the station nearest the victim."""

    seed: int = 0
    station: int = 0
    hold_s: float = 1.0


def family_sizes(orbits: Orbits) -> tuple[Ints, int]:
    """For each satellite, how many have about its height and inclination; and the number of such families."""
    heights = np.round(np.log(orbits.perigee_km - EARTH_RADIUS_KM) / 0.15)
    keys = heights + 1j * np.round(np.degrees(orbits.inclination_rad) / 10)
    _, family, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    return sizes[family], len(sizes)
