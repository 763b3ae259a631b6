"""For how long held links are followed before a tile, so that they stand as they would after years.

In a sparse system they soon forget how they began. In a dense, regular shell they take many passes to fall into their
lasting pattern, and until then levels can be out by several decibels. Where several shells overlap there is no such
pattern. Each tile gets its own length, since one length would always leave the same links standing.
"""

from statistics import fmean

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.common import draws
from core.types import Floats, Ints

_SHORT, _MIDDLE, _LONG = (2, 4), (4, 8), (8, 24)
"""The least and the most, in the longest passes."""
_MIXED_SHELLS = 3
_PROBES, _FORGOTTEN = 40, 0.98
"""A length will do if, at so many instants, this share of the links stand as they do after a far longer one."""


def usual_steps(simulation: Simulation) -> float:
    """For prices, which may not run the engine."""
    return fmean(_MIDDLE if _needs_a_test(simulation) else _SHORT) * _pass_steps(simulation)


def tested_steps(simulation: Simulation) -> tuple[float, float]:
    """The least and the most."""
    least, most = _enough_passes(simulation) if _needs_a_test(simulation) else _SHORT
    return least * _pass_steps(simulation), most * _pass_steps(simulation)


def lengths(seed: int, firsts: Ints, least: float, most: float) -> Floats:
    """For the tiles that begin at these steps. The law is triangular: an even one would favour some phases of a cycle
    of handovers, unless it spanned a whole number of them.
    """
    zero = np.zeros(1, np.uint64)
    one, other = (
        draws.draw(zero + np.uint64(seed), firsts.astype(np.uint64), zero + np.uint64(k), zero) for k in (0, 1)
    )
    steps: Floats = least + (most - least) * (one + other) / 2
    return steps


def _pass_steps(simulation: Simulation) -> float:
    return simulation.tracking.holds_links * simulation.longest_pass_s / simulation.timing.step_s


def _needs_a_test(simulation: Simulation) -> bool:
    """Satellites within 5 km and half a degree count as one shell, and unequal shells as fewer."""
    orbits = simulation.orbits
    keys = np.round(orbits.radius_km / 5) + 1j * np.round(2 * np.degrees(orbits.inclination_rad))
    shells = 1 / np.sum((np.unique(keys, return_counts=True)[1] / len(orbits)) ** 2)
    return bool(simulation.tracking.remembers and not simulation.footprints and shells < _MIXED_SHELLS)


def _enough_passes(simulation: Simulation) -> tuple[int, int]:
    from core.engine.fast.beams.engine import Fast  # Numba is slow to import, and the API never needs it

    engine, steps = Fast(simulation), np.random.default_rng(0).integers(simulation.timing.samples, size=_PROBES)

    def links(passes: float) -> Ints:
        starts, found = np.maximum(steps - round(passes * _pass_steps(simulation)), 0), []
        for at in range(_PROBES):
            engine.tiles(steps[at : at + 1], 1, starts[at : at + 1])
            found.append(np.sort(engine.work.links["satellite"], axis=1))
        return np.array(found)

    lasting = links(fmean(_LONG))
    return next((each for each in (_SHORT, _MIDDLE) if np.mean(links(fmean(each)) == lasting) >= _FORGOTTEN), _LONG)
