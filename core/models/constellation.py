"""A constellation as a scenario gives it (S.1592 §2.1)."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.from_files import FileWarnings, LeftOut
from core.models.inputs.model import Model, Name, PhaseDeg, Whole
from core.physics.constants import DAY_S, EARTH_RADIUS_KM
from core.physics.orbits import Orbits, angular_rate_rad_s, j2_precession_rad_s, mean_anomaly_rad, s1503_rates_rad_s
from core.types import Floats, Ints

MAX_SATELLITES = 100_000
LEAST_ECCENTRICITY = 0.01
"""S.1503 (B5.1) takes a rounder orbit as a circle."""
_ELLIPSE_WORDS = ("eccentricity", "apogee", "perigee", "semi_major")


class Shape(NamedTuple):
    semi_major_km: float
    eccentricity: float
    perigee_argument_deg: float
    min_operating_height_km: float


class CircularOrbit(Model):
    altitude_km: float = Field(ge=100, le=30_000)
    """Above the Earth's surface, not from its centre (S.1592 §2.1)."""
    inclination_deg: float = Field(ge=0, le=180)
    """To the equator; over 90 is retrograde (S.1592 §2.1)."""

    @property
    def shape(self) -> Shape:
        return Shape(EARTH_RADIUS_KM + self.altitude_km, 0, 0, 0)

    @model_validator(mode="before")
    @classmethod
    def _circular_only(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        given = {name: value for name, value in given.items() if (name, value) != ("eccentricity", 0)}
        for name, value in given.items():
            if any(word in str(name) for word in _ELLIPSE_WORDS):
                reason = "S.1592 Annex 1 applies to circular orbits only, and leaves others for further study"
                allowed = "altitude_km alone, or an eccentricity of 0; kind mask_epfd takes ellipses as listed planes"
                raise refusal(name, reason, value, allowed)
        return given


class Shell(CircularOrbit):
    """Evenly spaced planes of evenly spaced satellites."""

    planes: Whole = Field(ge=1, le=MAX_SATELLITES)
    """How many orbital planes the shell has."""
    satellites_per_plane: Whole = Field(ge=1, le=MAX_SATELLITES)
    """They are spaced evenly round it."""
    phasing: float | None = Field(None, ge=-MAX_SATELLITES, le=MAX_SATELLITES)
    """Walker's F: each plane leads the last by 360 F / (planes × satellites_per_plane) degrees. By default 0."""
    phase_step_deg: PhaseDeg | None = None
    """By how much each plane's satellites lead those of the last, in place of `phasing`."""
    first_node_deg: PhaseDeg = 0.0
    """The longitude of the first plane's ascending node at t = 0."""
    node_spread_deg: PhaseDeg = 360.0
    """The arc over which the nodes are spread: 360 for a Walker delta, 180 for a star."""

    FORMS = (("phasing",), ("phase_step_deg",))

    @model_validator(mode="after")
    def _one_phasing(self) -> Self:
        if self.phasing is None and self.phase_step_deg is None:
            self.phasing = 0.0
        self.require_one_form(*self.FORMS)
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
    """Of the ascending node at t = 0; east is positive."""
    arguments_of_latitude_deg: list[PhaseDeg] = Field(min_length=1, max_length=MAX_SATELLITES)
    """For each satellite, its angle from the ascending node at t = 0."""

    @property
    def size(self) -> int:
        return len(self.arguments_of_latitude_deg)

    def nodes_and_arguments_deg(self) -> tuple[Floats, Floats]:
        return np.full(self.size, self.node_longitude_deg), np.array(self.arguments_of_latitude_deg)


class AnyPlane(Model):
    """One orbital plane, circular or elliptical, with its satellites listed (S.1503 B3.2)."""

    altitude_km: float | None = Field(None, ge=100, le=60_000)
    """Of a circular orbit, above the Earth's surface."""
    apogee_altitude_km: float | None = Field(None, ge=100, le=150_000)
    """The greatest height of an ellipse above the Earth's surface."""
    perigee_altitude_km: float | None = Field(None, ge=100, le=60_000)
    """The least height of an ellipse above the Earth's surface."""
    perigee_argument_deg: PhaseDeg | None = None
    """The perigee's angle from the ascending node."""
    min_operating_height_km: float | None = Field(None, ge=0, le=150_000)
    """Below this a satellite does not transmit."""
    inclination_deg: float = Field(ge=0, le=180)
    """To the equator; over 90 is retrograde."""
    node_longitude_deg: PhaseDeg
    """Of the ascending node at t = 0; east is positive."""
    arguments_of_latitude_deg: list[PhaseDeg] = Field(min_length=1, max_length=MAX_SATELLITES)
    """For each satellite, its true angle from the ascending node at t = 0, as filed."""

    FORMS = (("altitude_km",), ("apogee_altitude_km", "perigee_altitude_km", "perigee_argument_deg"))

    @model_validator(mode="after")
    def _is_an_orbit(self) -> Self:
        self.require_one_form(*self.FORMS)
        apogee_km, perigee_km = self._heights_km
        if apogee_km < perigee_km:
            raise refusal("apogee_altitude_km", "Below the perigee", apogee_km, f"{perigee_km:g} to 150000")
        if (self.min_operating_height_km or 0) > apogee_km:
            message = "Higher than the satellites ever go"
            raise refusal("min_operating_height_km", message, self.min_operating_height_km, f"0 to {apogee_km:g}")
        return self

    @property
    def _heights_km(self) -> tuple[float, float]:
        return self.apogee_altitude_km or self.altitude_km or 0, self.perigee_altitude_km or self.altitude_km or 0

    @property
    def shape(self) -> Shape:
        """S.1503 D6.3.7."""
        apogee_km, perigee_km = self._heights_km
        semi_major_km = EARTH_RADIUS_KM + (apogee_km + perigee_km) / 2
        eccentricity = (apogee_km - perigee_km) / (2 * semi_major_km)
        return Shape(semi_major_km, eccentricity, self.perigee_argument_deg or 0, self.min_operating_height_km or 0)

    @property
    def size(self) -> int:
        return len(self.arguments_of_latitude_deg)

    def nodes_and_arguments_deg(self) -> tuple[Floats, Floats]:
        return np.full(self.size, self.node_longitude_deg), np.array(self.arguments_of_latitude_deg)


class PrecessionRate(Model):
    deg_per_day: float = Field(ge=-360, le=360)
    """A forced drift of every node; east is positive."""


class ConstellationFields(Model):
    """Satellites are numbered from 0: shells first, plane by plane, then the listed planes."""

    shells: Annotated[list[Shell], Field(max_length=1000)] = []
    """Walker shells: evenly spaced planes of evenly spaced satellites (S.1592 §2.1)."""
    planes: Sequence[Plane | AnyPlane]
    precession: Literal["j2", "none"] | PrecessionRate = "j2"
    """The drift of the nodes: `j2` is S.1592 eq. (9). Or none, or a rate of your own."""
    orbit_model: Literal["s1592", "s1503"] = "s1592"
    """With `j2` precession, `s1503` adds the drift that J2 causes along the track and of the perigee."""
    station_keeping_deg: float = Field(0.0, ge=0, le=30)
    """Half the range in which the nodes are kept. In each round of a run they slide from end to end of it."""
    file_warnings: FileWarnings = None
    left_out: Annotated[list[LeftOut], Field(max_length=100)] | None = None
    """The satellites of a catalogue that its reading left out. The result repeats it."""

    @model_validator(mode="after")
    def _has_a_workable_size(self) -> Self:
        if not 1 <= self.size <= MAX_SATELLITES:
            message = "Too many satellites" if self.size else "The constellation is empty; give shells or planes"
            raise refusal("", message, self.size, f"1 to {MAX_SATELLITES} satellites")
        return self

    @property
    def groups(self) -> list[Shell | Plane | AnyPlane]:
        return [*self.shells, *self.planes]

    @property
    def size(self) -> int:
        return sum(group.size for group in self.groups)

    def plane_sizes(self) -> Ints:
        in_shells = [shell.satellites_per_plane for shell in self.shells for _ in range(shell.planes)]
        return np.array(in_shells + [plane.size for plane in self.planes])

    def min_operating_heights_km(self) -> Floats:
        """By satellite."""
        return np.repeat([group.shape.min_operating_height_km for group in self.groups], [g.size for g in self.groups])

    def orbits(self, least_eccentricity: float = 0) -> Orbits:
        """An orbit rounder than `least_eccentricity` is taken as a circle. Rates are those of S.1503 D6.3.6."""
        groups = self.groups
        rows = np.array([(*group.shape[:3], group.inclination_deg) for group in groups], np.float64)
        radius_km, eccentricity, perigee_deg, inclination_deg = np.repeat(rows.T, [g.size for g in groups], axis=1)
        eccentricity[eccentricity < least_eccentricity] = 0
        inclination, perigee = np.radians(inclination_deg), np.radians(perigee_deg)
        node, argument = np.radians(np.concatenate([group.nodes_and_arguments_deg() for group in groups], axis=1))
        argument = np.where(eccentricity > 0, perigee + mean_anomaly_rad(argument - perigee, eccentricity), argument)
        rate, precession, perigee_rate = angular_rate_rad_s(radius_km), *np.zeros((2, len(radius_km)))
        if isinstance(self.precession, PrecessionRate):
            precession += np.radians(self.precession.deg_per_day) / DAY_S
        elif self.precession == "j2" and self.orbit_model == "s1503":
            rate, precession, perigee_rate = s1503_rates_rad_s(radius_km, inclination, eccentricity)
        elif self.precession == "j2":
            precession = j2_precession_rad_s(radius_km, inclination) / (1 - eccentricity**2) ** 2
        return Orbits(
            radius_km, inclination, node, argument, rate + perigee_rate, precession, eccentricity, perigee, perigee_rate
        )


class Constellation(ConstellationFields):
    """Circular orbits. Satellites are numbered from 0: shells first, plane by plane, then the listed planes."""

    planes: Annotated[list[Plane], Field(max_length=MAX_SATELLITES)] = []
    """Planes that are listed one by one, beside any shells or in their place."""


class AnyConstellation(ConstellationFields):
    """Its listed planes may be ellipses."""

    planes: Annotated[list[AnyPlane], Field(max_length=MAX_SATELLITES)] = []
    """Planes that are listed one by one, beside any shells or in their place. They may be ellipses."""


def check_ellipses(constellation: AnyConstellation) -> None:
    for index, plane in enumerate(constellation.planes):
        _, eccentricity, perigee_deg, _ = plane.shape
        if eccentricity >= LEAST_ECCENTRICITY and abs(perigee_deg % 180 - 90) > 1e-5:
            path = f"ngso.constellation.planes[{index}].perigee_argument_deg"
            message = "S.1503 (B5.1) takes an ellipse only with its apogee at its highest latitude"
            raise refusal(path, message, perigee_deg, "90, -90 or 270")


def check_planes(path: str, planes: Sequence[int], constellation: ConstellationFields) -> None:
    if max(planes, default=0) > (count := len(constellation.plane_sizes())):
        raise refusal(path, "The constellation has no such plane", max(planes), f"1 to {count}")


def without_station_keeping(constellation: ConstellationFields, path: str = "constellation") -> None:
    if constellation.station_keeping_deg:
        message = "This study does not slide the nodes; force a precession instead"
        raise refusal(f"{path}.station_keeping_deg", message, constellation.station_keeping_deg, "0")


class Fleet(Model):
    name: Name = ""
    """Your own name for the system."""
    constellation: AnyConstellation
    """The orbits as filed, which may be ellipses (S.1503 B3.2)."""


class ExaminedConstellation(AnyConstellation):
    """Unless it says otherwise, it is propagated as in S.1503."""

    orbit_model: Literal["s1592", "s1503"] = "s1503"
    """With `j2` precession, `s1592` leaves out the drift that J2 causes along the track and of the perigee."""


class ExaminedFleet(Fleet):
    constellation: ExaminedConstellation
    """The orbits as filed, which may be ellipses (S.1503 B3.2)."""
