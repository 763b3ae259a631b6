"""The places that a search may try, and how it moves among them."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from core.physics.constants import GSO_RADIUS_KM
from core.physics.geometry import coverage_angle_rad, ground_point_km, unit
from core.studies.common.margins import Ground
from core.studies.worst_site.scenario import WorstSiteFields

_ROW_DEG, _FEWEST_ROWS = 7.0, 7
_AIMS, _AIMS_BY_LONGITUDE, _LONGITUDES = 7, 5, 5
_MOST_ANCHORS, _MOST_PIECES, _PROBES = 12, 12, 179
_NOTABLE_DEG = (0.0, -63.76, 63.76)
"""The equator, where the arc is overhead; and where the limit of RR No. 22.5C.4 has just become its strictest."""
_DIGITS, _SLACK_DEG = 3, 0.005
"""Places are rounded to about 100 m, and the slack keeps them in view of their satellite all the same."""


class Place(NamedTuple):
    latitude_deg: float
    longitude_deg: float
    satellite_longitude_deg: float

    @property
    def offset_deg(self) -> float:
        """Of the satellite, east of the station."""
        return wrapped(self.satellite_longitude_deg - self.longitude_deg)


class Steps(NamedTuple):
    latitude_deg: float
    longitude_deg: float
    aim: float
    """An aim runs from -1 to 1, from the west end of the usable arc to its east end."""

    def scaled(self, factor: float) -> "Steps":
        return Steps(*(factor * each for each in self))


def wrapped(angle_deg: float) -> float:
    return (angle_deg + 180) % 360 - 180


class Space:
    def __init__(self, scenario: WorstSiteFields, ground: Ground) -> None:
        gso = scenario.base.gso
        self._satellites, self._ground = scenario.satellite_longitudes_deg, ground
        self._home = Place(gso.earth_station.latitude_deg, gso.earth_station.longitude_deg, gso.satellite_longitude_deg)
        self._spans_at, self._inclination_deg = cache(scenario.area.longitude_spans), gso.satellite_inclination_deg
        self._reach_rad = float(coverage_angle_rad(np.array(GSO_RADIUS_KM), scenario.min_gso_elevation_deg))
        top_deg = math.degrees(self._reach_rad) - self._inclination_deg * 1.002 - 2 * _SLACK_DEG
        self._pieces = [(max(s, -top_deg), min(n, top_deg)) for s, n in scenario.area.latitude_spans()]
        self._pieces = [(south, north) for south, north in self._pieces if south <= north]
        self._south, self._north = min([90, *(s for s, _ in self._pieces)]), max([-90, *(n for _, n in self._pieces)])
        count = max(math.ceil((self._north - self._south) / _ROW_DEG) + 1, _FEWEST_ROWS)
        self._rows = np.linspace(self._south, self._north, count).tolist() if self._pieces else []
        self.by_longitude = not ground.alike_at_every_longitude
        self._aims = _AIMS_BY_LONGITUDE if self.by_longitude else _AIMS
        self._anchors = unit(ground_point_km(*np.array(ground.anchors).reshape(-1, 2).T))
        apart_deg = max((self._longitudes(row)[1] for row in self._rows), default=0)
        self.steps = Steps((self._north - self._south) / (count - 1), apart_deg, 2 / (self._aims - 1))

    def grid(self) -> list[Place]:
        """Rows of latitude; and the places where the worst often lies, such as beside the system's own stations."""
        middles = [(south + north) / 2 for south, north in self._pieces[:_MOST_PIECES]]
        sites = [(row, x) for row in [*self._rows, *_NOTABLE_DEG, *middles] for x in self._longitudes(row)[0]]
        anchors = [anchor for anchor in self._ground.anchors if self._spans_at(anchor[0])]
        sites += [self._home[:2], *anchors[:: len(anchors) // _MOST_ANCHORS + 1]]
        aims = np.linspace(-1, 1, self._aims).tolist()
        places = [self.nearest(*site, aim) for site in sites if self._spans_at(site[0]) for aim in aims]
        if self._satellites and self.by_longitude:
            places += [self.nearest(row, 0, aim, slide=True) for row in self._rows for aim in aims]
        places.append(self.nearest(*self._home[:2], self.aim(self._home)))
        found = [place for place in dict.fromkeys(places) if place]
        return found or [place for row in self._rows for place in [self.nearest(row, 0, 0, slide=True)] if place]

    def neighbours(self, place: Place, steps: Steps) -> list[Place]:
        (latitude_deg, longitude_deg, _), aim = place, self.aim(place)
        found = [self.nearest(latitude_deg + way * steps.latitude_deg, longitude_deg, aim) for way in (-1, 1)]
        found += [self.nearest(latitude_deg, longitude_deg, aim + way * steps.aim) for way in (-1, 1)]
        if self.by_longitude:
            found += [self.nearest(latitude_deg, longitude_deg + way * steps.longitude_deg, aim) for way in (-1, 1)]
        return [each for each in dict.fromkeys(found) if each and each != place]

    def are_near(self, one: Place, other: Place) -> bool:
        """Whether the first steps of a climb from one could reach the other."""
        apart_deg = abs(wrapped(one.longitude_deg - other.longitude_deg)) * self.by_longitude
        apart = abs(one.latitude_deg - other.latitude_deg), apart_deg, abs(self.aim(one) - self.aim(other))
        return all(gap <= 0.3 * step for gap, step in zip(apart, self.steps, strict=True))

    def row_of(self, latitude_deg: float) -> float:
        return float(min(self._rows, key=lambda row_deg: abs(row_deg - latitude_deg)))

    def aim(self, place: Place) -> float:
        return place.offset_deg / max(self.half_arc_deg(place.latitude_deg), 1e-9)

    def half_arc_deg(self, latitude_deg: float) -> float:
        """How far east or west a satellite may be. An inclined one also strays by i²/4 in longitude."""
        latitude, inclination = math.radians(abs(latitude_deg)), math.radians(self._inclination_deg)
        cosine = (math.cos(self._reach_rad) + math.sin(latitude) * math.sin(inclination)) / (
            math.cos(latitude) * math.cos(inclination) + 1e-30
        )
        return max(math.degrees(math.acos(min(cosine, 1)) - inclination**2 / 4) - _SLACK_DEG, 0)

    def nearest(self, latitude_deg: float, longitude_deg: float, aim: float, slide: bool = False) -> Place | None:
        """That the scenario allows. With listed satellites the station may `slide` east or west, to get that aim."""
        latitude_deg = min(max(round(latitude_deg, _DIGITS), self._south), self._north)
        half_deg, spans = self.half_arc_deg(latitude_deg), self._spans_at(latitude_deg)
        offset_deg, places = half_deg * min(max(aim, -1), 1), list[Place]()
        if not spans:
            return None
        for satellite_deg in list[float | None](self._satellites or []) or [None]:
            slides = satellite_deg is not None and (slide or not self.by_longitude)
            own_deg = _inside(spans, (satellite_deg or 0) - offset_deg if slides else longitude_deg)
            aimed_deg = wrapped(own_deg + offset_deg) if satellite_deg is None else satellite_deg
            places.append(Place(latitude_deg, round(wrapped(own_deg), _DIGITS), round(aimed_deg, _DIGITS)))
        seen = [place for place in places if abs(place.offset_deg) <= half_deg + _SLACK_DEG / 2]
        return min(seen, key=lambda place: round(abs(place.offset_deg - offset_deg), 2), default=None)

    def _longitudes(self, latitude_deg: float) -> tuple[list[float], float]:
        """Spread over the part of this row that any signal can reach, with how far apart they are."""
        spans = self._spans_at(latitude_deg)
        if not self.by_longitude or not spans:
            return [self._home.longitude_deg], 0
        edges = np.cumsum([0, *(east - west for west, east in spans)])
        along = (np.arange(_PROBES) + 0.5) / _PROBES * edges[-1]
        piece = np.minimum(np.searchsorted(edges, along, "right") - 1, len(spans) - 1)
        longitudes_deg = np.array(spans)[piece, 0] + along - edges[piece]
        if self._ground.anchors:
            nearness = unit(ground_point_km(latitude_deg, longitudes_deg)) @ self._anchors.T
            longitudes_deg = longitudes_deg[
                nearness.max(axis=1) >= math.cos(math.radians(min(self._ground.reach_deg, 180)))
            ]
        some = longitudes_deg[len(longitudes_deg) // (2 * _LONGITUDES) :: len(longitudes_deg) // _LONGITUDES + 1]
        return some.tolist(), edges[-1] * len(longitudes_deg) / _PROBES / _LONGITUDES


def _inside(spans: list[tuple[float, float]], longitude_deg: float) -> float:
    """The nearest longitude of these spans."""
    nearest = [min(max((w + e) / 2 + wrapped(longitude_deg - (w + e) / 2), w), e) for w, e in spans]
    return min(nearest, key=lambda each: abs(wrapped(each - longitude_deg)))
