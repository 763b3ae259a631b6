"""The `mask_epfd` study, in the steps of the study interface."""

from collections.abc import Iterable
from dataclasses import astuple
from functools import lru_cache
from typing import Literal

import numpy as np

from core.engine.common.stretches import Stretch, cut_round
from core.engine.common.tally import Tally
from core.engine.masks.series import SERIES_BINS, envelope
from core.engine.runs import masks
from core.models.masks.parameters import NO_LIMIT
from core.packing import pack, unpack
from core.physics.constants import DAY_S
from core.reporting.cdf_plot import Look
from core.studies.common.interface import Estimate, Part, Study
from core.studies.common.site.assumptions import OF_A_VICTIM
from core.studies.common.site.files import cdf_files, sky_files
from core.studies.common.site.findings import judged_fields, resampling_blocks, tally_fields, weigh, worst_pass_of
from core.studies.common.site.result import RunSummary, Section, SiteStatistics
from core.studies.mask_epfd.outline import filed_outline
from core.studies.mask_epfd.scenario import MaskEpfdScenario
from core.studies.mask_epfd.setting import MaskSetting
from core.studies.mask_epfd.verdicts import judge_points
from core.types import Document, Ints, Progress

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
    setting = _setting(scenario)
    setting.check_size()
    timing, costs_s = setting.timing, [part.cost_s for part in plan(scenario)]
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
        warnings=setting.warnings(),
    )


def plan(scenario: MaskEpfdScenario) -> list[Part]:
    setting = _setting(scenario)
    sample_s, windows = setting.cpu_s_per_sample, setting.calculation.windows
    least, most_parts = (4 * windows.steps, _MOST_PARTS_WITH_WINDOWS) if windows else (1, _MOST_PARTS)
    stretches = cut_round(0, setting.timing.samples, sample_s, least, most_parts)
    return [Part({"stretch": astuple(each)}, (each.end - each.first) * sample_s) for each in stretches]


def run(scenario: MaskEpfdScenario, part: Part, progress: Progress) -> Document:
    tally, counts = masks.run(_setting(scenario).calculation, Stretch(*part.spec["stretch"]), progress)
    return {"tally": tally.document(), **({} if counts is None else {"series": pack(counts.T.ravel())})}


def combine(scenario: MaskEpfdScenario, partials: Iterable[Document]) -> MaskEpfdResult:
    setting, tally = _setting(scenario), Tally()
    timing, windows = setting.timing, setting.calculation.windows
    counts: Ints = np.zeros((windows.series if windows else 0, SERIES_BINS), np.int64)
    for document in partials:
        tally.merge(setting.calculation, Tally.from_document(document["tally"]))
        if windows:
            counts += unpack(document["series"]).reshape(SERIES_BINS, -1).T
    whole = envelope(counts, tally.samples) if windows else tally.grouped(1)[0]
    blocks = resampling_blocks(setting, tally)
    evidence = weigh(setting, whole, blocks, tally.passes, whole.max_db, setting.coarse_step)
    judged = [judge_points(limit, evidence, setting.is_full_length) for limit in setting.limits.limits]
    fields = judged_fields(setting, evidence.rounded_down(), [limit for limit, _ in judged])
    fields["verdict_reason"] += " It is not the Bureau's examination."
    silent = [] if tally.events else ["mask: no signal ever reached the victim."]
    return MaskEpfdResult(
        kind="mask_epfd",
        **fields,
        **tally_fields(setting, tally),
        warnings=setting.warnings() + silent + [warning for _, own in judged for warning in own],
        worst_pass=worst_pass_of(setting, tally, []),
        run=RunSummary(
            step_s=timing.step_s,
            duration_s=round(timing.duration_s, 6),
            samples=timing.samples,
            method="fast",
            ended="fixed",
            max_duration_s=round(timing.duration_s, 6),
            longest_allowed_step_s=setting.longest_step_s,
            ground_track_repeat_s=timing.repeat_s,
        ),
        applied=_applied(setting),
    )


def _applied(setting: MaskSetting) -> AppliedParameters:
    local, pattern, (lowest_deg, highest_deg) = (
        setting.calculation.local,
        setting.victim.pattern,
        setting.gso.elevation_range_deg(),
    )
    return AppliedParameters(
        satellites=len(setting.calculation.orbits),
        mask_points=len(setting.calculation.grid.c),
        exclusion_angle_deg=(round(local.exclusion_deg.min(), 3), round(local.exclusion_deg.max(), 3)),
        min_elevation_deg=(round(local.min_elevations_deg.min(), 3), round(local.min_elevations_deg.max(), 3)),
        max_co_frequency=None if local.most_operating == NO_LIMIT else local.most_operating,
        min_duration_s=local.min_duration_s,
        window_series=setting.calculation.windows.series if setting.calculation.windows else 0,
        hits=round(setting.timing.beam_crossing_s / setting.timing.step_s, 3),
        added_precession_deg_per_day=setting.schedule.added_precession_deg_s * DAY_S,
        gso_elevation_deg=(round(lowest_deg, 3), round(highest_deg, 3)),
        victim_gain_dbi=round(pattern.boresight_gain_dbi, 3),
        victim_beamwidth_deg=round(pattern.beamwidth_deg, 6),
    )


def _setting(scenario: MaskEpfdScenario) -> MaskSetting:
    return _cached_setting(scenario.model_dump_json())


@lru_cache(maxsize=1)
def _cached_setting(scenario_json: str) -> MaskSetting:
    return MaskSetting(MaskEpfdScenario.model_validate_json(scenario_json))


MASK_EPFD = Study(
    title="epfd from a pfd mask",
    source="ITU-R S.1503",
    scenario_type=MaskEpfdScenario,
    result_type=MaskEpfdResult,
    estimate=estimate,
    plan=plan,
    run=run,
    combine=combine,
    files=cdf_files(Look("epfd")),
    scenario_files=sky_files(MaskEpfdScenario, estimate),
    outline=filed_outline,
    assumptions=[
        "The epfd is worked out from the pfd mask and the operating parameters as in Recommendation ITU-R S.1503, "
        "with its bins of 0.1 dB, but at the site given and not at a worst-case geometry.",
        *OF_A_VICTIM,
    ],
)
