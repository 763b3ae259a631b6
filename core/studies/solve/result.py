"""The result of a `solve` job."""

from typing import Literal

from core.statistics.confidence import Interval
from core.studies.common.interface import Result
from core.studies.common.margins import Finding
from core.types import Document


class SolveTrial(Finding):
    value: int | float
    passes: bool
    """Whether it was shown to comply by `margin_db`."""
    is_rough: bool
    """A rough look steers the search, and shows no pass."""


class SolveResult(Result):
    kind: Literal["solve"]
    field: str
    margin_db: float
    tolerance: float
    found: bool
    value: int | float | None
    """The passing value nearest the failing side."""
    worst_margin_db: float | None
    worst_margin_interval_db: Interval
    max_epfd_db: float | None
    failing_side: Literal["low", "high"] | None
    """Null if no value passes, or both ends do."""
    monotonic: bool
    """False if the trials show the margin both rising and falling."""
    worst: Document | None
    """With a `worst_site` as base, its worst site at `value`."""
    scenario: Document | None
    """The base with that value."""
    trials: list[SolveTrial]
    """By value."""
