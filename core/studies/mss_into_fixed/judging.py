"""Step 8 and §2.3 of M.1319: a route's objectives against its C/N and C/(N+I)."""

from fractions import Fraction

from core.limits.verdicts import Verdict
from core.statistics.distributions import Distribution, exact
from core.studies.common.sharing.facts import from_to
from core.studies.common.sharing.spread import DECIDING, SHOWN, in_doubt
from core.studies.mss_into_fixed.inputs.objectives import Objective
from core.studies.mss_into_fixed.intervals import RouteIntervals
from core.studies.mss_into_fixed.result import JudgedObjective, RouteOutcome
from core.studies.mss_into_fixed.simulation.sampling import RouteTally, place_of

VERDICTS: dict[RouteOutcome, Verdict] = {
    "fails_anyway": "fail",
    "fails_only_with_interference": "fail",
    "undecided": "inconclusive",
    "meets": "pass",
    "no_objective": "not_applicable",
}
"""The gravest outcome first."""


def ratio_db(inverse: Distribution, percent: Fraction) -> float | None:
    """The ratio that is reached for all but this percentage of the time."""
    level_db = inverse.level_exceeded_db(percent)
    return None if level_db is None else -level_db


def change_db(name: str, percent: float, whole: RouteTally, half: RouteTally) -> float | None:
    now_db, before_db = (ratio_db(tally.levels[name], exact(percent)) for tally in (whole, half))
    return None if now_db is None or before_db is None else now_db - before_db


def judge_objective(
    objective: Objective, required_db: float, intervals: RouteIntervals, half: RouteTally, doubts: list[str]
) -> JudgedObjective:
    """`doubts` are those about the interference."""
    place, percent, whole = place_of(objective), objective.percent_of_time, intervals.tally
    without_db, with_db = (ratio_db(whole.levels[f"{place}/{name}"], exact(percent)) for name in ("c_n", "c_ni"))
    outcome: RouteOutcome
    if without_db is None or with_db is None:
        outcome, reason = "fails_anyway", "Fading alone leaves the route no available time."
    else:
        alone, together = (_doubt(f"{place}/{x}", percent, required_db, intervals) for x in ("c_n", "c_ni"))
        if without_db < required_db and alone is None:
            outcome, reason = "fails_anyway", None
        elif reason := next(iter(doubts), together):
            outcome = "undecided"
        elif with_db >= required_db:
            outcome = "meets"
        else:
            outcome = "fails_only_with_interference" if without_db >= required_db else "fails_anyway"
            reason = alone and f"It fails, but the run cannot be sure whether it would without interference. {alone}"
    return JudgedObjective(
        name=objective.name,
        percent_of_time=percent,
        time=objective.time,
        required_c_ni_db=required_db,
        c_n_db=without_db,
        c_ni_db=with_db,
        c_ni_interval_db=(None, None)
        if with_db is None
        else intervals.ratio_db(f"{place}/c_ni", exact(percent), SHOWN),
        margin_without_db=None if without_db is None else without_db - required_db,
        margin_db=None if with_db is None else with_db - required_db,
        change_db=change_db(f"{place}/c_ni", percent, whole, half),
        verdict=VERDICTS[outcome],
        outcome=outcome,
        reason=reason,
    )


def judge_fdp(
    limit_percent: float | None, percent: float, intervals: RouteIntervals, doubts: list[str]
) -> tuple[RouteOutcome, str | None]:
    if limit_percent is None:
        return "no_objective", None
    if reason := next(iter(doubts), in_doubt("FDP", limit_percent, intervals.fdp_percent(DECIDING))):
        return "undecided", reason
    return "meets" if percent <= limit_percent else "fails_only_with_interference", None


def _doubt(name: str, percent: float, required_db: float, intervals: RouteIntervals) -> str | None:
    """Why the run cannot tell on which side of the objective this ratio lies, if it cannot."""
    if intervals.is_decided(name, exact(percent), required_db, DECIDING):
        return None
    if intervals.misses_fades:
        return f"The run is too short: the record of fades lasts {max(intervals.route.records_s):.0f} s."
    if (bounds := intervals.ratio_db(name, exact(percent), DECIDING))[0] is None:
        return "The run is too short to hold enough independent samples for this percentage."
    return f"The objective lies inside the level's {100 * DECIDING:g} % interval, {from_to(bounds, '.2f', 'dB')}."
