"""A scenario worked out into what the engine takes."""

import math
from functools import cached_property, lru_cache
from typing import Literal

from core.engine.beams.simulation import UNSEARCHED, Layout, Settings, Simulation
from core.engine.common.timing import (
    COARSE_STEP_DEG,
    DENSEST_COUNTED_HITS,
    MAX_DURATION_S,
    REQUIRED_HITS,
    Timing,
    fine_step_s,
)
from core.engine.lifetime.lives import BeamLife
from core.limits.verdicts import samples_needed
from core.physics.constants import DAY_S
from core.physics.orbits import ground_track_repeat_s
from core.studies.common.annex1.scenario import EpfdFields
from core.studies.common.site.scenario import LifeOptions
from core.studies.common.site.setting import SiteSetting


class Setting(SiteSetting):
    scenario: EpfdFields

    def __init__(self, scenario: EpfdFields, layout: Layout = UNSEARCHED) -> None:
        super().__init__(scenario, scenario.ngso.constellation.orbits())
        run, method = scenario.run, scenario.run.chosen_method
        self.samples_life = method == "lifetime"
        settings = Settings("fast" if method == "lifetime" else method, run.start_utc_hour, run.seed)
        self._plain = Simulation(scenario.ngso, self.victim, self.timing, settings, layout)
        self.simulation = self._plain if run.start_s is None else self._plain.kept_for_life(run.life_s)

    @property
    def options(self) -> LifeOptions:
        return self.scenario.run

    @cached_property
    def timing(self) -> Timing:
        run = self.scenario.run
        return self._life_timing(run.step_s, run.hits) if self.samples_life else self.unbroken_timing

    @cached_property
    def unbroken_timing(self) -> Timing:
        """An automatic run has enough samples for every limit point, in whole repeats of the track or whole days."""
        run, crossing_s, repeat_s = self.scenario.run, self._crossing_s, self._repeat_s
        needed = max(
            (samples_needed(percent) for limit in self.limits.limits for _, percent in limit.points), default=1
        )
        step_s = crossing_s / run.hits if run.step_s == "auto" else run.step_s
        if run.duration_s == "auto":
            if run.step_s == "auto":  # a slow orbit and a wide beam: shorten the step rather than run for centuries
                step_s = max(
                    min(step_s, 0.99 * MAX_DURATION_S / needed), min(step_s, crossing_s / DENSEST_COUNTED_HITS)
                )
            least_s = max(needed * max(step_s, crossing_s / DENSEST_COUNTED_HITS), DAY_S)
            cycle_s = repeat_s or DAY_S
            samples = math.ceil(
                min(math.ceil(least_s / cycle_s) * cycle_s, run.max_duration_s or MAX_DURATION_S) / step_s - 1e-6
            )
        else:
            samples = round(run.duration_s / step_s)
        coarse_steps = math.floor(crossing_s / step_s * COARSE_STEP_DEG / self.victim.pattern.beamwidth_deg)  # eq. (38)
        return Timing(step_s, samples, crossing_s, max(1, coarse_steps), repeat_s, round((run.start_s or 0) / step_s))

    @cached_property
    def life(self) -> BeamLife:
        """A check takes the step of eq. (34), whatever the run's."""
        timing = self.timing if self.samples_life else self._life_timing("auto", REQUIRED_HITS)
        return BeamLife(self._plain.timed(timing).kept_for_life(self.options.life_s))

    def _life_timing(self, given_s: float | Literal["auto"], hits: int) -> Timing:
        step_s = self._crossing_s / hits if given_s == "auto" else given_s
        return Timing(step_s, max(round(self.options.life_s / step_s), 1), self._crossing_s, 1, self._repeat_s)

    @cached_property
    def _crossing_s(self) -> float:
        _, highest_deg = self.gso.elevation_range_deg()
        return fine_step_s(self.shells, highest_deg, self.victim.pattern.beamwidth_deg, hits=1)

    @cached_property
    def _repeat_s(self) -> float | None:
        return ground_track_repeat_s(self.orbits)


def setting_of(scenario: EpfdFields, layout: Layout = UNSEARCHED) -> Setting:
    """The parts of one job share a setting, so that a process builds its tables once."""
    return _cached_setting(type(scenario), scenario.model_dump_json(), layout)


@lru_cache(maxsize=4)
def _cached_setting(model: type[EpfdFields], scenario_json: str, layout: Layout) -> Setting:
    return Setting(model.model_validate_json(scenario_json), layout)
