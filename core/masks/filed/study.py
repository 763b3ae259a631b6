"""The `mask_epfd` study, in the steps that core/study.py asks for."""

from collections.abc import Iterable
from dataclasses import astuple
from functools import lru_cache
from typing import Literal

import numpy as np

from core.constants import DAY_S
from core.epfd.result import RunSummary, Section, SiteStatistics
from core.epfd.statistics import judged_fields, resampling_blocks, tally_fields, weigh
from core.epfd.stretches import Stretch, cut_round
from core.epfd.study import CDF_FILES
from core.epfd.summary import worst_pass_of
from core.epfd.tally import Tally
from core.formats.packing import pack, unpack
from core.masks.filed.calculation import FiledCalculation
from core.masks.filed.scenario import MaskEpfdScenario
from core.masks.filed.verdicts import judge_points
from core.masks.parameters import NO_LIMIT
from core.masks.series import SERIES_BINS, envelope
from core.reports.mask_outline import filed_outline
from core.study import Estimate, Part, Progress, Study
from core.types import Document, Ints

_MOST_PARTS, _MOST_PARTS_WITH_WINDOWS = 2000, 64
_SETTING_UP_S = 0.1


class AppliedParameters(Section):
    """What the scenario came to at the victim's latitude."""

    satellites: int
    mask_points: int
    exclusion_angle_deg: tuple[float, float]
    min_elevation_deg: tuple[float, float]
    """With `exclusion_angle_deg`, the least and the greatest, over azimuths and over planes."""
    max_co_frequency: int | None
    min_duration_s: float
    window_series: int
    hits: float
    added_precession_deg_per_day: float
    gso_elevation_deg: tuple[float, float]
    victim_gain_dbi: float
    victim_beamwidth_deg: float


class MaskEpfdResult(SiteStatistics):
    kind: Literal["mask_epfd"]
    applied: AppliedParameters


def estimate(scenario: MaskEpfdScenario) -> Estimate:
    calculation = _calculation(scenario)
    calculation.check_size()
    timing, costs_s = calculation.timing, [part.cost_s for part in plan(scenario)]
    return Estimate(
        kind="mask_epfd",
        step_s=timing.step_s,
        duration_s=round(timing.duration_s, 6),
        max_duration_s=round(timing.duration_s, 6),
        samples=timing.samples,
        cpu_s=_SETTING_UP_S + sum(costs_s),
        max_cpu_s=_SETTING_UP_S + sum(costs_s),
        further_parts_s=0,
        longest_part_s=max(costs_s),
        warnings=calculation.warnings(),
    )


def plan(scenario: MaskEpfdScenario) -> list[Part]:
    calculation = _calculation(scenario)
    sample_s, windows = calculation.cpu_s_per_sample, calculation.windows
    least, most_parts = (4 * windows.steps, _MOST_PARTS_WITH_WINDOWS) if windows else (1, _MOST_PARTS)
    stretches = cut_round(0, calculation.timing.samples, sample_s, least, most_parts)
    return [Part({"stretch": astuple(each)}, (each.end - each.first) * sample_s) for each in stretches]


def run(scenario: MaskEpfdScenario, part: Part, progress: Progress) -> Document:
    tally, counts = _calculation(scenario).run(Stretch(*part.spec["stretch"]), progress)
    return {"tally": tally.document(), **({} if counts is None else {"series": pack(counts.T.ravel())})}


def combine(scenario: MaskEpfdScenario, partials: Iterable[Document]) -> MaskEpfdResult:
    calculation, tally = _calculation(scenario), Tally()
    timing, windows = calculation.timing, calculation.windows
    counts: Ints = np.zeros((windows.series if windows else 0, SERIES_BINS), np.int64)
    for document in partials:
        tally.merge(calculation, Tally.from_document(document["tally"]))
        if windows:
            counts += unpack(document["series"]).reshape(SERIES_BINS, -1).T
    whole = envelope(counts, tally.samples) if windows else tally.grouped(1)[0]
    blocks = resampling_blocks(calculation, tally)
    evidence = weigh(calculation, whole, blocks, tally.passes, whole.max_db, calculation.coarse_step)
    judged = [judge_points(limit, evidence, calculation.is_full_length) for limit in calculation.limits.limits]
    fields = judged_fields(calculation, evidence.rounded_down(), [limit for limit, _ in judged])
    fields["verdict_reason"] += " It is not the Bureau's examination."
    silent = [] if tally.events else ["mask: no signal ever reached the victim."]
    return MaskEpfdResult(
        kind="mask_epfd",
        **fields,
        **tally_fields(calculation, tally),
        warnings=calculation.warnings() + silent + [warning for _, own in judged for warning in own],
        worst_pass=worst_pass_of(calculation, tally, []),
        run=RunSummary(
            step_s=timing.step_s,
            duration_s=round(timing.duration_s, 6),
            samples=timing.samples,
            method="fast",
            ended="fixed",
            max_duration_s=round(timing.duration_s, 6),
            longest_allowed_step_s=calculation.longest_step_s,
            ground_track_repeat_s=timing.repeat_s,
        ),
        applied=_applied(calculation),
    )


def _applied(calculation: FiledCalculation) -> AppliedParameters:
    local, pattern, (lowest_deg, highest_deg) = (
        calculation.local,
        calculation.victim_pattern,
        calculation.gso.elevation_range_deg(),
    )
    return AppliedParameters(
        satellites=len(calculation.orbits),
        mask_points=len(calculation.grid.c),
        exclusion_angle_deg=(round(local.exclusion_deg.min(), 3), round(local.exclusion_deg.max(), 3)),
        min_elevation_deg=(round(local.min_elevations_deg.min(), 3), round(local.min_elevations_deg.max(), 3)),
        max_co_frequency=None if local.most_operating == NO_LIMIT else local.most_operating,
        min_duration_s=local.min_duration_s,
        window_series=calculation.windows.series if calculation.windows else 0,
        hits=round(calculation.timing.beam_crossing_s / calculation.timing.step_s, 3),
        added_precession_deg_per_day=calculation.schedule.added_precession_deg_s * DAY_S,
        gso_elevation_deg=(round(lowest_deg, 3), round(highest_deg, 3)),
        victim_gain_dbi=round(pattern.boresight_gain_dbi, 3),
        victim_beamwidth_deg=round(pattern.beamwidth_deg, 6),
    )


def _calculation(scenario: MaskEpfdScenario) -> FiledCalculation:
    return _cached_calculation(scenario.model_dump_json())


@lru_cache(maxsize=1)
def _cached_calculation(scenario_json: str) -> FiledCalculation:
    return FiledCalculation(MaskEpfdScenario.model_validate_json(scenario_json))


MASK_EPFD = Study(
    scenario_type=MaskEpfdScenario,
    result_type=MaskEpfdResult,
    estimate=estimate,
    plan=plan,
    run=run,
    combine=combine,
    files=CDF_FILES,
    outline=filed_outline,
)
