"""The aggregate in rounds: each system alone; then, if asked, all on one clock; and more while the sum is in doubt."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from core.limits.verdicts import JudgedLimit, doubt, overall
from core.physics.units import from_db, to_db
from core.statistics.distributions import exact
from core.studies.aggregate_epfd.alone import Alone, Heard, parts_of
from core.studies.aggregate_epfd.setting import Setting
from core.studies.aggregate_epfd.sums import Spread, Sum, Support
from core.studies.aggregate_epfd.together import Together, with_coincidences
from core.studies.common.interface import Part
from core.studies.common.life.summary import widest_side_db
from core.studies.common.site.findings import PERCENTAGES
from core.studies.common.site.result import Ending
from core.types import Document

_FINEST_DB, _ROUNDING_DB = 0.02, 0.02
_WIDENING = 1.5
"""From 95 % to 99.7 %. Only that decides a verdict before the cap, since it is looked at after each round."""
_UNDECIDED_GROWTH, _MOST_GROWTH, _SPARE = 2.5, 6, 1.1
_NEGLIGIBLE_DB = 13
"""A system that stays this far below a level is not sampled further for its sake."""


@dataclass(frozen=True)
class Found:
    heard: dict[int, Heard]
    spreads: dict[int, Spread]
    """Of every system by its index, after its back-off."""
    together: Together | None
    total: Sum
    """Its terms are the systems; or the joint sum, and then the bare distributions."""
    limits: list[JudgedLimit]
    precision_db: float
    ended: Ending


def outcome(setting: Setting, partials: Iterable[Document]) -> Found | list[Part]:
    runs, joint_partials = {member.index: Alone(member) for member in setting.members}, []
    for document in partials:
        if "system" in document:
            runs[document["system"]].add(document)
        elif "joint" in document:
            joint_partials.append(document["joint"])
    outcomes = {index: run.outcome() for index, run in runs.items()}
    if parts := parts_of(outcomes.values()):
        return parts
    heard = {index: each for index, each in outcomes.items() if isinstance(each, Heard)}
    own = setting.bare | {index: each.spread for index, each in heard.items()}
    spreads = {index: own[index].times(gain) for index, gain in enumerate(setting.gains)}
    truncation, terms, together = (
        setting.truncation([x.run.step_s for x in heard.values()]),
        list(spreads.values()),
        None,
    )
    if setting.scenario.combine == "joint":
        together = Together(setting, list(heard.values()))
        for document in joint_partials:
            together.add(document)
        if parts := together.first_parts():
            return parts
        terms = [together.spread(), *(spreads[index] for index in setting.bare)]
    total = Sum(terms, truncation, _support(setting, heard.values()))
    limits, reached_db = (
        total.judged(setting.limits.limits),
        max(widest_side_db(total.truncated, x) for x in PERCENTAGES),
    )
    growth, level_db = _shortfall(setting, total, limits) if heard else (0, 0)
    if growth and (
        parts := together.further_parts(growth) if together else _finer(runs, heard, spreads, growth, level_db)
    ):
        return parts
    is_precise = reached_db <= setting.scenario.run.precision_db + _ROUNDING_DB
    if together:
        terms[0] = with_coincidences(terms[0], [spreads[index].high for index in heard], truncation)
        total = Sum(terms, truncation, total.support)
        limits = total.judged(setting.limits.limits)
        reached_db = max(widest_side_db(total.truncated, percent) for percent in PERCENTAGES)
    is_open = overall(limit.verdict for limit in limits) == "inconclusive"
    is_capped = together is not None or any(each.run.ended == "cap" for each in heard.values())
    ended: Ending = "decided"
    if is_open or not is_precise:
        ended = "cap" if growth and is_capped else "undecidable"
    return Found(heard, spreads, together, total, limits, reached_db, ended)


def _support(setting: Setting, heard: Iterable[Heard]) -> Support:
    doubts = [(each.distinct_samples or math.inf, each.coarse_step) for each in heard]
    distinct = min((samples for samples, _ in doubts), default=math.inf)
    return Support(setting.scenario.reference_bandwidth_khz, distinct, next((why for _, why in doubts if why), None))


def _shortfall(setting: Setting, total: Sum, limits: Sequence[JudgedLimit]) -> tuple[float, float]:
    """By how many times the samples seem to fall short, or 0; and the lowest level that is in doubt."""
    evidence, wanted_db, needs = total.truncated, setting.scenario.run.precision_db, list[tuple[float, float]]()
    for percent in PERCENTAGES:
        if (side_db := widest_side_db(evidence, percent)) > wanted_db + _ROUNDING_DB:
            top_db = evidence.interval_db(exact(percent))[1] or 0
            needs.append((min(_SPARE * (side_db / wanted_db) ** 2, _MOST_GROWTH), top_db))
    undecided, fails = list[tuple[float, float]](), False
    for limit, point in ((each, point) for each in limits for point in each.judged()):
        level_db, (low_db, high_db) = point.measured_epfd_db, point.confidence_interval_db
        if level_db is None or high_db is None or doubt(point.percent_not_exceeded, level_db > point.epfd_db, evidence):
            continue
        if low_db is not None and level_db - _WIDENING * (level_db - low_db) > point.epfd_db:
            fails = True
        elif point.percent_not_exceeded < 100 and level_db + _WIDENING * (high_db - level_db) > point.epfd_db:
            offset_db = to_db(evidence.reference_bandwidth_khz / limit.reference_bandwidth_khz)
            undecided.append((_UNDECIDED_GROWTH, level_db + offset_db))
    needs += [] if fails else undecided
    return max((growth for growth, _ in needs), default=0), min((db for _, db in needs), default=0)


def _finer(
    runs: dict[int, Alone], heard: dict[int, Heard], spreads: dict[int, Spread], growth: float, level_db: float
) -> list[Part]:
    """For the least precise of the systems that matter at this level, and that have not reached their caps."""
    reached = {
        index: runs[index].precision_db if sampling.precision_db is None else sampling.precision_db
        for index, each in heard.items()
        if (sampling := each.run.sampling) and spreads[index].high.top > from_db(level_db - _NEGLIGIBLE_DB)
    }
    wanted_db = max(round(max(reached.values(), default=0) / math.sqrt(growth), 3), _FINEST_DB)
    lagging = [index for index, own_db in reached.items() if own_db > wanted_db and heard[index].run.ended != "cap"]
    return parts_of(runs[index].to_within(wanted_db) for index in lagging)
