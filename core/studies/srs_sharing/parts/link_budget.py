"""Link budgets of space research downlinks (SA.1626 Annex 1 §2, Table 3)."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from core.limits.verdicts import Verdict, overall
from core.models.inputs.model import GainDbi, Model, Name, TemperatureK
from core.models.inputs.quantities import BandwidthKhz, FrequencyGhz, LevelDb, LossDb, RateMbitS
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import slant_range_km
from core.physics.modulation import Ber, Modulation, peak_share_db, required_eb_n0_db
from core.physics.propagation import free_space_loss_db, noise_dbw_hz, spreading_db
from core.physics.units import to_db, wavelength_m
from core.studies.common.sharing.facts import Facts, Rounded, verdict_of

AltitudeKm = Annotated[float, Field(ge=100, le=2e6)]


class ResearchLink(Model):
    name: Name = ""
    """Your own name for the link."""
    frequency_ghz: FrequencyGhz = 15.0
    """Of the downlink."""
    altitude_km: AltitudeKm
    """Of the research satellite. With the elevation it gives the range."""
    elevation_deg: float = Field(10.0, ge=0, le=90)
    """At which the station sees the satellite."""
    data_rate_mbit_s: RateMbitS
    """With the modulation it sets the spectrum's peak density."""
    modulation: Modulation = "QPSK"
    """It sets the Eb/N0 that is needed, with no coding."""
    power_dbw: LevelDb
    """At the transmitter's output."""
    transmit_loss_db: LossDb = 0.0
    """Filter and cable."""
    transmit_gain_dbi: GainDbi
    """The satellite antenna's peak gain."""
    transmit_diameter_m: float | None = Field(None, ge=0.01, le=100)
    """Adds the beamwidth to the result."""
    beam_edge_loss_db: LossDb = 0.0
    """For a station that is off the beam's axis."""
    atmospheric_loss_db: LossDb = 0.0
    """Along the path. It does not lower the pfd."""
    receive_gain_dbi: GainDbi
    """The earth station's peak gain."""
    receiver_temperature_k: TemperatureK
    """The noise of the station's receiver."""
    antenna_temperature_k: float = Field(0.0, ge=0, le=100_000)
    """The noise of the station's antenna, which adds to the receiver's."""
    receive_filter_loss_db: LossDb = 0.0
    """In the station's filter."""
    demodulator_loss_db: LossDb = 0.0
    """In the station's demodulator."""
    ber: Ber = 1e-6
    """The bit error ratio that the link must reach."""
    implementation_margin_db: LossDb = 1.0
    """Added to the theoretical Eb/N0."""
    reference_bandwidth_khz: BandwidthKhz = 4.0
    """The bandwidth of the pfd in the result."""
    pfd_distance_km: AltitudeKm | None = None
    """Where the pfd is wanted, if not at the link's own range."""


class LinkBudgets(Model):
    links: list[ResearchLink] = Field(min_length=1, max_length=100)
    """Each is a column of SA.1626 Table 3."""


class LinkBudget(Facts):
    name: str
    verdict: Verdict
    beamwidth_deg: Rounded | None
    eirp_dbw: Rounded
    range_km: Rounded
    path_loss_db: Rounded
    reference_bandwidth_khz: float
    pfd_db: Rounded
    """On the beam's axis in free space, dB(W/m²) in the reference bandwidth."""
    system_temperature_k: float
    eb_n0_db: Rounded
    theoretical_eb_n0_db: Rounded
    required_eb_n0_db: Rounded
    margin_db: Rounded


class LinkBudgetResult(Facts):
    verdict: Verdict
    links: list[LinkBudget]


def link_budgets(given: LinkBudgets) -> LinkBudgetResult:
    links = [_budget(link) for link in given.links]
    return LinkBudgetResult(verdict=overall(link.verdict for link in links), links=links)


def _budget(link: ResearchLink) -> LinkBudget:
    radius_km = np.array(EARTH_RADIUS_KM + link.altitude_km)
    range_km = float(slant_range_km(radius_km, math.sin(math.radians(link.elevation_deg))))
    eirp_dbw = link.power_dbw - link.transmit_loss_db + link.transmit_gain_dbi
    density_dbw = eirp_dbw + peak_share_db(link.modulation, link.data_rate_mbit_s, link.reference_bandwidth_khz)
    path_loss_db = free_space_loss_db(range_km, link.frequency_ghz)
    losses_db = link.beam_edge_loss_db + link.atmospheric_loss_db + link.receive_filter_loss_db
    received_dbw = eirp_dbw - path_loss_db + link.receive_gain_dbi - losses_db - link.demodulator_loss_db
    temperature_k = link.receiver_temperature_k + link.antenna_temperature_k
    eb_n0_db = received_dbw - noise_dbw_hz(temperature_k) - to_db(1e6 * link.data_rate_mbit_s)
    theoretical_db, diameter_m = required_eb_n0_db(link.modulation, link.ber), link.transmit_diameter_m
    margin_db = eb_n0_db - theoretical_db - link.implementation_margin_db
    return LinkBudget(
        name=link.name,
        verdict=verdict_of(margin_db),
        beamwidth_deg=70 * wavelength_m(link.frequency_ghz) / diameter_m if diameter_m else None,
        eirp_dbw=eirp_dbw,
        range_km=range_km,
        path_loss_db=path_loss_db,
        reference_bandwidth_khz=link.reference_bandwidth_khz,
        pfd_db=density_dbw - spreading_db(link.pfd_distance_km or range_km),
        system_temperature_k=temperature_k,
        eb_n0_db=eb_n0_db,
        theoretical_eb_n0_db=theoretical_db,
        required_eb_n0_db=theoretical_db + link.implementation_margin_db,
        margin_db=margin_db,
    )
