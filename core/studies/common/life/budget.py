"""How much of the life a job samples. Effort is counted in tiles' worth of work, at fixed prices."""

import math

from core.engine.lifetime.lives import Life
from core.physics.constants import HOUR_S
from core.studies.common.interface import Estimate
from core.studies.common.site.scenario import MAX_CPU_HOURS
from core.studies.common.site.setting import SiteSetting

_LEAST_CAP_S, _LEAST_CAP = 60, 40_000
_USUAL_EFFORT = 16_000
"""For a precision of 0.25 dB."""
_TUNING_S = 0.15
_FEWEST_PARTS, _MOST_PARTS, _PART_S, _LEAST_PART, _MOST_PART = 4, 2000, 2.0, 400, 100_000


def trial_effort(life: Life) -> int:
    return 600 if life.has_long_tiles else 1500


def tuning_s(life: Life) -> float:
    return _TUNING_S + 1.5 * trial_effort(life) * life.tile_cpu_s


def least_effort(life: Life) -> float:
    return 1600 if life.has_long_tiles else 4000


def cap_s(site: SiteSetting) -> float:
    usual_s = max(_LEAST_CAP_S, _LEAST_CAP * site.life.tile_cpu_s)
    return site.options.max_cpu_s or round(min(usual_s, MAX_CPU_HOURS * HOUR_S))


def most_effort(site: SiteSetting) -> float:
    """The cap, but the first round at least."""
    return max(cap_s(site) / site.life.tile_cpu_s, least_effort(site.life))


def usual_effort(site: SiteSetting) -> float:
    wanted = _USUAL_EFFORT * (0.25 / site.options.precision_db) ** 2 / (2 if site.life.has_long_tiles else 1)
    return min(max(wanted, least_effort(site.life)), most_effort(site))


def usual_and_most_s(site: SiteSetting) -> tuple[float, float]:
    life = site.life
    return tuning_s(life) + usual_effort(site) * life.tile_cpu_s, tuning_s(life) + most_effort(site) * life.tile_cpu_s


def part_count(life: Life, effort: float) -> int:
    """A part's size is bounded, and so is a worker's memory."""
    wanted = min(max(_FEWEST_PARTS, effort * life.tile_cpu_s / _PART_S), effort / _LEAST_PART, _MOST_PARTS)
    return math.ceil(max(wanted, effort / _MOST_PART))


def life_estimate(site: SiteSetting, besides_s: float, warnings: list[str]) -> Estimate:
    life, (usual_s, most_s), effort = site.life, usual_and_most_s(site), usual_effort(site)
    return Estimate(
        kind=site.scenario.kind,
        step_s=site.timing.step_s,
        duration_s=site.options.life_s,
        max_duration_s=site.options.life_s,
        samples=round(effort * life.tile_steps),
        cpu_s=besides_s + usual_s,
        max_cpu_s=besides_s + most_s,
        further_parts_s=most_s - usual_s,
        longest_part_s=tuning_s(life) + effort / part_count(life, effort) * life.tile_cpu_s,
        warnings=warnings,
    )


def check_s(site: SiteSetting) -> float:
    """The most that checking a pass over the life can cost."""
    return usual_and_most_s(site)[1] if site.limits.limits else 0
