"""Protection of a geostationary data relay satellite (SA.1626 Annex 1 §7, Table 6)."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from core.limits.verdicts import Verdict
from core.models.inputs.model import GainDbi, Model, Name
from core.models.inputs.quantities import FrequencyGhz, LevelDb
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.physics.propagation import free_space_distance_km, free_space_loss_db
from core.studies.common.sharing.facts import Facts, Rounded, Share, verdict_of


class AdjacentGso(Model):
    """Case 1: along the GSO arc from the relay, up to where the Earth comes between them."""

    case: Literal["adjacent"]
    """Case 1 of SA.1626 Table 6: a GSO research satellite near the relay."""
    separation_deg: float = Field(ge=1e-6, le=162.6)
    """Between the two satellites, along the GSO arc."""

    def distance_km(self) -> float:
        return 2 * GSO_RADIUS_KM * math.sin(math.radians(self.separation_deg) / 2)


class AntipodalGso(Model):
    """Case 2: across the GSO arc, on a line that grazes the Earth."""

    case: Literal["antipodal"]
    """Case 2 of SA.1626 Table 6: a GSO research satellite beyond the Earth's limb."""

    def distance_km(self) -> float:
        return 2 * math.sqrt(GSO_RADIUS_KM**2 - EARTH_RADIUS_KM**2)


class BelowRelay(Model):
    """Case 3: straight below the relay."""

    case: Literal["low_orbit"]
    """Case 3 of SA.1626 Table 6: a low research satellite under the relay."""
    altitude_km: float = Field(ge=100, le=35_000)
    """Of the research satellite."""

    def distance_km(self) -> float:
        return GSO_RADIUS_KM - EARTH_RADIUS_KM - self.altitude_km


RelayGeometry = Annotated[AdjacentGso | AntipodalGso | BelowRelay, Field(discriminator="case")]


class RelayCase(Model):
    name: Name = ""
    """Your own name for the case."""
    frequency_ghz: FrequencyGhz = 15.0
    """It sets the free-space loss (SA.1626 eq. 3)."""
    power_density_dbw_khz: LevelDb
    """Into the research satellite's antenna."""
    transmit_gain_dbi: GainDbi = 0.0
    """Of the research satellite towards the relay."""
    receive_gain_dbi: GainDbi = 0.0
    """Of the relay towards the research satellite."""
    distance_km: float | None = Field(None, ge=0.001, le=2e6)
    """Between the two satellites."""
    geometry: RelayGeometry | None = None
    """One of the cases of SA.1626 Table 6, from which the distance follows."""
    protection_dbw_khz: LevelDb = -178.0
    """The most interference that the relay bears (SA.1626 recommends 1)."""

    FORMS = (("distance_km",), ("geometry",))

    @model_validator(mode="after")
    def _has_a_distance(self) -> Self:
        self.require_one_form(*self.FORMS)
        return self


class RelayMargin(Facts):
    name: str
    verdict: Verdict
    distance_km: Rounded
    path_loss_db: Rounded
    interference_dbw_khz: Rounded
    protection_dbw_khz: float
    margin_db: Rounded
    min_distance_km: Share
    """Where the margin is 0 with these gains."""
    min_separation_deg: Share | None
    """That distance along the GSO arc; null if the arc is not so wide."""


def relay_margin(case: RelayCase) -> RelayMargin:
    """Eq. (3a) and (3b)."""
    distance_km = case.geometry.distance_km() if case.geometry else case.distance_km or 0
    coupled_dbw_khz = case.power_density_dbw_khz + case.transmit_gain_dbi + case.receive_gain_dbi
    loss_db = free_space_loss_db(distance_km, case.frequency_ghz)
    margin_db = case.protection_dbw_khz - coupled_dbw_khz + loss_db
    least_km = free_space_distance_km(coupled_dbw_khz - case.protection_dbw_khz, case.frequency_ghz)
    half_chord = least_km / (2 * GSO_RADIUS_KM)
    return RelayMargin(
        name=case.name,
        verdict=verdict_of(margin_db),
        distance_km=distance_km,
        path_loss_db=loss_db,
        interference_dbw_khz=coupled_dbw_khz - loss_db,
        protection_dbw_khz=case.protection_dbw_khz,
        margin_db=margin_db,
        min_distance_km=least_km,
        min_separation_deg=2 * math.degrees(math.asin(half_chord)) if half_chord <= 1 else None,
    )
