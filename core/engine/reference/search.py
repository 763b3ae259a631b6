"""S.1503's search for the worst downlink geometry as it is written: every direction is tried."""

import numpy as np

from core.engine.masks.levels import levels_db
from core.engine.masks.search import Search
from core.physics.arc import nearest_arc_point_km
from core.physics.constants import GSO_RADIUS_KM
from core.physics.geometry import angle_deg, norm, position_deg, wrapped_deg
from core.types import Floats, Progress


class PlainSearch(Search):
    def locate(self, ground_km: Floats, satellite_km: Floats) -> tuple[Floats, Floats]:
        """α is positive for a satellite that is seen south of the arc (D6.4.4.1)."""
        arc_km, sight_km = nearest_arc_point_km(ground_km, satellite_km), satellite_km - ground_km
        along = -ground_km[:, 2] / np.where(sight_km[:, 2] == 0, 1e-100, sight_km[:, 2])
        inside = (along > 0) & (norm(ground_km + along[:, None] * sight_km) < GSO_RADIUS_KM)
        is_south = np.where(ground_km[:, 2] == 0, sight_km[:, 2] < 0, inside == (ground_km[:, 2] > 0))
        delta_deg = wrapped_deg(position_deg(arc_km)[1] - position_deg(satellite_km)[1])
        return np.where(is_south, 1, -1) * angle_deg(sight_km, arc_km - ground_km), delta_deg

    def pfd_db(self, latitude_deg: Floats, b: Floats, c: Floats) -> Floats:
        return levels_db(self.grid, latitude_deg, b, c)

    def try_rings(self, progress: Progress) -> None:
        for row, count in enumerate(self.rings.tolist()):
            rings = np.arange(1, count + 1)
            sizes = self.steps_round(rings) + 1
            places = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
            self.offer_points(np.full(len(places), row), np.repeat(rings, sizes), places)
            progress(row / len(self.rings))
        rows = np.repeat(np.arange(len(self.rings)), self.rings)
        rings = 1 + np.arange(len(rows)) - np.repeat(np.cumsum(self.rings) - self.rings, self.rings)
        for root in range(3 * self.halves):
            self.offer_roots(rows, rings, np.full(len(rows), root))
