"""Convolves a distribution of epfd with the link's fades, which are taken as independent of it."""

import math
from collections.abc import Sequence

import numpy as np

from core.limits.verdicts import Evidence, JudgedLimit
from core.statistics.distributions import BINS_PER_DB, Shares
from core.studies.common.link import result
from core.studies.common.link.setting import NO_INTERFERENCE, Criterion, LinkSetting

_FADE_PERCENTS = (5, 1, 0.1, 0.01, 0.001)
_MOST_RATIOS, _BELOW_THRESHOLD_DB = 400, 5


def figures(link: LinkSetting, evidence: Evidence, gain_db: float = 0) -> result.LinkFigures:
    """With every level of epfd stronger by this much."""
    curves = [Shares(bins + round(gain_db * BINS_PER_DB), shares) for bins, shares in evidence.curves()]
    rises, losses = (_ordered([cost.mean(x) for x in curves]) for cost in (link.rise_points, link.loss_percent))
    down, carried = link.unavailability_percent, link.efficiency
    return result.LinkFigures(
        unavailability_percent=_change(down, [down + rise for rise in rises]),
        spectral_efficiency=_change(carried, [carried * (1 - loss / 100) for loss in losses[::-1]]),
        throughput_loss_percent=_shown(losses[1]),
        throughput_loss_interval_percent=(_shown(losses[0]), _shown(losses[2])),
        unavailability_rise_points=_shown(rises[1]),
        relative_unavailability_rise_percent=_shown(100 * rises[1] / down) if down else None,
    )


def impact(link: LinkSetting | None, evidence: Evidence, limits: Sequence[JudgedLimit]) -> result.LinkImpact | None:
    """`limits` end with the link's criteria, as judged."""
    if link is None:
        return None
    downlink, judged = link.downlink, limits[len(limits) - len(link.criteria) :]
    fades_db = downlink.rain.fade_db(np.array(_FADE_PERCENTS)).tolist() if downlink.rain else []
    return result.LinkImpact(
        **dict(figures(link, evidence)),
        criteria=[_criterion(link, *pair, evidence) for pair in zip(link.criteria, judged, strict=True)],
        choices=result.Choices(**link.given.model_dump(include=set(result.Choices.model_fields))),
        clear_sky_c_n_db=downlink.clear_sky_c_n_db,
        threshold_c_n_db=downlink.threshold_db,
        epfd_to_i_n_db=link.epfd_to_i_n_db,
        elevation_deg=round(link.elevation_deg, 3),
        modes=len(downlink.modes),
        rain=[
            result.Fade(percent_exceeded=percent, attenuation_db=round(fade_db, 3))
            for percent, fade_db in zip(_FADE_PERCENTS, fades_db, strict=False)
        ],
        cdf=_cdf(link, evidence.distribution.shares()),
    )


def _ordered(values: list[float]) -> list[float]:
    return [min(values[:2]), values[1], max(values[1:])]


def _shown(value: float) -> float:
    return float(f"{value:.7g}")


def _change(without: float, values: list[float]) -> result.Change:
    low, middle, high = map(_shown, values)
    return result.Change.model_validate({"without": _shown(without), "with": middle, "with_interval": (low, high)})


def _criterion(link: LinkSetting, given: Criterion, judged: JudgedLimit, evidence: Evidence) -> result.JudgedCriterion:
    (point,), values = judged.points, list[float | None]()
    if allowance := given.limit.allowance:
        values += [_shown(given.scale * x) for x in _ordered([allowance[0].mean(curve) for curve in evidence.curves()])]
    else:
        levels_db = point.confidence_interval_db[0], point.measured_epfd_db, point.confidence_interval_db[1]
        values += [None if db is None else round(db + link.epfd_to_i_n_db, 3) for db in levels_db]
    return result.JudgedCriterion(
        field=given.field,
        limit=judged.id,
        allowed=given.allowed,
        value=values[1],
        interval=(values[0], values[2]),
        percent_not_exceeded=None if allowance else point.percent_not_exceeded,
        margin_db=judged.worst_margin_db,
        verdict=judged.verdict,
    )


def _cdf(link: LinkSetting, curve: Shares) -> result.RatioCdf:
    """From a little below the threshold, which is one of its ratios, to just above the clear sky's."""
    downlink, i_n = link.downlink, 10 ** ((curve.bins / BINS_PER_DB + link.epfd_to_i_n_db) / 10)
    span_db = downlink.clear_sky_c_n_db - downlink.threshold_db
    step_db = math.ceil(10 * (span_db + _BELOW_THRESHOLD_DB) / _MOST_RATIOS) / 10
    steps = range(-round(_BELOW_THRESHOLD_DB / step_db), math.floor(span_db / step_db + 1e-6) + 2)
    ratios_db = [round(downlink.threshold_db + step_db * step, 6) for step in steps]
    without = [float(downlink.percent_below(db, NO_INTERFERENCE)[0]) for db in ratios_db]
    added = [
        float((curve.shares * (downlink.percent_below(db, i_n) - own)).sum())
        for db, own in zip(ratios_db, without, strict=True)
    ]
    return result.RatioCdf(
        ratio_db=ratios_db,
        percent_below_without=list(map(_shown, without)),
        percent_below_with=[_shown(own + more) for own, more in zip(without, added, strict=True)],
    )
