"""A pass by another method stands only if sampling the whole life agrees."""

import math
from typing import Any

from core.limits.verdicts import Evidence, Verdict, overall, worst_margin_db
from core.physics.units import to_db
from core.reporting import wording
from core.statistics.distributions import exact
from core.studies.common.site.findings import Observed, curve_of
from core.studies.common.site.result import LifetimeCheck


def with_check(fields: dict[str, Any], run: Evidence, life: Observed) -> dict[str, Any]:
    """A result's fields, with the check and the verdict that follows. Its limits stay as the run judged them."""
    curve, verdict = curve_of(life.evidence), overall(limit.verdict for limit in life.limits)
    check = LifetimeCheck(
        verdict=verdict,
        worst_margin_db=worst_margin_db(limit.worst_margin_db for limit in life.limits),
        max_epfd_db=curve.max_epfd_db,
        percentiles=curve.percentiles,
        limits=life.limits,
        worst_pass=life.worst_pass,
        replay=life.replay,
        run=life.run,
    )
    if fields["verdict"] != "pass":
        return fields | {"lifetime": check}
    if verdict == "pass":
        agreement = f"Sampling {wording.duration(life.run.duration_s)} of the system's life agrees."
        return fields | {
            "lifetime": check,
            "verdict_reason": f"{fields['verdict_reason']} {agreement}",
        }
    return fields | {"lifetime": check, "verdict": "inconclusive", "verdict_reason": _disagreement(run, life, verdict)}


def _disagreement(run: Evidence, life: Observed, verdict: Verdict) -> str:
    pairs = [(limit, point) for limit in life.limits for point in limit.judged() if point.verdict == verdict]
    limit, point = min(pairs, key=lambda pair: math.inf if pair[1].margin_db is None else pair[1].margin_db)
    own_db = run.distribution.level_exceeded_db(100 - exact(point.percent_not_exceeded))
    if own_db is not None:
        own_db += to_db(limit.reference_bandwidth_khz / run.reference_bandwidth_khz)
    finding = "exceeds" if verdict == "fail" else "cannot be shown to keep to"
    sentences = [
        f"The run passes, but over {wording.duration(life.run.duration_s)} the epfd {finding} {limit.id}.",
        f"At {wording.percent(round(point.percent_not_exceeded, 6))} % the limit is {point.epfd_db:.2f} dB; the "
        "run gives "
        f"{wording.level(own_db)} and the life {wording.level(point.measured_epfd_db)}.",
        point.reason or 'Use run.method "lifetime" for the verdict over the life.',
        "This verdict speaks of this site only.",
    ]
    return " ".join(sentences)
