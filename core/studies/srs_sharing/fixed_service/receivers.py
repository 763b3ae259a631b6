"""A route's receiver as the search for its highest I/N sees it."""

import numpy as np

from core.engine.sharing.passes import Passes
from core.engine.sharing.peaks import Looks
from core.engine.sharing.ranges import RangeMaximum
from core.engine.sharing.reception import Listener
from core.physics.orbits import Orbits
from core.studies.srs_sharing.fixed_service.exposure import Exposure
from core.types import Floats

_SHARP_DEG = 3


class SearchedReceiver:
    most = None

    def __init__(self, route: Exposure, listener: Listener, orbits: Orbits) -> None:
        self.route, self.listener, self.orbits, self.place_km = route, listener, orbits, listener.span.position_km
        self.axis = listener.direction(listener.span.azimuth_deg, listener.span.elevation_deg)
        corners_deg = [*listener.pattern.corners_deg, listener.pattern.beamwidth_deg / 2]
        self.flux = RangeMaximum(route.flux, [angle_deg for angle_deg, _ in route.band_pfd_points])

        def response(off_axis_deg: Floats) -> Floats:
            return listener.response(off_axis_deg) * (1 - listener.spared(off_axis_deg))

        def at_worst_elevation(off_axis_deg: Floats) -> Floats:
            tilts_deg = np.full_like(off_axis_deg, max(listener.span.elevation_deg, 0))
            return response(off_axis_deg) * self.flux.within(tilts_deg, off_axis_deg)

        self.response, self.at_worst_elevation = (RangeMaximum(x, corners_deg) for x in (response, at_worst_elevation))

    def bounds(self, looks: Looks) -> Floats:
        """The angle from the axis limits the elevation too. The elevation itself helps once it is well known."""
        off_axis_deg, sharp = looks.off_axis_deg(self.axis), np.flatnonzero(looks.slack_deg < _SHARP_DEG)
        bounds, slack_deg = self.at_worst_elevation.within(off_axis_deg, looks.slack_deg), looks.slack_deg[sharp]
        sines = np.einsum("i,ij->j", self.listener.axes[2], looks.directions[:, sharp])
        flux = self.flux.within(np.degrees(np.arcsin(np.clip(sines, 0, 1))), slack_deg)
        bounds[sharp] = np.minimum(bounds[sharp], flux * self.response.within(off_axis_deg[sharp], slack_deg))
        return bounds

    def levels(self, times_s: Floats) -> Floats:
        return self.route.ratios(self.listener, Passes.at(self.orbits, times_s), len(times_s))
