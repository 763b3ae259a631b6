"""A place, as a scenario gives it."""

from core.models.inputs.model import LatitudeDeg, LongitudeDeg, Model
from core.physics.geometry import ground_point_km
from core.types import Floats


class Position(Model):
    """A place on the spherical Earth; north and east are positive."""

    latitude_deg: LatitudeDeg
    """North is positive."""
    longitude_deg: LongitudeDeg
    """East is positive."""

    @property
    def position_km(self) -> Floats:
        return ground_point_km(self.latitude_deg, self.longitude_deg)
