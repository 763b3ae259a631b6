"""The few satellites that fly far below or above the rest, and so set a run's step or reach by themselves."""

from typing import NamedTuple

import numpy as np

from core.types import Floats, Ints

_LEAST_FLEET, _ONE_IN, _FAR = 10, 20, 1.25


class Strays(NamedTuple):
    low: Ints
    """Their indices, the farthest from the rest first; and likewise `high`."""
    high: Ints
    lowest_km: float
    """Of the rest, as is `highest_km`."""
    highest_km: float


def find_strays(altitudes_km: Floats) -> Strays:
    """At most one satellite in twenty at each end, or just one; each a quarter or more from where the bulk begins."""
    order, count = np.argsort(altitudes_km, kind="stable"), len(altitudes_km)
    rising_km, few = altitudes_km[order], max(1, count // _ONE_IN) * (count >= _LEAST_FLEET)
    first = int(np.searchsorted(rising_km, rising_km[few] / _FAR))
    end = int(np.searchsorted(rising_km, rising_km[-1 - few] * _FAR, "right"))
    return Strays(order[:first], order[end:][::-1], float(rising_km[first]), float(rising_km[end - 1]))
