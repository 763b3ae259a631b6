"""The scenario of kind `epfd_map`."""

from typing import Annotated, Literal

from pydantic import Field

from core.models.gso import GsoFields, VictimStation
from core.models.inputs.model import LatitudeDeg, LongitudeDeg
from core.models.inputs.validation import validate
from core.models.sites import MAX_SITES, Grid, Site
from core.studies.common.annex1.scenario import EpfdFields
from core.studies.common.interface import S, Study


class AnyVictim(VictimStation):
    """The station that stands at each site in turn. Its own position is not used."""

    latitude_deg: LatitudeDeg = 0.0
    """Not used: `sites` gives the positions."""
    longitude_deg: LongitudeDeg = 0.0
    """Not used: `sites` gives the positions."""


class MapGso(GsoFields):
    earth_station: AnyVictim
    """The victim, which stands at each site in turn."""


class MapScenario(EpfdFields):
    """The `epfd` study at many sites. Listed stations and cells with a given centre stay where they are; cells
    centred on the "victim" or the "worst" place are laid afresh for each site.
    """

    kind: Literal["epfd_map"]
    """The epfd at many sites, from a system's beam plan."""
    gso: MapGso
    """The network that suffers: its satellite, and the station that stands at each site (S.1592 §5.4)."""
    sites: Annotated[list[Site], Field(min_length=1, max_length=MAX_SITES)] | Grid
    """Where the victim stands: a list of places, or a grid."""

    def site_list(self) -> list[Site]:
        return self.sites.sites() if isinstance(self.sites, Grid) else self.sites

    def gso_at(self, site: Site) -> GsoFields:
        place = site.model_dump(include={"latitude_deg", "longitude_deg", "itu_region"}, exclude_none=True)
        satellite = site.model_dump(include={"satellite_longitude_deg"}, exclude_none=True)
        return self.gso.model_copy(
            update={"earth_station": self.gso.earth_station.model_copy(update=place), **satellite}
        )

    def at(self, site: Site, study: Study[S]) -> S:
        """The scenario of that study at this site. Raises InputError if the site cannot see its GSO satellite."""
        shared = self.model_dump(mode="json", exclude={"sites", "gso"}, exclude_none=True)
        return validate(study.scenario_type, {**shared, "kind": study.kind, "gso": self.gso_at(site).document()})
