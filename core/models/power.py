"""The power of a beam, in each form that a scenario or a filing gives it (S.1592 §5.3)."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.model import GainDbi, Model, TemperatureK
from core.models.inputs.quantities import BandwidthKhz
from core.physics.constants import BOLTZMANN_J_K
from core.physics.units import to_db, wavelength_m

DensityDbwHz = Annotated[float, Field(ge=-300, le=50)]
PowerW = Annotated[float, Field(ge=1e-9, le=1e6)]
BandwidthMhz = Annotated[float, Field(ge=1e-6, le=1e10)]
EirpDbw = Annotated[float, Field(ge=-200, le=100)]
PfdDb = Annotated[float, Field(ge=-300, le=-30)]


class _Power(Model):
    def _check_bandwidth(self, given_khz: float | None, *levels: str) -> None:
        """It has no default, since a wrong one is an error of 10 dB or more that nothing else would show."""
        level = next((name for name in levels if getattr(self, name) is not None), None)
        if level and given_khz is None:
            allowed = f"the bandwidth that {level} is in, such as 4, 40 or 1000"
            raise refusal("reference_bandwidth_khz", f"This field is required with {level}", None, allowed)
        if not level and given_khz is not None:
            allowed = f"only with {' or '.join(levels)}"
            raise refusal("reference_bandwidth_khz", "Has no effect on this form of power", given_khz, allowed)


class FixedPower(_Power):
    """Each beam's power: into its antenna, as an e.i.r.p. density, or as the pfd beneath its satellite."""

    mode: Literal["fixed"]
    """Every beam has the same power, whatever its range."""
    transmit_dbw_hz: DensityDbwHz | None = None
    """The density into each beam's antenna (S.1592 §4)."""
    transmit_w: PowerW | None = None
    """The power into each beam's antenna, spread evenly over `bandwidth_mhz`."""
    bandwidth_mhz: BandwidthMhz | None = None
    """Over which `transmit_w` is spread."""
    eirp_dbw: EirpDbw | None = None
    """The e.i.r.p. in `reference_bandwidth_khz`, at the antenna's peak gain."""
    pfd_db: PfdDb | None = None
    """dB(W/m²) in `reference_bandwidth_khz`, on the ground and on the axis of a beam that points at the nadir."""
    pfd_altitude_km: float | None = Field(None, ge=100, le=30_000)
    """The altitude from which a satellite gives `pfd_db`. Required if the constellation has several."""
    reference_bandwidth_khz: BandwidthKhz | None = None
    """The bandwidth that `eirp_dbw` or `pfd_db` is in, such as 4, 40 or 1000."""

    FORMS = (("transmit_dbw_hz",), ("transmit_w", "bandwidth_mhz"), ("eirp_dbw",), ("pfd_db",))
    COMPANIONS = {"eirp_dbw": ("reference_bandwidth_khz",), "pfd_db": ("reference_bandwidth_khz", "pfd_altitude_km")}

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self.require_one_form(*self.FORMS)
        self._check_bandwidth(self.reference_bandwidth_khz, "eirp_dbw", "pfd_db")
        if self.pfd_altitude_km is not None and self.pfd_db is None:
            raise refusal("pfd_altitude_km", "Has no effect on this form of power", self.pfd_altitude_km, "with pfd_db")
        return self

    def density_dbw_hz(self, peak_gain_dbi: float, boresight_gain_dbi: float, altitude_km: float) -> float:
        """At the antenna's input. `altitude_km` is the constellation's."""
        if self.pfd_db is not None:
            spreading_db = to_db(4 * math.pi * (1e3 * (self.pfd_altitude_km or altitude_km)) ** 2)
            return _per_hz(self.pfd_db, self.reference_bandwidth_khz) + spreading_db - boresight_gain_dbi
        if self.eirp_dbw is not None:
            return _per_hz(self.eirp_dbw, self.reference_bandwidth_khz) - peak_gain_dbi
        return _density_dbw_hz(self.transmit_dbw_hz, self.transmit_w, self.bandwidth_mhz)


class RangeControl(_Power):
    """Power control on range: each beam delivers the same density to its own earth station."""

    mode: Literal["range_control"]
    """Each beam's power follows the range to its own earth station (S.1592 eq. 15)."""
    received_dbw_hz: DensityDbwHz | None = None
    """Pr of S.1592 eq. (15): the density that an isotropic antenna at the station would receive."""
    c0_n0_db: float | None = Field(None, ge=-50, le=150)
    """What the non-GSO earth station needs. With its gain and noise it gives Pr (S.1592 eq. 16)."""
    station_gain_dbi: GainDbi | None = None
    """The non-GSO earth station's peak gain (Grw of S.1592 eq. 16)."""
    station_noise_temperature_k: TemperatureK | None = None
    """The non-GSO earth station's (Tw of S.1592 eq. 16)."""
    pfd_db: PfdDb | None = None
    """dB(W/m²) in `reference_bandwidth_khz`, which each beam holds on the ground at its own station."""
    max_transmit_dbw_hz: DensityDbwHz | None = None
    """A ceiling on the density into each beam's antenna."""
    max_transmit_w: PowerW | None = None
    """A ceiling on the power into each beam's antenna, spread evenly over `bandwidth_mhz`."""
    bandwidth_mhz: BandwidthMhz | None = None
    """Over which `max_transmit_w` is spread."""
    max_eirp_dbw: EirpDbw | None = None
    """A ceiling on the e.i.r.p. in `reference_bandwidth_khz`, at the antenna's peak gain."""
    reference_bandwidth_khz: BandwidthKhz | None = None
    """The bandwidth that `pfd_db` and `max_eirp_dbw` are in, such as 4, 40 or 1000."""

    FORMS = (("received_dbw_hz",), ("c0_n0_db", "station_gain_dbi", "station_noise_temperature_k"), ("pfd_db",))
    COMPANIONS = {"pfd_db": ("reference_bandwidth_khz",)}

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self.require_one_form(*self.FORMS)
        if self.max_transmit_w or self.bandwidth_mhz or self.max_eirp_dbw is not None:
            self.require_one_form(("max_transmit_dbw_hz",), ("max_transmit_w", "bandwidth_mhz"), ("max_eirp_dbw",))
        self._check_bandwidth(self.reference_bandwidth_khz, "pfd_db", "max_eirp_dbw")
        return self

    def ceiling_dbw_hz(self, peak_gain_dbi: float) -> float:
        """At the antenna's input; infinite if there is none."""
        if self.max_eirp_dbw is not None:
            return _per_hz(self.max_eirp_dbw, self.reference_bandwidth_khz) - peak_gain_dbi
        return _density_dbw_hz(self.max_transmit_dbw_hz, self.max_transmit_w, self.bandwidth_mhz)

    def target_dbw_hz(self, frequency_ghz: float) -> float:
        """Pr, from S.1592 eq. (16) if need be. Its gain and temperature are the wanted non-GSO station's."""
        if self.pfd_db is not None:
            isotropic_area_m2 = wavelength_m(frequency_ghz) ** 2 / (4 * math.pi)
            return _per_hz(self.pfd_db, self.reference_bandwidth_khz) + to_db(isotropic_area_m2)
        if self.c0_n0_db is None or self.station_gain_dbi is None or self.station_noise_temperature_k is None:
            assert self.received_dbw_hz is not None
            return self.received_dbw_hz
        return self.c0_n0_db + to_db(BOLTZMANN_J_K * self.station_noise_temperature_k) - self.station_gain_dbi


def _per_hz(level_db: float, bandwidth_khz: float | None) -> float:
    assert bandwidth_khz is not None
    return level_db - to_db(1e3 * bandwidth_khz)


def _density_dbw_hz(level_dbw_hz: float | None, power_w: float | None, bandwidth_mhz: float | None) -> float:
    if power_w and bandwidth_mhz:
        return to_db(power_w / (bandwidth_mhz * 1e6))
    return math.inf if level_dbw_hz is None else level_dbw_hz
