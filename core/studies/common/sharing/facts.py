"""The base of the sharing studies' results, and how their numbers are rounded."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict

from core.limits.verdicts import Verdict
from core.physics.constants import DAY_S
from core.reporting import wording
from core.types import Document

_JULIAN_YEAR_S = 365.25 * DAY_S


def significant(value: float) -> float:
    return float(f"{value:.6g}")


Rounded = Annotated[float, AfterValidator(lambda value: round(value, 3) + 0.0)]
"""Decibels, degrees and kilometres."""
Share = Annotated[float, AfterValidator(significant)]
"""Percentages, which may be tiny."""
Bounds = tuple[float | None, float | None]
"""The ends of an interval; None where the run sets no bound."""
RoundedBounds = tuple[Rounded | None, Rounded | None]
ShareBounds = tuple[Share | None, Share | None]


class Facts(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True, allow_inf_nan=False, extra="forbid")


class Sampling(Facts):
    step_s: float
    duration_s: Rounded
    """The time simulated, in all its stretches together."""
    samples: int
    life_s: float
    """The span from t = 0 that the stretches stand for."""
    stretches: int
    """How many were drawn from the life. It is 1 for an unbroken run, which had time for all that can happen."""
    stretch_s: Rounded
    """The length of each."""


def spread_of(run: Document) -> str:
    """How a run's time was spread, for a reader. A result of the first release has no life."""
    length = wording.duration(run["duration_s"])
    if "life_s" not in run:
        return f"{length} from the start"
    life = f"{run['life_s'] / _JULIAN_YEAR_S:.3g} years" if run["life_s"] >= 2 * _JULIAN_YEAR_S else None
    life = life or wording.duration(run["life_s"])
    if run["stretches"] == 1:
        return f"{length} unbroken, for a life of {life}"
    return f"{length} in {run['stretches']} stretches of {run['stretch_s']:.3g} s, drawn from a life of {life}"


def from_to(bounds: Bounds, form: str, unit: str) -> str:
    low, high = (None if end is None else f"{end:{form}}" for end in bounds)
    if low and high:
        return f"{low} to {high} {unit}".rstrip()
    return (
        " ".join(filter(None, (low, unit, "or more") if low else ("up to", high, unit))) if low or high else "unknown"
    )


def verdict_of(margin_db: float) -> Verdict:
    """By the margin as a result shows it. A level equal to its limit meets it."""
    return "pass" if round(margin_db, 3) >= 0 else "fail"


IN_FREE_SPACE = "Paths from satellites are in free space, from the geometric horizon upwards, over a spherical Earth."
