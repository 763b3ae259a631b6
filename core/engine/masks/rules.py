"""Operating parameters for earth stations at many latitudes at once (S.1503 B3.3)."""

import numpy as np

from core.engine.masks.levels import nearest
from core.models.masks.parameters import NO_LIMIT, OperatingParameters
from core.physics.antennas.pattern import Pattern
from core.types import Bools, Floats, Ints


def main_beam_edge_db(pattern: Pattern, exclusion_deg: Floats) -> Floats:
    """From the peak: a gain above the lesser of Gmax - 30 dB and G(α0) is main beam (D3.1.2; D5.1.4.1, step 18)."""
    edge_db: Floats = np.minimum(pattern.gain_dbi(exclusion_deg) - pattern.boresight_gain_dbi, -30)
    return edge_db


class Rules:
    """Planes that have the same table of exclusion angles are in one zone."""

    def __init__(self, parameters: OperatingParameters, planes: int) -> None:
        self.parameters = parameters
        own = {each.plane - 1: each.angle_deg for each in parameters.exclusion_by_plane}
        tables = [_pairs(own.get(plane, parameters.exclusion_angle_deg or 0)) for plane in range(planes)]
        zones = {table: zone for zone, table in enumerate(dict.fromkeys(tables))}
        self.zone_of_plane = np.array([zones[table] for table in tables])
        self.zones: list[Floats] = [np.array(table, np.float64).T for table in zones]
        """Each is latitudes and their angles."""
        most = parameters.max_co_frequency
        self._most = np.array(_pairs(NO_LIMIT if most is None else most), np.float64).T
        rows, alike = parameters.min_elevation_deg, parameters.model_copy(update={"exclusion_by_plane": []})
        self._latitudes_deg = np.array([row.latitude_deg for row in rows] if isinstance(rows, list) else [0.0])
        local = [alike.at(latitude_deg, 1) for latitude_deg in self._latitudes_deg]
        self.horizons = [(each.azimuths_deg, each.min_elevations_deg) for each in local]
        """For each latitude that has one, azimuths from 0 to 360 and their minimum elevations."""
        self.lowest_deg = float(min(least_deg.min() for _, least_deg in self.horizons))
        self.highest_deg = float(max(least_deg.max() for _, least_deg in self.horizons))

    def exclusion_deg(self, zone: int, latitude_deg: Floats) -> Floats:
        angle_deg: Floats = np.interp(latitude_deg, *self.zones[zone])
        return angle_deg

    def most_operating(self, latitude_deg: Floats) -> Ints:
        most: Ints = self._most[1, nearest(self._most[0], latitude_deg)].astype(np.int64)
        return most

    def horizon_of(self, latitude_deg: Floats) -> Ints:
        return nearest(self._latitudes_deg, latitude_deg)

    def min_elevation_deg(self, latitude_deg: Floats, azimuth_deg: Floats) -> Floats:
        which, least_deg = self.horizon_of(latitude_deg), np.zeros(len(latitude_deg))
        for row in np.unique(which):
            least_deg[which == row] = np.interp(azimuth_deg[which == row], *self.horizons[row])
        return least_deg

    def serves(self, south_deg: Floats, north_deg: Floats | None = None) -> Bools:
        """Whether a station at this latitude, or anywhere up to the other, may have a link."""
        north_deg = np.minimum(south_deg if north_deg is None else north_deg, self.parameters.max_latitude_deg)
        south_deg, served = (
            np.maximum(south_deg, self.parameters.min_latitude_deg),
            np.cumsum([0, *(self._most[1] > 0)]),
        )
        first, last = nearest(self._most[0], south_deg), nearest(self._most[0], north_deg)
        serves: Bools = (south_deg <= north_deg) & (served[last + 1] > served[first])
        return serves

    @property
    def is_even(self) -> bool:
        """Whether the minimum elevation is the same to the east and the west."""
        return all(np.allclose(np.interp(360 - x, x, y), y, rtol=0, atol=1e-9) for x, y in self.horizons)


def _pairs(table: float | list[tuple[float, float]] | list[tuple[float, int]]) -> tuple[tuple[float, float], ...]:
    return tuple(table) if isinstance(table, list) else ((0, table),)
