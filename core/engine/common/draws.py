"""The draws of `random` selection. They depend on the seed, the step, the station and the satellite alone.

These functions take NumPy arrays of uint64, and also compile with Numba for single values.
"""

from typing import Any

import numpy as np


def draw(seed: Any, step: Any, station: Any, satellite: Any) -> Any:
    """A uniform number from 0 to 1: SplitMix64's mixing function, applied as each key is added."""
    state = seed
    for key in (step, station, satellite):
        state = state + (key + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
        state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        state = state ^ (state >> np.uint64(31))
    return (state >> np.uint64(11)) / 2.0**53


def period_start(step: Any, step_s: float, hold_s: float) -> Any:
    """The first step of this step's `hold_period`."""
    return np.ceil(np.floor((step + 1e-4) * step_s / hold_s) * hold_s / step_s - 1e-4)


def hold_period(step: Any, step_s: float, hold_s: float) -> Any:
    """How many multiples of `hold_s` have passed at this step. Links are drawn afresh when it changes."""
    return np.floor((step + 1e-4) * step_s / hold_s)
