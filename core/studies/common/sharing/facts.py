"""The base of the sharing studies' results, and how their numbers are rounded."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict

from core.limits.verdicts import Verdict


def significant(value: float) -> float:
    return float(f"{value:.6g}")


Rounded = Annotated[float, AfterValidator(lambda value: round(value, 3) + 0.0)]
"""Decibels, degrees and kilometres."""
Share = Annotated[float, AfterValidator(significant)]
"""Percentages, which may be tiny."""


class Facts(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True, allow_inf_nan=False, extra="forbid")


class Sampling(Facts):
    step_s: float
    duration_s: Rounded
    samples: int


def verdict_of(margin_db: float) -> Verdict:
    """By the margin as a result shows it. A level equal to its limit meets it."""
    return "pass" if round(margin_db, 3) >= 0 else "fail"


IN_FREE_SPACE = "Paths from satellites are in free space, from the geometric horizon upwards, over a spherical Earth."
