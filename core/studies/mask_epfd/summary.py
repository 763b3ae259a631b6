"""Turns S.1503's own run, or samples of the life, into the result."""

from dataclasses import replace

from core.engine.common.tally import Tally
from core.engine.masks.series import envelope
from core.models.masks.parameters import NO_LIMIT
from core.physics.constants import DAY_S
from core.studies.common.life.check import with_check
from core.studies.common.site.findings import Observed, resampling_blocks, site_fields, weigh, worst_pass_of
from core.studies.common.site.result import RunSummary
from core.studies.mask_epfd.result import AppliedParameters, MaskEpfdResult
from core.studies.mask_epfd.setting import MaskSetting
from core.studies.mask_epfd.verdicts import BREACH, Span, judge_points
from core.types import Ints


def observe_run(setting: MaskSetting, tally: Tally, counts: Ints) -> Observed:
    """`counts` are those of the series of windows, if there are any."""
    timing, whole = setting.timing, envelope(counts, tally.samples) if counts.size else tally.grouped(1)[0]
    evidence = weigh(setting, whole, resampling_blocks(setting, tally), tally.passes, whole.max_db, setting.coarse_step)
    limits = [judge_points(limit, evidence, _span(setting))[0] for limit in setting.limits.limits]
    run = RunSummary(
        step_s=timing.step_s,
        duration_s=round(timing.duration_s, 6),
        samples=timing.samples,
        method="fast",
        ended="fixed",
        max_duration_s=round(timing.duration_s, 6),
        longest_allowed_step_s=setting.longest_step_s,
        ground_track_repeat_s=timing.repeat_s,
        start_s=round(timing.first * timing.step_s, 6),
    )
    return Observed(
        evidence, limits, tally.links, tally.events, worst_pass_of(timing.step_s, tally.events, []), run, []
    )


def summarise(setting: MaskSetting, observed: Observed, check: Observed | None) -> MaskEpfdResult:
    doubts = [
        each for limit in setting.limits.limits for each in judge_points(limit, observed.evidence, _span(setting))[1]
    ]
    rounded = observed.evidence.rounded_down()
    fields = site_fields(setting, observed, rounded)
    if check:
        fields = with_check(fields, rounded, replace(check, evidence=check.evidence.rounded_down()))
        over_life = [each for limit in setting.limits.limits for each in judge_points(limit, check.evidence, "life")[1]]
        if not any(each.startswith(BREACH) for each in doubts):
            doubts += [f"{each} That is over the life." for each in over_life if each.startswith(BREACH)]
    breaches = [f" But {each.removeprefix('limits: ')}" for each in doubts if each.startswith(BREACH)]
    if breaches:
        fields["verdict_reason"] = fields["verdict_reason"].replace(
            "every limit applied", "every point of the limits applied"
        )
    fields["verdict_reason"] += "".join(breaches[:1]) + " It is not the Bureau's examination."
    warnings = [*setting.warnings(), *silence(observed), *doubts, *observed.warnings]
    return MaskEpfdResult(kind="mask_epfd", **fields, warnings=warnings, applied=_applied(setting))


def silence(observed: Observed) -> list[str]:
    return [] if observed.events else ["mask: no signal ever reached the victim."]


def _span(setting: MaskSetting) -> Span:
    return "life" if setting.samples_life else "full" if setting.is_full_length else "short"


def _applied(setting: MaskSetting) -> AppliedParameters:
    local, pattern, (lowest_deg, highest_deg) = (
        setting.calculation.local,
        setting.victim.pattern,
        setting.gso.elevation_range_deg(),
    )
    return AppliedParameters(
        satellites=len(setting.calculation.orbits),
        mask_points=sum(len(grid.c) for grid in setting.calculation.grids),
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
