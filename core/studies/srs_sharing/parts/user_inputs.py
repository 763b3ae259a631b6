"""The `relay_users` part of an `srs_sharing` scenario, and its result (SA.1626 recommends 2)."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from core.limits.verdicts import Verdict
from core.models.antennas.choices import SatelliteAntenna
from core.models.constellation import AnyConstellation, Constellation, without_station_keeping
from core.models.inputs.model import LongitudeDeg
from core.models.inputs.position import Position
from core.models.inputs.quantities import FrequencyGhz, LevelDb
from core.studies.common.sharing.facts import Facts, Rounded, Sampling, Share, ShareBounds
from core.studies.srs_sharing.timing import Timed


class ResearchStation(Position):
    diameter_m: float = Field(ge=0.5, le=500)
    """Of its dish, whose pattern is that of ITU-R SA.509."""
    efficiency: float = Field(0.6, ge=0.1, le=1)
    """The dish's aperture efficiency, as a share of 1."""
    min_elevation_deg: float = Field(10.0, ge=0, le=89)
    """Below this it does not receive."""


class RelayUsers(Timed):
    """Satellites that send to relays, and the research station that hears them while it tracks its own satellite."""

    frequency_ghz: FrequencyGhz = 15.0
    """Of the users' links and of the station."""
    constellation: Constellation
    """The users. Each points at the nearest relay that it can see, and is silent while it sees none."""
    relay_longitudes_deg: Annotated[list[LongitudeDeg], Field(min_length=1, max_length=50)]
    """Of the GSO relay satellites; east is positive."""
    power_density_dbw_khz: LevelDb
    """Into a user's antenna."""
    antenna: SatelliteAntenna
    """The pattern of a user's antenna."""
    station: ResearchStation
    """The research earth station that suffers."""
    research_constellation: AnyConstellation | None = None
    """The station tracks the highest of these."""
    research_longitude_deg: LongitudeDeg | None = None
    """The station points at a GSO satellite here; east is positive."""
    protection_dbw_hz: LevelDb = -216.0
    """The interference that the station bears (SA.1626 recommends 2)."""
    max_percent: float = Field(0.1, ge=1e-6, le=99)
    """The share of its receiving time for which that may be exceeded (SA.1626 recommends 2)."""

    FORMS = (("research_constellation",), ("research_longitude_deg",))

    @model_validator(mode="after")
    def _station_has_a_target(self) -> Self:
        self.require_one_form(*self.FORMS)
        without_station_keeping(self.constellation)
        if self.research_constellation:
            without_station_keeping(self.research_constellation, "research_constellation")
        return self


class InterferenceCdf(Facts):
    interference_dbw_hz: list[Rounded]
    percent_exceeded: list[Share]


class RelayUsersResult(Facts):
    """Percentages are of the time for which the station receives, unless their names say otherwise."""

    verdict: Verdict
    verdict_reason: str
    protection_dbw_hz: float
    max_percent: float
    percent_exceeded: Share
    percent_exceeded_interval: ShareBounds
    """95 %, for the whole life."""
    first_half_percent_exceeded: Share
    percent_of_all_time: Share
    receiving_percent_of_all_time: Share
    max_interference_dbw_hz: Rounded | None
    margin_db: Rounded | None
    """The protection level less the level exceeded for `max_percent`."""
    cdf: InterferenceCdf
    run: Sampling
