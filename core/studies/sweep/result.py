"""The result of a `sweep` job."""

from typing import Any, Literal

from core.studies.common.interface import Result
from core.studies.common.margins import Curve, Finding


class SweptCase(Finding):
    values: dict[str, Any]
    """By field."""
    curve: Curve | None


class SweepOutcome(Result):
    kind: Literal["sweep"]
    base_kind: str
    worst_margin_db: float | None
    max_epfd_db: float | None
    fields: list[str]
    shape: list[int]
    """With `fields`, how many values each has."""
    cases: list[SweptCase]
    """One for each combination, the last field fastest."""
