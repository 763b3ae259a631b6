"""Step 8 and §2.3 of M.1319: a route's objectives against its C/N and C/(N+I)."""

import math
from fractions import Fraction

from core.limits.verdicts import SAMPLES_PER_POINT, Verdict
from core.statistics.distributions import Distribution, exact
from core.studies.mss_into_fixed.inputs.objectives import Objective
from core.studies.mss_into_fixed.result import JudgedObjective, RouteOutcome
from core.studies.mss_into_fixed.simulation.sampling import AVAILABLE, ROUTE, RouteTally

VERDICTS: dict[RouteOutcome, Verdict] = {
    "fails_anyway": "fail",
    "fails_only_with_interference": "fail",
    "undecided": "inconclusive",
    "meets": "pass",
    "no_objective": "not_applicable",
}
"""The gravest outcome first."""
_DEVIATIONS = 1.96


def ratio_db(inverse: Distribution, percent: Fraction) -> float | None:
    """The ratio that is reached for all but this percentage of the time."""
    level_db = inverse.level_exceeded_db(percent)
    return None if level_db is None else -level_db


def change_db(name: str, percent: float, whole: RouteTally, half: RouteTally) -> float | None:
    now_db, before_db = (ratio_db(tally.levels[name], exact(percent)) for tally in (whole, half))
    return None if now_db is None or before_db is None else now_db - before_db


def judge_objective(
    objective: Objective, required_db: float, whole: RouteTally, half: RouteTally, held: float, doubts: list[str]
) -> JudgedObjective:
    """`held` samples make one independent one. `doubts` are those about the interference."""
    place, percent = AVAILABLE if objective.time == "available" else ROUTE, objective.percent_of_time
    without_db, with_db = (ratio_db(whole.levels[f"{place}/{name}"], exact(percent)) for name in ("c_n", "c_ni"))
    outcome: RouteOutcome
    if without_db is None or with_db is None:
        outcome, reason = "fails_anyway", "Fading alone leaves the route no available time."
    else:
        alone, together = (_doubt(f"{place}/{x}", percent, required_db, whole, half, held) for x in ("c_n", "c_ni"))
        if without_db < required_db and alone is None:
            outcome, reason = "fails_anyway", None
        elif reason := together or next(iter(doubts), None):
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
        margin_without_db=None if without_db is None else without_db - required_db,
        margin_db=None if with_db is None else with_db - required_db,
        change_db=change_db(f"{place}/c_ni", percent, whole, half),
        verdict=VERDICTS[outcome],
        outcome=outcome,
        reason=reason,
    )


def judge_fdp(limit_percent: float | None, percent: float, half_percent: float, doubts: list[str]) -> RouteOutcome:
    if limit_percent is None:
        return "no_objective"
    if doubts or abs(percent - limit_percent) < abs(percent - half_percent):
        return "undecided"
    return "meets" if percent <= limit_percent else "fails_only_with_interference"


def _doubt(
    name: str, percent: float, required_db: float, whole: RouteTally, half: RouteTally, held: float
) -> str | None:
    """Why the run cannot tell on which side of the objective this ratio lies, if it cannot."""
    levels = whole.levels[name]
    events = levels.samples / held * percent / 100
    if len(levels.counts) == 1:
        return None
    if events < SAMPLES_PER_POINT:
        return f"The run is too short: this percentage needs one {SAMPLES_PER_POINT / events:.3g} times as long."
    spread = _DEVIATIONS * percent * math.sqrt((1 - percent / 100) / events)
    low_db, now_db, high_db = (
        ratio_db(levels, each) or 0 for each in (Fraction(percent - spread), exact(percent), Fraction(percent + spread))
    )
    if low_db < required_db <= high_db:
        return f"The objective lies inside the 95 % interval of the fades drawn, {low_db:.2f} to {high_db:.2f} dB."
    if abs(now_db - required_db) < abs(moved_db := change_db(name, percent, whole, half) or 0):
        return f"The run's second half moved the level by {moved_db:+.2f} dB, which is more than the margin."
    return None
