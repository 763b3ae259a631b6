"""A constellation as a scenario gives it (S.1592 §2.1)."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from core.constants import DAY_S, EARTH_RADIUS_KM
from core.inputs.errors import refusal
from core.inputs.model import Model, PhaseDeg, Whole
from core.orbits import Orbits, angular_rate_rad_s, j2_precession_rad_s
from core.types import Floats

MAX_SATELLITES = 100_000
_ELLIPSE_WORDS = ("eccentricity", "apogee", "perigee", "semi_major")


class CircularOrbit(Model):
    altitude_km: float = Field(ge=100, le=30_000)
    inclination_deg: float = Field(ge=0, le=180)

    @model_validator(mode="before")
    @classmethod
    def _circular_only(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        given = {name: value for name, value in given.items() if (name, value) != ("eccentricity", 0)}
        for name, value in given.items():
            if any(word in str(name) for word in _ELLIPSE_WORDS):
                reason = "S.1592 Annex 1 applies to circular orbits only, and leaves others for further study"
                raise refusal(name, reason, value, "altitude_km alone, or with an eccentricity of 0")
        return given


class Shell(CircularOrbit):
    """Evenly spaced planes of evenly spaced satellites."""

    planes: Whole = Field(ge=1, le=MAX_SATELLITES)
    satellites_per_plane: Whole = Field(ge=1, le=MAX_SATELLITES)
    phasing: float | None = Field(None, ge=-MAX_SATELLITES, le=MAX_SATELLITES)
    """Walker's F: each plane leads the last by 360 F / (planes × satellites_per_plane) degrees."""
    phase_step_deg: PhaseDeg | None = None
    """That lead in degrees, in place of `phasing`."""
    first_node_deg: PhaseDeg = 0.0
    node_spread_deg: PhaseDeg = 360.0

    @model_validator(mode="after")
    def _one_phasing(self) -> Self:
        if self.phasing is None and self.phase_step_deg is None:
            self.phasing = 0.0
        self.require_one_form(("phasing",), ("phase_step_deg",))
        return self

    @property
    def size(self) -> int:
        return self.planes * self.satellites_per_plane

    def nodes_and_arguments_deg(self) -> tuple[Floats, Floats]:
        plane, place = np.divmod(np.arange(self.size), self.satellites_per_plane)
        step_deg = self.phase_step_deg or 360 * (self.phasing or 0) / self.size
        nodes_deg = self.first_node_deg + plane * self.node_spread_deg / self.planes
        return nodes_deg, 360 * place / self.satellites_per_plane + plane * step_deg


class Plane(CircularOrbit):
    """One orbital plane with its satellites listed."""

    node_longitude_deg: PhaseDeg
    arguments_of_latitude_deg: list[PhaseDeg] = Field(min_length=1, max_length=MAX_SATELLITES)

    @property
    def size(self) -> int:
        return len(self.arguments_of_latitude_deg)

    def nodes_and_arguments_deg(self) -> tuple[Floats, Floats]:
        return np.full(self.size, self.node_longitude_deg), np.array(self.arguments_of_latitude_deg)


class PrecessionRate(Model):
    deg_per_day: float = Field(ge=-360, le=360)


class Constellation(Model):
    """Satellites are numbered from 0: shells first, plane by plane, then the listed planes."""

    shells: Annotated[list[Shell], Field(max_length=1000)] = []
    planes: Annotated[list[Plane], Field(max_length=MAX_SATELLITES)] = []
    precession: Literal["j2", "none"] | PrecessionRate = "j2"
    orbit_model: Literal["s1592"] = "s1592"
    station_keeping_deg: float = Field(0.0, ge=0, le=30)
    """Half the range in which the nodes are kept. In each round of a run they slide from end to end of it."""

    @model_validator(mode="after")
    def _has_a_workable_size(self) -> Self:
        if not 1 <= self.size <= MAX_SATELLITES:
            message = "Too many satellites" if self.size else "The constellation is empty; give shells or planes"
            raise refusal("", message, self.size, f"1 to {MAX_SATELLITES} satellites")
        return self

    @property
    def groups(self) -> list[Shell | Plane]:
        return [*self.shells, *self.planes]

    @property
    def size(self) -> int:
        return sum(group.size for group in self.groups)

    def orbits(self) -> Orbits:
        groups = self.groups
        sizes = [group.size for group in groups]
        radius_km = EARTH_RADIUS_KM + np.repeat([group.altitude_km for group in groups], sizes)
        inclination = np.radians(np.repeat([group.inclination_deg for group in groups], sizes))
        node, argument = np.radians(np.concatenate([group.nodes_and_arguments_deg() for group in groups], axis=1))
        if isinstance(self.precession, PrecessionRate):
            precession = np.full_like(radius_km, np.radians(self.precession.deg_per_day) / DAY_S)
        elif self.precession == "j2":
            precession = j2_precession_rad_s(radius_km, inclination)
        else:
            precession = np.zeros_like(radius_km)
        return Orbits(radius_km, inclination, node, argument, angular_rate_rad_s(radius_km), precession)
