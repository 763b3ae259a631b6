"""The non-GSO system as a scenario gives it (S.1592 §2)."""

from typing import Annotated, Literal, Self, assert_never

from pydantic import Field, model_validator

from core.models.antennas.choices import SatelliteAntenna
from core.models.constellation import Constellation
from core.models.inputs.errors import refusal
from core.models.inputs.from_files import FileWarnings
from core.models.inputs.model import Model, Name, Whole
from core.models.power import FixedPower, RangeControl
from core.models.spot_beams import SpotBeams
from core.models.stations import EarthStations

DEFAULT_HOLD_S = 15.0

Selection = Literal["highest_elevation", "highest_elevation_hold", "longest_dwell", "largest_arc_separation", "random"]
Memory = Literal["none", "since_the_draw", "whole_past"]
"""How much of the past the links at one time depend on."""


class ArcAvoidance(Model):
    angle_deg: float = Field(0.0, ge=0, le=90)
    """The least angle between a link and the visible GSO arc (S.1592 §5.2.1)."""
    measured_at: Literal["cell_centre", "cell_edge", "whole_cell", "satellite"] = "cell_centre"
    """Where it holds: at the station, the cell's edge (§5.2.1.2), all over the cell, or in space."""
    latitude_deg: float = Field(0.0, ge=0, le=90)
    """A satellite nearer the equator than this does not transmit (S.1592 §5.2.1)."""

    @property
    def depends_on_cell(self) -> bool:
        return self.angle_deg > 0 and self.measured_at in ("cell_edge", "whole_cell")


class Tracking(Model):
    min_elevation_deg: float = Field(ge=0, le=89)
    """The least at which a non-GSO earth station uses a satellite (S.1592 §5.2.1)."""
    selection: Selection
    """How a station chooses among the satellites that it may use (S.1592 §5.2.2)."""
    hold_s: float | None = Field(None, ge=0.001, le=86_400)
    """How often `random` selection draws again; by default 15 s. Only for that rule."""
    diversity: Whole = Field(1, ge=1, le=64)
    """How many satellites serve each station at once (S.1592 §5.2.2)."""
    max_beams_per_satellite: Whole | None = Field(None, ge=1, le=10_000)
    """Co-frequency beams on each polarization (S.1592 §2.2). By default any number."""
    arc_avoidance: ArcAvoidance = ArcAvoidance()
    """How the system keeps its links away from the GSO arc."""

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
    """The share of peak power at local solar hours 0 to 23, and linear between (S.1592 eq. 31)."""
    access: Literal["cdma", "tdma", "fdma"] = "cdma"
    """`hourly` scales the power for CDMA only (S.1592 §5.3)."""
    file_warnings: FileWarnings = None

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
    """Each beam tracks its earth station, or beams are fixed to the satellite (S.1592 §2.2)."""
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
    """Your own name for the system."""
    constellation: Constellation
    """The orbits. Give shells, listed planes or both (S.1592 §2.1)."""
    beams: Beams = Beams()
    """Where the satellites' beams point."""
    antenna: SatelliteAntenna
    """The pattern of each of a satellite's beams (S.1592 §5.5.2)."""
    power: FixedPower | RangeControl = Field(discriminator="mode")
    """The power of each beam, fixed or controlled on range. Give it in one form (S.1592 §4)."""
    earth_stations: EarthStations | None = None
    """Those served on the victim's frequency (S.1592 §5.1). Not needed if beams are fixed."""
    tracking: Tracking
    """Which satellites a station may use, and which it takes (S.1592 §5.2)."""
    traffic: Traffic = Traffic()
    """How the power varies over the day (S.1592 §5.3)."""

    @model_validator(mode="after")
    def _pfd_is_from_one_altitude(self) -> Self:
        if isinstance(self.power, FixedPower) and self.power.pfd_db is not None and not self.power.pfd_altitude_km:
            altitudes_km = [shell.altitude_km for shell in self.constellation.shells]
            altitudes_km += [plane.altitude_km for plane in self.constellation.planes]
            if min(altitudes_km) < max(altitudes_km):
                message = "This field is required, since one power gives a different pfd from each altitude"
                allowed = f'{min(altitudes_km):g} to {max(altitudes_km):g}; or mode "range_control" for a constant pfd'
                raise refusal("power.pfd_altitude_km", message, None, allowed)
        return self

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
