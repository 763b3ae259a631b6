"""The victim's wanted link, and what its operator will bear."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.model import Model

RatioDb = Annotated[float, Field(ge=-30, le=60)]


class Rain(Model):
    rate_mm_h: float = Field(ge=0, le=300)
    """The rain rate exceeded for 0.01 % of an average year, in mm/h (R0.01 of ITU-R P.837)."""
    height_km: float = Field(ge=0, le=8)
    """The rain height above sea level: the 0 °C isotherm of ITU-R P.839, plus 0.36 km."""
    station_height_km: float = Field(0.0, ge=-0.5, le=8)
    """The earth station's height above sea level."""
    tilt_deg: float = Field(45.0, ge=-90, le=180)
    """Of the polarization from the horizontal: 0 is horizontal, 90 vertical, and 45 stands for circular (P.838)."""


class Mode(Model):
    """May also be written as the pair [c_n_db, spectral_efficiency]."""

    c_n_db: RatioDb
    """The least C/(N+I) at which the mode works."""
    spectral_efficiency: float = Field(gt=0, le=30)
    """In bit/s/Hz."""

    @model_validator(mode="before")
    @classmethod
    def _from_pair(cls, given: Any) -> Any:
        is_pair = isinstance(given, list | tuple) and len(given) == 2
        return dict(zip(cls.model_fields, given, strict=True)) if is_pair else given


class NoiseCriterion(Model):
    i_n_db: float = Field(ge=-60, le=60)
    """The interference in the carrier over its noise, in a clear sky."""
    percent_not_exceeded: float = Field(ge=0, le=100)
    """The percentage of time for which I/N may be no higher."""


class Criteria(Model):
    """Each that is given enters the verdict."""

    max_throughput_loss_percent: float | None = Field(None, ge=0.001, le=99)
    """Of the mean spectral efficiency without interference."""
    max_unavailability_rise_points: float | None = Field(None, ge=1e-6, le=99)
    """The absolute rise, in percentage points: 0.1 lets 0.2 % become 0.3 %."""
    max_relative_unavailability_rise_percent: float | None = Field(None, ge=0.01, le=10_000)
    """The relative rise: 3 lets 0.2 % become 0.206 %."""
    i_n: list[NoiseCriterion] = Field([], max_length=20)
    """Levels of I/N, each with the time for which it must hold."""


class Link(Model):
    """The GSO downlink that the earth station receives."""

    clear_sky_c_n_db: RatioDb | None = None
    """C/N with no rain and no non-GSO interference. Or give `eirp_dbw` and `carrier_bandwidth_mhz`."""
    eirp_dbw: float | None = Field(None, ge=-30, le=120)
    """Of the carrier, towards the station. C/N then follows from the range, the dish and its noise temperature."""
    carrier_bandwidth_mhz: float | None = Field(None, ge=0.001, le=5000)
    """The noise bandwidth of the carrier that has `eirp_dbw`."""
    other_losses_db: float | None = Field(None, ge=0, le=50)
    """With `eirp_dbw`: gas, cloud, pointing and the like, which lower the carrier alone. By default 0."""
    threshold_c_n_db: RatioDb
    """The link is unavailable while C/(N+I) is below this."""
    rain: Literal["none"] | Rain
    """The climate for ITU-R P.618, or "none" for a sky that is always clear."""
    modes: Annotated[list[Mode], Field(min_length=1, max_length=200)] | None = None
    """The modem's modes, in rising order. By default the curve of ITU-R S.2131, eq. (3)."""
    overlap_percent: float = Field(100.0, gt=0, le=100)
    """How much of the carrier's bandwidth the interference covers."""
    interference_fades: bool = False
    """Whether rain fades the interference as much as the carrier, as near the main beam. False is cautious."""
    sky_noise: bool = True
    """Whether rain also raises the noise, by 275 K times the share that it absorbs (P.618 §3)."""
    outage_stops_throughput: bool = True
    """Whether nothing is carried below the threshold. If false, the efficiency follows its curve on down."""
    criteria: Criteria = Criteria()
    """What the interference may cost. With none, the cost is only reported."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        self.require_one_form(("clear_sky_c_n_db",), ("eirp_dbw", "carrier_bandwidth_mhz"))
        if self.other_losses_db is not None and self.eirp_dbw is None:
            message = "Has no effect on a C/N that is given"
            raise refusal("other_losses_db", message, self.other_losses_db, "only with eirp_dbw")
        for index, (before, mode) in enumerate(pairwise(self.modes or ()), start=1):
            for name in Mode.model_fields:
                if getattr(mode, name) <= getattr(before, name):
                    message = (
                        "Each mode must need more than the one before, and carry more; leave out any that does not"
                    )
                    allowed = f"more than {getattr(before, name):g}"
                    raise refusal(f"modes[{index}].{name}", message, getattr(mode, name), allowed)
        return self
