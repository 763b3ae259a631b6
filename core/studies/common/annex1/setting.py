"""A scenario worked out into what the engine takes."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache

from core.engine.beams.simulation import UNSEARCHED, Layout, Settings, Simulation
from core.engine.common.timing import COARSE_STEP_DEG, DENSEST_COUNTED_HITS, MAX_DURATION_S, Timing, fine_step_s
from core.limits.limit import Limit
from core.limits.verdicts import samples_needed
from core.physics.constants import DAY_S
from core.physics.orbits import Orbits, ground_track_repeat_s
from core.studies.common.annex1.scenario import EpfdFields, Run
from core.studies.common.site.setting import SiteSetting


class Setting(SiteSetting):
    scenario: EpfdFields

    def __init__(self, scenario: EpfdFields, layout: Layout = UNSEARCHED) -> None:
        super().__init__(scenario, scenario.ngso.constellation.orbits())
        settings = Settings(scenario.run.method, scenario.run.start_utc_hour, scenario.run.seed)
        self.simulation = Simulation(scenario.ngso, self.victim, self.timing, settings, layout)

    @cached_property
    def timing(self) -> Timing:
        _, highest_deg = self.gso.elevation_range_deg()
        beamwidth_deg = self.victim.pattern.beamwidth_deg
        return _choose_timing(self.scenario.run, self.orbits, highest_deg, beamwidth_deg, self.limits.limits)


def setting_of(scenario: EpfdFields, layout: Layout = UNSEARCHED) -> Setting:
    """The parts of one job share a setting, so that a process builds its tables once."""
    return _cached_setting(type(scenario), scenario.model_dump_json(), layout)


@lru_cache(maxsize=4)
def _cached_setting(model: type[EpfdFields], scenario_json: str, layout: Layout) -> Setting:
    return Setting(model.model_validate_json(scenario_json), layout)


def _choose_timing(
    run: Run, orbits: Orbits, elevation_deg: float, beamwidth_deg: float, limits: Sequence[Limit]
) -> Timing:
    """An automatic run has enough samples for every limit point, in whole repeats of the track or else whole days."""
    crossing_s = fine_step_s(orbits, elevation_deg, beamwidth_deg, hits=1)
    needed = max((samples_needed(percent) for limit in limits for _, percent in limit.points), default=1)
    repeat_s = ground_track_repeat_s(orbits)
    step_s = crossing_s / run.hits if run.step_s == "auto" else run.step_s
    if run.duration_s == "auto":
        if run.step_s == "auto":  # a slow orbit and a wide beam: shorten the step rather than run for centuries
            step_s = max(min(step_s, 0.99 * MAX_DURATION_S / needed), min(step_s, crossing_s / DENSEST_COUNTED_HITS))
        least_s = max(needed * max(step_s, crossing_s / DENSEST_COUNTED_HITS), DAY_S)
        cycle_s = repeat_s or DAY_S
        samples = math.ceil(
            min(math.ceil(least_s / cycle_s) * cycle_s, run.max_duration_s or MAX_DURATION_S) / step_s - 1e-6
        )
    else:
        samples = round(run.duration_s / step_s)
    coarse_steps = max(1, math.floor(crossing_s / step_s * COARSE_STEP_DEG / beamwidth_deg))  # eq. (38)
    return Timing(step_s, samples, crossing_s, coarse_steps, repeat_s)
