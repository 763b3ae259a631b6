"""A route's objectives, and the C/(N+I) that each comes to (M.1319 §2.1)."""

import math
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, Strict, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.model import Model, Name
from core.models.inputs.quantities import LossDb, RateMbitS
from core.physics.modulation import Ber, Modulation, required_eb_n0_db
from core.physics.units import to_db

RatioDb = Annotated[float, Field(ge=-50, le=150)]
_TEST_TONE_DBPW0 = 90


class DigitalSignal(Model):
    """An ideal modem with its bit rate, or a real modem's curve."""

    type: Literal["digital"]
    """A digital signal, whose quality is a BER (M.1319 §2.1)."""
    modulation: Modulation | None = None
    """Of an ideal modem with no coding."""
    bit_rate_mbit_s: RateMbitS | None = None
    """Of that modem."""
    modem_points: list[Annotated[tuple[Ber, RatioDb], Strict(False)]] | None = Field(None, min_length=2, max_length=100)
    """Pairs of falling BER and the C/N in dB that gives it."""
    implementation_margin_db: LossDb = 0.0
    """Added to the C/N that the modem needs."""

    FORMS = (("modulation", "bit_rate_mbit_s"), ("modem_points",))

    @model_validator(mode="after")
    def _has_a_modem(self) -> Self:
        self.require_one_form(*self.FORMS)
        for index, (before, point) in enumerate(pairwise(self.modem_points or []), start=1):
            if point[0] >= before[0] or point[1] <= before[1]:
                allowed = f"a BER below {before[0]:g}, at a C/N above {before[1]:g}"
                raise refusal(f"modem_points[{index}]", "The BER must fall as C/N rises", point, allowed)
        return self

    def required_db(self, ber: float, bandwidth_mhz: float) -> float:
        if self.modulation and self.bit_rate_mbit_s:
            ideal_db = required_eb_n0_db(self.modulation, ber) + to_db(self.bit_rate_mbit_s / bandwidth_mhz)
            return ideal_db + self.implementation_margin_db
        bers, ratios_db = np.array(self.modem_points).T
        return float(np.interp(-math.log(ber), -np.log(bers), ratios_db)) + self.implementation_margin_db


class FmSignal(Model):
    type: str
    threshold_db: RatioDb = 10.0
    """The C/N below which FM gives no gain. The default is unconfirmed."""


class FdmFmSignal(FmSignal):
    type: Literal["fdm_fm"]
    """Analogue telephony, whose quality is a channel's noise or S/N (M.1319 §2.1)."""
    test_tone_deviation_khz: float = Field(ge=1, le=10_000)
    """R.m.s., in one channel."""
    top_frequency_khz: float = Field(ge=4, le=100_000)
    """The baseband frequency of the highest channel."""
    channel_bandwidth_khz: float = Field(3.1, ge=0.1, le=100)
    """Of one telephone channel."""
    improvement_db: LossDb = 6.5
    """Pre-emphasis and weighting together."""

    def gain_db(self, bandwidth_mhz: float) -> float:
        """S/N less C/N, in the top channel."""
        index = self.test_tone_deviation_khz / self.top_frequency_khz
        return to_db(1000 * bandwidth_mhz / self.channel_bandwidth_khz * index**2) + self.improvement_db


class TvFmSignal(FmSignal):
    type: Literal["tv_fm"]
    """Analogue television, whose quality is an S/N (M.1319 §2.1)."""
    peak_deviation_mhz: float = Field(ge=0.1, le=100)
    """Of the carrier, by the video signal."""
    top_frequency_mhz: float = Field(ge=0.1, le=100)
    """The highest in the video baseband."""
    improvement_db: LossDb
    """Pre-emphasis and weighting together, less any implementation margin."""

    def gain_db(self, bandwidth_mhz: float) -> float:
        return to_db(6 * self.peak_deviation_mhz**2 * bandwidth_mhz / self.top_frequency_mhz**3) + self.improvement_db


Signal = Annotated[DigitalSignal | FdmFmSignal | TvFmSignal, Field(discriminator="type")]


class Quality(Model):
    """One of the four."""

    c_ni_db: RatioDb | None = None
    """The quality as a ratio of the carrier to noise and interference, for any signal."""
    ber: Ber | None = None
    """The quality as a bit error ratio, for a digital signal."""
    s_n_db: RatioDb | None = None
    """The quality as a baseband ratio of signal to noise, for an FM signal."""
    noise_pw0p: float | None = Field(None, ge=0.001, le=1e9)
    """The quality as the weighted noise in a telephone channel, for FDM/FM."""

    FORMS = (("c_ni_db",), ("ber",), ("s_n_db",), ("noise_pw0p",))

    @model_validator(mode="after")
    def _is_one_quantity(self) -> Self:
        self.require_one_form(*self.FORMS)
        return self


class Objective(Quality):
    name: Name = ""
    """Your own name for the objective."""
    percent_of_time: float = Field(ge=1e-6, le=99)
    """For which the route may be worse than this."""
    time: Literal["all", "available"] = "all"
    """Whether that is a percentage of all time, or of available time."""


class Unavailability(Quality):
    consecutive_s: float = Field(10.0, ge=0.01, le=60)
    """Unavailable time begins with so long worse than this through fading alone, and ends with so long better."""


class Performance(Model):
    signal: Signal | None = None
    """What turns a baseband quality into C/(N+I). An objective given as C/(N+I) needs none."""
    objectives: Annotated[list[Objective], Field(max_length=10)] = []
    """Each is a quality, and the time for which the route may be worse (M.1319 §2.1)."""
    unavailable: Unavailability | None = None
    """The quality below which time does not count as available."""
    max_fdp_percent: float | None = Field(None, ge=1e-6, le=1e6)
    """A limit on the route's fractional degradation in performance, its mean I/N."""

    @model_validator(mode="after")
    def _objectives_suit_the_signal(self) -> Self:
        for index, objective in enumerate(self.objectives):
            self._check(f"objectives[{index}]", objective)
            if objective.time == "available" and self.unavailable is None:
                raise refusal("unavailable", "Required by an objective over available time", None, "an object")
        if self.unavailable:
            self._check("unavailable", self.unavailable)
        return self

    def _check(self, path: str, quality: Quality) -> None:
        for name, types in (("ber", ["digital"]), ("s_n_db", ["fdm_fm", "tv_fm"]), ("noise_pw0p", ["fdm_fm"])):
            if (value := getattr(quality, name)) is not None and not (self.signal and self.signal.type in types):
                allowed = f"c_ni_db, or {name} with a signal of type {' or '.join(types)}"
                raise refusal(f"{path}.{name}", "Does not suit the signal", value, allowed)
        points = self.signal.modem_points if isinstance(self.signal, DigitalSignal) else None
        if points and quality.ber and not points[-1][0] <= quality.ber <= points[0][0]:
            raise refusal(f"{path}.ber", "Off the modem's curve", quality.ber, f"{points[-1][0]:g} to {points[0][0]:g}")

    def required_db(self, quality: Quality, bandwidth_mhz: float) -> float:
        """Never below the threshold of FM."""
        if quality.c_ni_db is not None or self.signal is None:
            return quality.c_ni_db or 0
        if isinstance(self.signal, DigitalSignal):
            return self.signal.required_db(quality.ber or 0, bandwidth_mhz)
        s_n_db = _TEST_TONE_DBPW0 - to_db(quality.noise_pw0p) if quality.noise_pw0p else quality.s_n_db or 0
        return max(s_n_db - self.signal.gain_db(bandwidth_mhz), self.signal.threshold_db)
