"""Antennas of the fixed service as a scenario gives them."""

import math
from typing import Annotated, Literal, Self, assert_never

from pydantic import Field, model_validator

from core.models.antennas.choices import DishTable
from core.models.inputs.errors import refusal
from core.models.inputs.model import Model
from core.physics.antennas.pattern import Pattern
from core.physics.antennas.radio_relay import SMALLEST_SIZE, f699, f1245, first_lobe_dbi
from core.physics.units import to_db, wavelength_m

_GAIN_OVER_SIZE_DB = 7.7


class RelayDish(Model):
    """Give the diameter, the gain or both. One alone gives the other by G = 20 log(D/λ) + 7.7."""

    pattern: Literal["F.1245", "F.699"]
    """The average side lobes of ITU-R F.1245, or the peak ones of F.699 (M.1319 step 2)."""
    diameter_m: float | None = Field(None, ge=0.01, le=30)
    """By default it follows from the gain."""
    peak_gain_dbi: float | None = Field(None, ge=15, le=70)
    """By default it follows from the diameter."""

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
        least_dbi, most_dbi = first_lobe_dbi(size) + 3, 2 * to_db(math.pi * size)
        if not least_dbi <= peak_dbi <= most_dbi:
            message = f"Does not suit a dish of this diameter at {frequency_ghz:g} GHz"
            raise refusal("peak_gain_dbi", message, peak_dbi, f"{least_dbi + 0.05:.1f} to {most_dbi - 0.05:.1f}")
        match self.pattern:
            case "F.699":
                return f699(size, peak_dbi)
            case "F.1245":
                return f1245(size, peak_dbi)
            case _:
                assert_never(self.pattern)


RelayAntenna = Annotated[RelayDish | DishTable, Field(discriminator="pattern")]
