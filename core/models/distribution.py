"""A system's epfd as a bare distribution, which tells nothing of its orbits or beams."""

import math
from typing import Annotated, TypeAlias

from pydantic import AfterValidator, Field, Strict

from core.models.inputs.errors import refusal
from core.models.inputs.from_files import FileWarnings
from core.models.inputs.model import Model, Name
from core.models.inputs.quantities import BandwidthKhz

MAX_LEVELS = 20_000
SUM_TOLERANCE = 1e-6
Pair: TypeAlias = tuple[float | None, float]


def _all_the_time(pairs: list[Pair]) -> list[Pair]:
    if abs((total := math.fsum(share for _, share in pairs)) - 1) > SUM_TOLERANCE:
        hint = "; give the time with no signal as the level null" if total < 1 else ""
        hint = "; they are fractions, not percentages" if abs(total - 100) < 1 else hint
        raise refusal("", f"The shares of time add to {total:.9g}, not to 1{hint}", None, "1, to within 0.000001")
    return pairs


_Level = Annotated[float, Field(ge=-401, le=0)]
_Share = Annotated[float, Field(ge=0, le=100)]
Pairs = Annotated[
    list[Annotated[tuple[_Level | None, _Share], Strict(False)]],
    Field(min_length=1, max_length=MAX_LEVELS),
    AfterValidator(_all_the_time),
]


class BareCurve(Model):
    """A distribution that says what it was computed for. One for another victim is refused."""

    points: Pairs
    """Pairs of a level in dB(W/m²), or null for no signal, and its share of the time. The shares add to 1."""
    low_points: Pairs | None = None
    """The weak side of its 95 % confidence band, in the same form. By default the curve is taken as exact."""
    high_points: Pairs | None = None
    """The strong side of that band."""
    reference_bandwidth_khz: BandwidthKhz | None = None
    """The bandwidth of its levels."""
    diameter_m: float | None = Field(None, ge=0.01, le=500)
    """Of the dish that it was computed for."""
    pattern: Name | None = None
    """That dish's pattern, such as S.1428."""
    frequency_ghz: float | None = Field(None, ge=0.1, le=100_000)
    """The frequency that it was computed for."""
    file_warnings: FileWarnings = None
