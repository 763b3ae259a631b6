"""Antennas of the fixed service, from 1 to 70 GHz. Each pattern takes `size`, the diameter in wavelengths (D/λ)."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from core.antennas.inputs import DishTable
from core.antennas.pattern import Pattern, Piece, piecewise, slope
from core.inputs.errors import refusal
from core.inputs.model import Model
from core.units import to_db, wavelength_m

SMALLEST_SIZE = 2.1
"""Below it, the first side lobe of F.699 would reach past 48°."""
_GAIN_OVER_SIZE_DB = 7.7


def f699(size: float, peak_dbi: float) -> Pattern:
    """ITU-R F.699: the envelope of the side lobes' peaks."""
    if size > 100:
        return _dish(size, peak_dbi, 15.85 * size**-0.6, 32, -10)
    return _dish(size, peak_dbi, 100 / size, 52 - to_db(size), 10 - to_db(size))


def f1245(size: float, peak_dbi: float) -> Pattern:
    """ITU-R F.1245: the mean of the side lobes."""
    if size > 100:
        return _dish(size, peak_dbi, 12.02 * size**-0.6, 29, -13)
    return _dish(size, peak_dbi, 0, 39 - to_db(size) / 2, -3 - to_db(size) / 2)


def _first_lobe_dbi(size: float) -> float:
    return 2 + 15 * math.log10(size)


def _dish(size: float, peak_dbi: float, plateau_end_deg: float, slope_dbi: float, far_dbi: float) -> Pattern:
    edge_deg = 20 / size * math.sqrt(peak_dbi - _first_lobe_dbi(size))
    pieces: list[Piece] = [
        (edge_deg, lambda off_axis_deg: peak_dbi - 0.0025 * (size * off_axis_deg) ** 2),
        (plateau_end_deg, _first_lobe_dbi(size)),
        (48, slope(slope_dbi)),
        (180, far_dbi),
    ]
    return piecewise(pieces, beamwidth_deg=2 * math.sqrt(1200) / size)


class RelayDish(Model):
    """Give the diameter, the gain or both. One alone gives the other by G = 20 log(D/λ) + 7.7."""

    pattern: Literal["F.1245", "F.699"]
    diameter_m: float | None = Field(None, ge=0.01, le=30)
    peak_gain_dbi: float | None = Field(None, ge=15, le=70)

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if self.diameter_m is None and self.peak_gain_dbi is None:
            raise refusal("diameter_m", "This field is required", None, "diameter_m, peak_gain_dbi or both")
        return self

    def build(self, frequency_ghz: float) -> Pattern:
        if self.diameter_m is None:
            size = math.pow(10, ((self.peak_gain_dbi or 0) - _GAIN_OVER_SIZE_DB) / 20)
        elif (size := self.diameter_m / wavelength_m(frequency_ghz)) < SMALLEST_SIZE:
            allowed = f"{SMALLEST_SIZE * wavelength_m(frequency_ghz) + 0.0005:.3f} to 30 at this frequency"
            raise refusal("diameter_m", f"{self.pattern} needs {SMALLEST_SIZE} wavelengths", self.diameter_m, allowed)
        peak_dbi = self.peak_gain_dbi or 2 * to_db(size) + _GAIN_OVER_SIZE_DB
        least_dbi, most_dbi = _first_lobe_dbi(size) + 3, 2 * to_db(math.pi * size)
        if not least_dbi <= peak_dbi <= most_dbi:
            message = f"Does not suit a dish of this diameter at {frequency_ghz:g} GHz"
            raise refusal("peak_gain_dbi", message, peak_dbi, f"{least_dbi + 0.05:.1f} to {most_dbi - 0.05:.1f}")
        return (f699 if self.pattern == "F.699" else f1245)(size, peak_dbi)


RelayAntenna = Annotated[RelayDish | DishTable, Field(discriminator="pattern")]
