"""The `fixed_service` part of an `srs_sharing` scenario (SA.1626 Annex 1 §3 and §5)."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from core.models.constellation import Constellation, without_station_keeping
from core.models.inputs.errors import refusal
from core.models.inputs.model import LatitudeDeg, LongitudeDeg, Model, Whole
from core.models.inputs.quantities import LossDb, Percent
from core.models.routes import LONGEST_HOP_KM, MAX_HOPS, SHORTEST_HOP_KM, HopPath, Mast, RelayReceiver, RoutePath
from core.studies.srs_sharing.parts.pfd import PfdPoints
from core.studies.srs_sharing.timing import Timed

MAX_ROUTES = 2000
RatioDb = Annotated[float, Field(ge=-100, le=100)]


class ListedRoute(RoutePath):
    hops: Annotated[list[HopPath], Field(min_length=1, max_length=MAX_HOPS)]
    """In order. Each ends at a receiver that points back at the station before."""
    receiver: RelayReceiver | None = None
    """This route's equipment, in place of the deployment's."""


class RandomRoutes(Model):
    """Each starts anywhere in a box, evenly by area, and follows a trend that is equally likely to go any way."""

    count: Whole = Field(ge=1, le=MAX_ROUTES)
    """How many routes are drawn."""
    hops: Whole = Field(5, ge=1, le=MAX_HOPS)
    """In each route."""
    hop_length_km: float = Field(15.0, ge=SHORTEST_HOP_KM, le=LONGEST_HOP_KM)
    """Of every hop."""
    south_deg: LatitudeDeg = -60.0
    """The latitude of the box's southern edge."""
    north_deg: LatitudeDeg = 60.0
    """The latitude of the box's northern edge."""
    west_deg: LongitudeDeg = -180.0
    """The longitude of the box's western edge."""
    east_deg: LongitudeDeg = 180.0
    """The longitude of the box's eastern edge."""
    max_turn_deg: float = Field(25.0, ge=0, le=180)
    """The most that a hop departs from its route's trend."""
    max_elevation_deg: float = Field(0.0, ge=0, le=45)
    """Receivers' elevations are spread evenly up to this, above and below the horizontal."""
    seed: Whole = Field(0, ge=0, le=2**63 - 1)
    """Fixes the routes that are drawn."""

    @model_validator(mode="after")
    def _is_a_box(self) -> Self:
        if self.north_deg < self.south_deg:
            raise refusal("north_deg", "South of south_deg", self.north_deg, f"{self.south_deg:g} to 90")
        return self

    def route(self, index: int) -> ListedRoute:
        draws = np.random.default_rng([self.seed, index])
        sine = draws.uniform(*np.sin(np.radians([self.south_deg, self.north_deg])))
        width_deg = self.east_deg - self.west_deg + 360 * (self.east_deg < self.west_deg)
        longitude_deg, trend_deg = (self.west_deg + width_deg * draws.random()) % 360, draws.uniform(-180, 180)
        spreads = draws.uniform(-1, 1, (self.hops, 2)) * [self.max_turn_deg, self.max_elevation_deg]
        hops = [
            HopPath(length_km=self.hop_length_km, azimuth_deg=trend_deg + turn_deg, elevation_deg=elevation_deg)
            for turn_deg, elevation_deg in spreads.tolist()
        ]
        start = Mast(latitude_deg=math.degrees(math.asin(sine)), longitude_deg=longitude_deg)
        return ListedRoute.model_construct(start=start, hops=hops)


class Deployment(Model):
    """Satellites that all transmit all the time, and the routes under them."""

    pfd_points: PfdPoints | None = None
    """Of each satellite. By default, the mask."""
    receiver: RelayReceiver | None = None
    """For every route that has none of its own."""
    routes: Annotated[list[ListedRoute], Field(min_length=1, max_length=MAX_ROUTES)] | None = None
    """Fixed-service routes at places that you list."""
    random_routes: RandomRoutes | None = None
    """Routes drawn at random. SA.1626 does not describe its own, so the defaults are ours."""
    max_fdp_percent: float = Field(10.0, ge=1e-6, le=1e6)
    """The limit on a route's fractional degradation in performance, its mean I/N (SA.1626 §5)."""

    @model_validator(mode="after")
    def _has_routes_and_receivers(self) -> Self:
        self.require_one_form(("routes",), ("random_routes",))
        if self.receiver is None and not (self.routes and all(route.receiver for route in self.routes)):
            raise refusal("receiver", "This field is required", None, "a receiver here, or on every route")
        return self

    def hop_counts(self) -> list[int]:
        if self.random_routes:
            return [self.random_routes.hops] * self.random_routes.count
        return [len(route.hops) for route in self.routes or []]

    def route(self, index: int) -> tuple[ListedRoute, RelayReceiver]:
        route = self.random_routes.route(index) if self.random_routes else (self.routes or [])[index]
        receiver = route.receiver or self.receiver
        assert receiver is not None
        return route, receiver


class GsoDeployment(Deployment):
    satellites: Whole | None = Field(None, ge=1, le=1000)
    """So many, evenly spaced from longitude 0."""
    longitudes_deg: Annotated[list[LongitudeDeg], Field(min_length=1, max_length=1000)] | None = None
    """Of each satellite; east is positive."""
    max_i_n_db: RatioDb = -10.0
    """The limit on a station's I/N (SA.1626 §5)."""
    max_routes_percent: Percent = 10.0
    """The share of the routes that may be over the limit on FDP."""
    max_stations_percent: Percent = 10.0
    """The share of the stations that may be over the limit on I/N."""

    FORMS = (("satellites",), ("longitudes_deg",))

    @model_validator(mode="after")
    def _has_satellites(self) -> Self:
        self.require_one_form(*self.FORMS)
        return self

    def satellite_longitudes_deg(self) -> list[float]:
        count = self.satellites or 0
        return self.longitudes_deg or [360 * index / count for index in range(count)]


class NonGsoDeployment(Timed, Deployment):
    constellation: Constellation
    """The research satellites, on circular orbits."""
    max_i_n_db: RatioDb = 20.0
    """The I/N that may never be exceeded (SA.1626 §5)."""

    @model_validator(mode="after")
    def _nodes_stay(self) -> Self:
        without_station_keeping(self.constellation)
        return self


class FixedServiceProtection(Model):
    systems: Annotated[list[RelayReceiver], Field(max_length=100)] = []
    """Each gets its single-entry pfd, as in Table 4."""
    long_term_i_n_db: RatioDb = -10.0
    """The I/N from which the single-entry pfd is worked out (SA.1626 Table 4)."""
    polarization_advantage_db: LossDb = 3.0
    """Inside the receiver's 3 dB beam. The default is that of Table 4."""
    gso: GsoDeployment | None = None
    """GSO research satellites to simulate against routes (SA.1626 §5)."""
    non_gso: NonGsoDeployment | None = None
    """Non-GSO research satellites to simulate against routes (SA.1626 §5)."""

    @model_validator(mode="after")
    def _asks_something(self) -> Self:
        if not (self.systems or self.gso or self.non_gso):
            raise refusal("", "There is nothing to work out", None, "any of systems, gso and non_gso")
        return self
