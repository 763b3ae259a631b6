"""A system's life as a row of tiles: short spans of steps, each of which can be simulated by itself."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.common import draws
from core.engine.common.cones import Luck
from core.engine.common.samples import Peaks, TileEngine
from core.engine.common.viewing import Viewing
from core.engine.lifetime import warm_ups
from core.engine.masks.calculation import Calculation
from core.engine.runs import cost, masks
from core.physics.geometry import norm
from core.types import Ints

if TYPE_CHECKING:
    from core.engine.fast.beams.histories import Histories
    from core.engine.fast.life.finder import Finder

_BEAM_TILE_STEPS, _MASK_TILE_STEPS = 61, 13
"""At the step of eq. (34), each about doubles what it costs to start a tile. As primes they keep time with nothing."""
_HELD_TILE_PASSES, _MOST_TILE_STEPS = 0.45, 8191
"""Where links remember their whole past, a tile is long enough to be worth its warm-up."""
_START_SHARE, _WARM_UP_SHARE = 0.5, 0.4
"""Of the price of a start in a long block, and of a step whose epfd is worked out."""
_SAMPLE_S, _TILE_S, _WINDOW_S = 4e-8, 5e-6, 4e-4
"""The prices of keeping a sample, of weighing a tile, and of starting a window."""
_FEWEST_RIVALS = 3
"""Unless lucky draws are rarer than one in this many, `random` selection takes any satellite often enough."""


class Life(ABC):
    """The viewing's timing spans the life, and its orbits are those of `kept_for_life`. It belongs to this alone."""

    def __init__(self, viewing: Viewing, tile_steps: int, seed: int) -> None:
        self.viewing, self.seed = viewing, seed
        self.tile_steps = min(tile_steps, viewing.timing.samples)
        self.tiles = viewing.timing.samples // self.tile_steps

    @cached_property
    def finder(self) -> "Finder":
        from core.engine.fast.life.finder import Finder  # Numba is slow to import, and the API never needs it

        return Finder(self.viewing, self.tile_steps, self.luck)

    @abstractmethod
    def start(self, others: Sequence["Life"] = ()) -> TileEngine:
        """`others` are from `for_dish`."""

    def for_dish(self, other: Viewing) -> "Life":
        """The same tiles and links, heard by the dish of a viewing that differs in nothing else."""
        raise NotImplementedError("this engine takes one dish at a time")

    def with_tiles(self, steps: int) -> "Life":
        variant = copy.copy(self)
        Life.__init__(variant, self.viewing, steps, self.seed)
        for name in ("finder", "tile_cpu_s"):
            vars(variant).pop(name, None)
        return variant

    @property
    def window_steps(self) -> int:
        """If its engine takes only tiles of one length, that length."""
        return 0

    @cached_property
    @abstractmethod
    def tile_cpu_s(self) -> float: ...

    @property
    @abstractmethod
    def edge_deg(self) -> float:
        """How far from the victim's beam the exclusion zone ends."""

    @property
    def luck(self) -> Luck:
        return Luck()

    @property
    def lucky_draw(self) -> float:
        """A draw that a satellite nearly always needs in order to serve `luck.station`; 0 if there is none."""
        return 0

    @property
    def has_history(self) -> bool:
        """Whether the epfd at an instant depends on what went before."""
        return False

    @property
    def has_long_tiles(self) -> bool:
        """Each is then dear, and fewer are needed."""
        return self.tile_steps > 4 * _scaled(self.viewing, _BEAM_TILE_STEPS)

    def links_from(self, firsts: Ints) -> Ints:
        """For tiles that begin at these steps, the steps from which their links are followed."""
        return firsts

    def replay_steps(self, step: int) -> tuple[int, int]:
        """The first step and the end of a run that starts with no links and gives what was found at this step."""
        first = step // self.tile_steps * self.tile_steps
        return int(self.links_from(np.array([first]))[0]), first + self.tile_steps

    def ceilings(self, steps: Ints) -> Peaks:
        """The most that any history could give at each of these steps."""
        raise NotImplementedError("this system has no history")


class BeamLife(Life):
    viewing: Simulation

    def __init__(self, simulation: Simulation) -> None:
        tracking, step_s = simulation.tracking, simulation.timing.step_s
        steps = min(_scaled(simulation, _BEAM_TILE_STEPS), max(cost.block_steps(simulation), 2))
        if tracking.remembers and not simulation.footprints:
            steps = min(max(round(_HELD_TILE_PASSES * simulation.longest_pass_s / step_s), steps), _MOST_TILE_STEPS)
        super().__init__(simulation, steps, simulation.settings.seed)
        if not tracking.remembers:
            simulation.most_block_steps = min(
                max(self.tile_steps, int((tracking.hold_s or 0) / step_s) + 1), simulation.most_block_steps
            )

    @property
    def has_long_tiles(self) -> bool:
        return self.viewing.tracking.remembers and self.has_history

    def start(self, others: Sequence[Life] = ()) -> TileEngine:
        from core.engine.fast.beams.engine import Fast

        return Fast(self.viewing, [other.viewing.victim for other in others])

    def for_dish(self, other: Viewing) -> "BeamLife":
        variant, timing = copy.copy(self), replace(self.viewing.timing, beam_crossing_s=other.timing.beam_crossing_s)
        variant.viewing = self.viewing.timed(timing).heard_by(other.victim)
        return variant

    @cached_property
    def tile_cpu_s(self) -> float:
        simulation = self.viewing
        step_s = cost.fast_cpu_s_per_sample(simulation, simulation.timing.step_s)
        start_s = _START_SHARE * cost.fast_cpu_s_per_start(simulation) * (1 + 2 * simulation.tracking.holds_links)
        warm_up_steps = min(warm_ups.usual_steps(simulation), self._hold_steps / 2)
        if simulation.footprints:
            warm_up_steps /= simulation.ground_points
        return _TILE_S + start_s + self.tile_steps * (step_s + _SAMPLE_S) + _WARM_UP_SHARE * warm_up_steps * step_s

    @property
    def edge_deg(self) -> float:
        return float(self.viewing.avoidance_deg[self.luck.station].max())

    @property
    def luck(self) -> Luck:
        simulation = self.viewing
        nearest = int(np.argmin(norm(simulation.stations.position_km - simulation.victim_km)))
        return Luck(simulation.settings.seed, nearest, simulation.tracking.hold_s or 1)

    @property
    def lucky_draw(self) -> float:
        tracking = self.viewing.tracking
        rivals = self.viewing.census.in_view / (tracking.diversity + 2)
        return 1 - 1 / rivals if self.has_history and tracking.hold_s and rivals > _FEWEST_RIVALS else 0

    @property
    def has_history(self) -> bool:
        return self.viewing.tracking.holds_links and not self.viewing.footprints

    def links_from(self, firsts: Ints) -> Ints:
        """That is exact unless links remember their whole past."""
        simulation, (least, most) = self.viewing, self._warm_up_steps
        if not most:
            return firsts
        starts = np.maximum(firsts - warm_ups.lengths(self.seed, firsts, least, most), 0)
        if hold_s := simulation.tracking.hold_s:
            starts = np.maximum(starts, draws.period_start(firsts, simulation.timing.step_s, hold_s))
        steps: Ints = np.minimum(starts.astype(np.int64), firsts)
        return steps

    def ceilings(self, steps: Ints) -> Peaks:
        return self._histories.ceilings(steps)

    @cached_property
    def _histories(self) -> "Histories":
        from core.engine.fast.beams.histories import Histories

        return Histories(self.viewing)

    @cached_property
    def _warm_up_steps(self) -> tuple[float, float]:
        return warm_ups.tested_steps(self.viewing)

    @property
    def _hold_steps(self) -> float:
        return (self.viewing.tracking.hold_s or math.inf) / self.viewing.timing.step_s


class MaskLife(Life):
    """Where satellites are chosen for windows of time, a tile is one window."""

    viewing: Calculation

    def __init__(self, calculation: Calculation, seed: int) -> None:
        windows = calculation.windows
        super().__init__(calculation, windows.steps if windows else _scaled(calculation, _MASK_TILE_STEPS), seed)
        self.viewing.most_block_steps = min(self.tile_steps, self.viewing.most_block_steps)

    def start(self, others: Sequence[Life] = ()) -> TileEngine:
        return masks.start_engine(self.viewing)

    @property
    def window_steps(self) -> int:
        return self.viewing.windows.steps if self.viewing.windows else 0

    @cached_property
    def tile_cpu_s(self) -> float:
        step_s = masks.cpu_s_per_sample(self.viewing) + _SAMPLE_S
        return _TILE_S + self.tile_steps * step_s + _WINDOW_S * bool(self.viewing.windows)

    @property
    def edge_deg(self) -> float:
        return float(self.viewing.local.exclusion_deg.max())


def _scaled(viewing: Viewing, steps: int) -> int:
    """As long as so many steps of eq. (34)."""
    return max(2, min(round(steps * viewing.timing.longest_step_s / viewing.timing.step_s), viewing.most_block_steps))
