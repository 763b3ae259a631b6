"""The result of an `aggregate_epfd` job."""

from typing import Literal

from core.limits.verdicts import Verdict
from core.statistics.confidence import Interval
from core.studies.common.site.result import Curve, JudgedCurve, RunSummary, Section

Form = Literal["beams", "mask", "distribution"]


class SingleEntry(Section):
    single_entry_margin_db: float | None = None
    """To Tables 22-1A to 22-1E, as its own kind of study gives it. Null if none applies, or with no signal."""
    single_entry_margin_interval_db: Interval = (None, None)
    single_entry_limit: str | None = None
    single_entry_verdict: Verdict = "not_applicable"


class SystemResult(SingleEntry, Curve):
    """Its curve and its margin are those of the system alone, after its `back_off_db`."""

    name: str
    form: Form
    share_of_excess: float | None
    """From 0 to 1: its mean share of the power while the sum is above `excess`. Null if there is none."""
    sole_back_off_db: float | None
    """How much less from it alone would bring a pass. 0 if the sum passes; null if no cut would be enough."""
    run: RunSummary | None
    """Null for a bare distribution."""


class Excess(Section):
    """The limit point that is exceeded most."""

    limit: str
    percent_not_exceeded: float
    epfd_db: float
    """The limit there, in the result's bandwidth."""


class Maximum(Section):
    full_epfd_db: float | None
    """Every independent system at its peak at once. On one clock, the highest sum that was met."""
    truncated_epfd_db: float | None
    """Without peaks that coincide for less than `truncation_percent`. No single system's peak is ever left out."""
    truncation_percent: float
    used: Literal["full", "truncated"]
    """By the verdict, by `max_epfd_db` and by `cdf`."""


class AggregateResult(JudgedCurve):
    kind: Literal["aggregate_epfd"]
    combine: Literal["convolution", "joint"]
    method: str
    """In words."""
    maximum: Maximum
    excess: Excess | None
    common_back_off_db: float | None
    """How much less from every system would bring a pass. 0 if the sum passes."""
    systems: list[SystemResult]
    run: RunSummary | None
    """Of all the systems, or of the one clock. Null if every system is a bare distribution."""
