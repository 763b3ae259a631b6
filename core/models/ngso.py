"""The non-GSO system as a scenario gives it (S.1592 §2)."""

from typing import Annotated, Literal, Self, assert_never

from pydantic import Field, model_validator

from core.models.antennas.choices import SatelliteAntenna
from core.models.constellation import Constellation
from core.models.inputs.errors import refusal
from core.models.inputs.model import GainDbi, Model, Name, TemperatureK, Whole
from core.models.spot_beams import SpotBeams
from core.models.stations import EarthStations
from core.physics.constants import BOLTZMANN_J_K
from core.physics.units import to_db

DEFAULT_HOLD_S = 15.0

Selection = Literal["highest_elevation", "highest_elevation_hold", "longest_dwell", "largest_arc_separation", "random"]
Memory = Literal["none", "since_the_draw", "whole_past"]
"""How much of the past the links at one time depend on."""
DensityDbwHz = Annotated[float, Field(ge=-300, le=50)]
PowerW = Annotated[float, Field(ge=1e-9, le=1e6)]
BandwidthMhz = Annotated[float, Field(ge=1e-6, le=1e10)]


def _density_dbw_hz(level_dbw_hz: float | None, power_w: float | None, bandwidth_mhz: float | None) -> float | None:
    return to_db(power_w / (bandwidth_mhz * 1e6)) if power_w and bandwidth_mhz else level_dbw_hz


class FixedPower(Model):
    """The power into each beam's antenna: a density, or watts spread evenly over a bandwidth."""

    mode: Literal["fixed"]
    transmit_dbw_hz: DensityDbwHz | None = None
    transmit_w: PowerW | None = None
    bandwidth_mhz: BandwidthMhz | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self.require_one_form(("transmit_dbw_hz",), ("transmit_w", "bandwidth_mhz"))
        return self

    @property
    def ceiling_dbw_hz(self) -> float | None:
        return _density_dbw_hz(self.transmit_dbw_hz, self.transmit_w, self.bandwidth_mhz)


class RangeControl(Model):
    """Power control on range: each beam delivers the same density to its own earth station."""

    mode: Literal["range_control"]
    received_dbw_hz: DensityDbwHz | None = None
    """Pr of eq. (15): the density that an isotropic antenna at the station would receive."""
    c0_n0_db: float | None = Field(None, ge=-50, le=150)
    station_gain_dbi: GainDbi | None = None
    station_noise_temperature_k: TemperatureK | None = None
    max_transmit_dbw_hz: DensityDbwHz | None = None
    max_transmit_w: PowerW | None = None
    bandwidth_mhz: BandwidthMhz | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self.require_one_form(("received_dbw_hz",), ("c0_n0_db", "station_gain_dbi", "station_noise_temperature_k"))
        if self.max_transmit_w or self.bandwidth_mhz:
            self.require_one_form(("max_transmit_dbw_hz",), ("max_transmit_w", "bandwidth_mhz"))
        return self

    @property
    def ceiling_dbw_hz(self) -> float | None:
        return _density_dbw_hz(self.max_transmit_dbw_hz, self.max_transmit_w, self.bandwidth_mhz)

    @property
    def target_dbw_hz(self) -> float:
        """Pr, from S.1592 eq. (16) if need be. Its gain and temperature are the wanted non-GSO station's."""
        if self.c0_n0_db is None or self.station_gain_dbi is None or self.station_noise_temperature_k is None:
            assert self.received_dbw_hz is not None
            return self.received_dbw_hz
        return self.c0_n0_db + to_db(BOLTZMANN_J_K * self.station_noise_temperature_k) - self.station_gain_dbi


class ArcAvoidance(Model):
    angle_deg: float = Field(0.0, ge=0, le=90)
    measured_at: Literal["cell_centre", "cell_edge", "whole_cell", "satellite"] = "cell_centre"
    latitude_deg: float = Field(0.0, ge=0, le=90)
    """A satellite nearer the equator than this does not transmit."""

    @property
    def depends_on_cell(self) -> bool:
        return self.angle_deg > 0 and self.measured_at in ("cell_edge", "whole_cell")


class Tracking(Model):
    min_elevation_deg: float = Field(ge=0, le=89)
    selection: Selection
    hold_s: float | None = Field(None, ge=0.001, le=86_400)
    """How often `random` selection draws again."""
    diversity: Whole = Field(1, ge=1, le=64)
    """How many satellites serve each station at once."""
    max_beams_per_satellite: Whole | None = Field(None, ge=1, le=10_000)
    """Co-frequency beams on each polarization (§2.2)."""
    arc_avoidance: ArcAvoidance = ArcAvoidance()

    @model_validator(mode="after")
    def _hold_is_for_random(self) -> Self:
        if self.selection == "random":
            self.hold_s = self.hold_s or DEFAULT_HOLD_S
        elif self.hold_s is not None:
            raise refusal("hold_s", f"Has no effect with {self.selection}", self.hold_s, 'only with selection "random"')
        return self

    @property
    def memory(self) -> Memory:
        match self.selection:
            case "highest_elevation" | "largest_arc_separation":
                return "none"
            case "random":
                return "since_the_draw"
            case "highest_elevation_hold" | "longest_dwell":
                return "whole_past"
            case _:
                assert_never(self.selection)

    @property
    def holds_links(self) -> bool:
        return self.memory != "none"

    @property
    def remembers(self) -> bool:
        """Whether the links at one time depend on their whole past."""
        return self.memory == "whole_past"


class Traffic(Model):
    hourly: list[Annotated[float, Field(ge=0, le=1)]] = Field([1.0] * 24, min_length=24, max_length=24)
    """The share of peak power at local solar hours 0 to 23."""
    access: Literal["cdma", "tdma", "fdma"] = "cdma"

    @property
    def power_shares(self) -> list[float]:
        """Traffic scales power for CDMA only (S.1592 §5.3)."""
        match self.access:
            case "cdma":
                return self.hourly
            case "tdma" | "fdma":
                return [1.0] * 24
            case _:
                assert_never(self.access)


class Beams(Model):
    pointing: Literal["tracking", "satellite_fixed"] = "tracking"
    spots: SpotBeams | None = None
    """For `satellite_fixed`: each satellite's beams on the victim's frequency, as a list or a lattice."""

    @model_validator(mode="after")
    def _spots_are_fixed(self) -> Self:
        if self.pointing == "satellite_fixed" and self.spots is None:
            allowed = 'a list of beams, or {"count", "spacing_deg"}'
            raise refusal("spots", "This field is required for satellite_fixed beams", None, allowed)
        if self.pointing == "tracking" and self.spots is not None:
            raise refusal("pointing", "Beams that track have no spots", self.pointing, '"satellite_fixed"')
        return self


class NgsoSystem(Model):
    name: Name = ""
    constellation: Constellation
    beams: Beams = Beams()
    antenna: SatelliteAntenna
    power: FixedPower | RangeControl = Field(discriminator="mode")
    earth_stations: EarthStations | None = None
    """Required unless beams are fixed to the satellite."""
    tracking: Tracking
    traffic: Traffic = Traffic()

    @model_validator(mode="after")
    def _beams_have_cells(self) -> Self:
        avoidance = self.tracking.arc_avoidance
        if self.beams.pointing == "satellite_fixed":
            return self
        if self.earth_stations is None:
            raise refusal(
                "earth_stations", "This field is required", None, 'an object with layout "list" or "hexagonal"'
            )
        if avoidance.depends_on_cell and self.earth_stations.cell_radius_km is None:
            message = f'This field is required when arc avoidance is measured at "{avoidance.measured_at}"'
            raise refusal("earth_stations.cell_radius_km", message, None, "a number from 0 to 2000")
        return self
