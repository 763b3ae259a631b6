"""How far a research station must be from fixed-service transmitters (SA.1626 Annex 1 §6, Table 5)."""

import math
from collections.abc import Iterator
from typing import Literal, Self

from pydantic import Field, model_validator

from core.limits.verdicts import Verdict, overall
from core.models.inputs.errors import refusal
from core.models.inputs.model import GainDbi, LatitudeDeg, Model, Name
from core.models.inputs.quantities import BandwidthKhz, FrequencyGhz, LevelDb, LossDb, RateMbitS
from core.models.routes import radio_horizon_km
from core.physics.antennas.envelopes import sa509_side_lobes_dbi
from core.physics.modulation import Modulation, peak_share_db
from core.physics.propagation import free_space_distance_km, free_space_loss_db
from core.physics.units import to_db
from core.studies.common.sharing.facts import Facts, Rounded
from core.studies.srs_sharing.parts.mode1 import MAX_DISTANCE_KM, InlandPath, gas_db_km


class TerrestrialTransmitter(Model):
    """Give the power with the modulation and data rate, or the density itself."""

    name: Name = ""
    """Your own name for the transmitter."""
    power_dbw: LevelDb | None = None
    """At its output, over the whole signal."""
    modulation: Modulation | None = None
    """With the data rate it turns the power into a peak density."""
    data_rate_mbit_s: RateMbitS | None = None
    """With the modulation it turns the power into a peak density."""
    power_density_dbw: LevelDb | None = None
    """At the transmitter's output, in the reference bandwidth."""
    peak_to_mean_db: LossDb = 0.0
    """The signal's ratio of peak to mean power, which is taken off (SA.1626 Table 5)."""
    back_off_db: LossDb = 0.0
    """Of the amplifier, which is taken off (SA.1626 Table 5)."""
    feeder_loss_db: LossDb = 0.0
    """Between the transmitter and its antenna."""
    gain_dbi: GainDbi
    """Towards the research station."""
    height_m: float = Field(30.0, ge=0, le=9000)
    """Of its antenna. It gives the radio horizon only."""
    distance_km: float | None = Field(None, ge=0, le=20_000)
    """The real distance, if it is to be judged."""

    FORMS = (("power_dbw", "modulation", "data_rate_mbit_s"), ("power_density_dbw",))

    @model_validator(mode="after")
    def _has_a_power(self) -> Self:
        self.require_one_form(*self.FORMS)
        return self

    def density_dbw(self, bandwidth_khz: float) -> float:
        """Into the antenna (eq. 1)."""
        rate, losses_db = self.data_rate_mbit_s, self.peak_to_mean_db + self.back_off_db + self.feeder_loss_db
        share_db = peak_share_db(self.modulation, rate, bandwidth_khz) if self.modulation and rate else 0
        return (self.power_dbw or self.power_density_dbw or 0) + share_db - losses_db


class SeparationDistance(Model):
    transmitters: list[TerrestrialTransmitter] = Field(min_length=1, max_length=1000)
    """Fixed or mobile stations, each of which gets its own distance (SA.1626 §6)."""
    latitude_deg: LatitudeDeg
    """Of the research station."""
    frequency_ghz: FrequencyGhz = 15.0
    """It sets the loss along the path."""
    protection_dbw_hz: LevelDb = -216.0
    """The most interference that the station bears. The default is for uncrewed missions."""
    percent_of_time: float = Field(0.1, ge=0.001, le=50)
    """For which that level may be exceeded."""
    reference_bandwidth_khz: BandwidthKhz = 4.0
    """The bandwidth of the power densities."""
    min_elevation_deg: float = Field(10.0, ge=0, le=90)
    """The least at which the research station's dish points."""
    receive_gain_dbi: GainDbi | None = None
    """Towards the horizon. By default SA.509's, with the dish at its least elevation."""
    height_m: float = Field(10.0, ge=0, le=9000)
    """Of the research station's antenna. It gives the radio horizon only."""
    horizon_elevation_deg: float = Field(0.0, ge=-5, le=45)
    """Seen from the research station towards the transmitters (RR Appendix 7)."""
    horizon_distance_km: float = Field(0.5, ge=0.5, le=5)
    """From the research station to that horizon (RR Appendix 7)."""
    coast_distance_km: float | None = Field(None, ge=0, le=20_000)
    """From the research station to the coast (RR Appendix 7). By default it is far inland."""
    service: Literal["fixed", "mobile"] = "fixed"
    """Of the transmitters. Mobile ones get no correction factor."""

    @model_validator(mode="after")
    def _dish_clears_the_horizon(self) -> Self:
        if self.receive_gain_dbi is None and self.min_elevation_deg < self.horizon_elevation_deg + 1:
            allowed = f"{self.horizon_elevation_deg + 1:g} to 90, or any with receive_gain_dbi"
            raise refusal("min_elevation_deg", "The horizon is inside the main lobe", self.min_elevation_deg, allowed)
        return self

    def path(self) -> InlandPath:
        horizon = self.horizon_elevation_deg, self.horizon_distance_km
        coast_km = math.inf if self.coast_distance_km is None else self.coast_distance_km
        climate = self.frequency_ghz, self.latitude_deg, self.percent_of_time
        return InlandPath(*climate, *horizon, coast_km, self.service == "fixed")


class Separation(Facts):
    name: str
    verdict: Verdict
    power_density_dbw: Rounded
    eirp_density_dbw: Rounded
    required_loss_db: Rounded
    distance_km: Rounded
    """By mode (1), which never goes below its least distance or above its greatest."""
    limited_by: Literal["least_distance", "greatest_distance"] | None
    line_of_sight_km: Rounded | None
    """An estimate outside the procedure, where the least distance gives loss to spare: free space and gases alone."""
    radio_horizon_km: Rounded
    actual_distance_km: float | None


class SeparationResult(Facts):
    verdict: Verdict
    reference_bandwidth_khz: float
    protection_dbw: Rounded
    percent_of_time: float
    receive_gain_dbi: Rounded
    transmitters: list[Separation]
    distance_km: list[Rounded]
    loss_db: list[Rounded]
    """The loss of mode (1) at each of `distance_km`."""


def separation_distances(given: SeparationDistance) -> SeparationResult:
    path, protection_dbw = given.path(), given.protection_dbw_hz + to_db(1000 * given.reference_bandwidth_khz)
    gain_dbi = given.receive_gain_dbi
    if gain_dbi is None:
        gain_dbi = sa509_side_lobes_dbi(given.min_elevation_deg - given.horizon_elevation_deg)
    losses_db = {distance_km: path.loss_db(distance_km) for distance_km in path.trial_distances_km()}

    def separation(transmitter: TerrestrialTransmitter) -> Separation:
        density_dbw = transmitter.density_dbw(given.reference_bandwidth_khz)
        required_db = density_dbw + transmitter.gain_dbi + gain_dbi - protection_dbw  # eq. (2)
        found_km = next((distance_km for distance_km, loss_db in losses_db.items() if loss_db >= required_db), None)
        ample = found_km == path.min_distance_km
        return Separation(
            name=transmitter.name,
            verdict=_verdict(transmitter.distance_km, found_km, ample),
            power_density_dbw=density_dbw,
            eirp_density_dbw=density_dbw + transmitter.gain_dbi,
            required_loss_db=required_db,
            distance_km=found_km or MAX_DISTANCE_KM,
            limited_by="least_distance" if ample else None if found_km else "greatest_distance",
            line_of_sight_km=line_of_sight_km(required_db, given.frequency_ghz) if ample else None,
            radio_horizon_km=radio_horizon_km(given.height_m, transmitter.height_m),
            actual_distance_km=transmitter.distance_km,
        )

    found = [separation(transmitter) for transmitter in given.transmitters]
    return SeparationResult(
        verdict=overall(each.verdict for each in found),
        reference_bandwidth_khz=given.reference_bandwidth_khz,
        protection_dbw=protection_dbw,
        percent_of_time=given.percent_of_time,
        receive_gain_dbi=gain_dbi,
        transmitters=found,
        distance_km=list(losses_db),
        loss_db=list(losses_db.values()),
    )


def line_of_sight_km(loss_db: float, frequency_ghz: float) -> float:
    from scipy.optimize import brentq  # SciPy is slow to import

    def spare_db(log_km: float) -> float:
        distance_km = math.pow(10, log_km)
        return free_space_loss_db(distance_km, frequency_ghz) + gas_db_km(frequency_ghz, 7.5) * distance_km - loss_db

    most = math.log10(free_space_distance_km(loss_db, frequency_ghz))
    return math.pow(10, brentq(spare_db, min(most, 0) - 3, most + 0.1))


def separation_warnings(found: SeparationResult) -> Iterator[str]:
    for index, each in enumerate(found.transmitters):
        path = f"separation_distance.transmitters[{index}]"
        if each.limited_by == "greatest_distance":
            yield f"{path}: Mode (1) ends at {MAX_DISTANCE_KM:g} km, where the loss is still short of that required."
        if (each.line_of_sight_km or 0) > each.radio_horizon_km:
            yield f"{path}: The line-of-sight estimate holds only to the radio horizon, {each.radio_horizon_km:.1f} km."


def _verdict(actual_km: float | None, found_km: float | None, ample: bool) -> Verdict:
    """Mode (1) says nothing of distances below its least or beyond its greatest."""
    if actual_km is None:
        return "not_applicable"
    if actual_km >= round(found_km or MAX_DISTANCE_KM, 3):
        return "pass" if found_km else "inconclusive"
    return "inconclusive" if ample else "fail"
