"""The `heo_worst_case` scenario (S.1560 Annex 1 §1 and §2)."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from core.models.constellation import AnyConstellation, without_station_keeping
from core.models.inputs.errors import refusal
from core.models.inputs.model import GainDbi, LongitudeDeg, Model, Name, PhaseDeg, TemperatureK, Whole
from core.models.inputs.position import Position
from core.models.inputs.quantities import Auto, BandwidthKhz, LevelDb, Percent, Seconds, StepS
from core.studies.common.interface import Scenario
from core.studies.common.sharing.life import OverTheLife

MAX_COUNT = 1000
Count = Annotated[Whole, Field(ge=1, le=MAX_COUNT)]
SeparationDeg = Annotated[float, Field(ge=1, le=180)]
S465FrequencyGhz = Annotated[float, Field(ge=2, le=31)]


class TimeShare(Model):
    count: Whole = Field(ge=0, le=MAX_COUNT)
    """How many satellites or earth stations transmit."""
    percent_of_time: Percent
    """For which exactly this many transmit."""


TimeShares = Annotated[list[TimeShare], Field(max_length=MAX_COUNT + 1)]


def _check_shares(shares: list[TimeShare], most: int) -> None:
    seen = set()
    for index, share in enumerate(shares):
        if share.count > most or share.count in seen:
            message = "Given twice" if share.count in seen else "More than the greatest number that transmit"
            raise refusal(f"time_shares[{index}].count", message, share.count, f"each of 0 to {most}, once at most")
        seen.add(share.count)
    if shares and abs((total := sum(share.percent_of_time for share in shares)) - 100) > 0.01:
        raise refusal("time_shares", "The percentages do not add up to 100", round(total, 6), "a sum of 100")


class DownlinkEmission(Model):
    pfd_db: LevelDb
    """The most that one satellite puts on the ground, dB(W/m²) in the reference bandwidth."""
    reference_bandwidth_khz: BandwidthKhz = 4.0
    """The bandwidth of `pfd_db`."""
    min_separation_deg: SeparationDeg
    """Between an active satellite and the GSO arc, seen from the ground."""
    satellites: Count
    """The most that transmit to one region on one frequency."""


class HeoDownlink(DownlinkEmission):
    frequency_ghz: S465FrequencyGhz
    """Of the downlink, in the 4 GHz band."""
    noise_temperature_k: TemperatureK
    """Of the GSO earth station's receiving system (S.1560 Annex 1 §2)."""
    sidelobe_constant_dbi: GainDbi = 32.0
    """A, in the GSO station's gain A − 25 log θ."""
    far_sidelobe_dbi: GainDbi = -10.0
    """The level below which the GSO station's gain does not fall (S.465)."""
    time_shares: TimeShares = []
    """For how long each number of satellites transmits, adding up to 100 %. It gives the long term."""
    separations_deg: Annotated[list[SeparationDeg], Field(max_length=MAX_COUNT)] = []
    """Where the satellites really are at one moment, to set beside the worst case."""

    @model_validator(mode="after")
    def _counts_agree(self) -> Self:
        _check_shares(self.time_shares, self.satellites)
        if len(self.separations_deg) > self.satellites:
            allowed = f"a list of up to {self.satellites}"
            raise refusal("separations_deg", "More angles than satellites", self.separations_deg, allowed)
        return self


class UplinkEmission(Model):
    input_power_dbw: LevelDb
    """Into one earth station's antenna under a clear sky, in the reference bandwidth."""
    rain_input_power_dbw: LevelDb | None = None
    """Into that antenna with power control at its most."""
    reference_bandwidth_khz: BandwidthKhz = 4.0
    """The bandwidth of the input powers."""
    min_separation_deg: SeparationDeg
    """Between an active satellite and the GSO arc, seen from the transmitting station."""
    sidelobe_constant_dbi: GainDbi = 36.0
    """A, in the transmitting station's gain A − 25 log θ."""
    far_sidelobe_dbi: GainDbi = -10.0
    """The level below which the transmitting station's gain does not fall (S.465)."""
    earth_stations: Count
    """The most that transmit on one frequency inside one beam of the GSO satellite."""

    @model_validator(mode="after")
    def _rain_raises_the_power(self) -> Self:
        if self.rain_input_power_dbw is not None and self.rain_input_power_dbw < self.input_power_dbw:
            allowed = f"{self.input_power_dbw:g} to 200"
            raise refusal("rain_input_power_dbw", "Below the clear-sky power", self.rain_input_power_dbw, allowed)
        return self


class HeoUplink(UplinkEmission):
    frequency_ghz: S465FrequencyGhz
    """Of the uplink, in the 6 GHz band."""
    satellite_gain_dbi: GainDbi
    """The GSO satellite's peak receiving gain (S.1560 Annex 1 §2)."""
    noise_temperature_k: TemperatureK
    """Of the GSO satellite's receiving system (S.1560 Annex 1 §2)."""
    time_shares: TimeShares = []
    """For how long each number of stations transmits, adding up to 100 %. It gives the long term."""

    @model_validator(mode="after")
    def _counts_agree(self) -> Self:
        _check_shares(self.time_shares, self.earth_stations)
        return self


class OtherHeoSystem(Model):
    """It shares the frequencies and the GSO receivers of the first system."""

    name: Name = ""
    """Your own name for the system."""
    downlink: DownlinkEmission | None = None
    """What its satellites send."""
    uplink: UplinkEmission | None = None
    """What its earth stations send."""


class ActiveArc(Model):
    """A satellite transmits where it meets every rule given, and its plane's `min_operating_height_km`."""

    min_latitude_deg: float | None = Field(None, ge=0, le=90)
    """In the hemisphere of its apogee; in either, if the orbit is a circle or its apogee is over the equator."""
    from_apogee_s: Seconds | None = None
    """The time before and after apogee."""


class HeoSimulation(OverTheLife):
    constellation: AnyConstellation
    """The orbits, which may be ellipses."""
    active_arc: ActiveArc = ActiveArc()
    """The part of its orbit in which a satellite transmits."""
    earth_station: Position
    """Where the GSO earth station stands."""
    gso_longitude_deg: LongitudeDeg
    """Of the satellite that it aims at; east is positive."""
    gso_phase_deg: PhaseDeg = 0.0
    """An inclined GSO satellite's argument of latitude at t = 0."""
    step_s: StepS = 5.0
    """The time that each instant drawn from the life stands for."""
    duration_s: Seconds | Auto = "auto"
    """So many seconds' worth of steps are drawn from the life. By default 100 000 steps, or 10 days at most."""

    @model_validator(mode="after")
    def _nodes_stay(self) -> Self:
        without_station_keeping(self.constellation)
        return self


class HeoScenario(Scenario):
    """The rise in noise that a highly elliptical system causes in GSO networks at 4/6 GHz (ITU-R S.1560)."""

    kind: Literal["heo_worst_case"]
    """The worst-case ΔT/T from a highly elliptical system at 4/6 GHz."""
    downlink: HeoDownlink | None = None
    """Its satellites into a GSO earth station (S.1560 Annex 1, steps D1 to D3)."""
    uplink: HeoUplink | None = None
    """Its earth stations into a GSO satellite (S.1560 Annex 1, steps U1 to U4)."""
    gso_inclination_deg: float = Field(0.0, ge=0, le=15)
    """Of the GSO satellite. It reduces every separation (S.1560 Note 4)."""
    threshold_percent: float = Field(6.0, ge=1e-6, le=1000)
    """The greatest ΔT/T that passes. S.1560 sets none."""
    long_term_percent: float = Field(20.0, ge=0, le=99)
    """The long-term level is the one exceeded for no more than this share of the time."""
    other_systems: Annotated[list[OtherHeoSystem], Field(max_length=100)] = []
    """Further such systems on the same frequencies, whose interference adds (S.1560 Annex 1 §5)."""
    simulation: HeoSimulation | None = None
    """The real separations at one earth station, over the life (S.1560 Note 3). It needs `downlink`."""

    @model_validator(mode="after")
    def _has_its_victims(self) -> Self:
        if self.downlink is None and (self.uplink is None or self.simulation):
            allowed = "downlink, which a simulation needs" if self.simulation else "downlink, uplink or both"
            raise refusal("downlink", "This field is required", None, allowed)
        for index, other in enumerate(self.other_systems):
            path = f"other_systems[{index}]"
            if other.downlink is None and other.uplink is None:
                raise refusal(path, "The system transmits nothing", None, "downlink, uplink or both")
            for name in ("downlink", "uplink"):
                if getattr(other, name) and not getattr(self, name):
                    message = f"The scenario has no {name} to give the GSO receiver"
                    raise refusal(f"{path}.{name}", message, None, f"only together with the scenario's own {name}")
        return self
