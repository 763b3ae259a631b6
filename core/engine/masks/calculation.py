"""S.1503's downlink calculation at one earth station (D5.1)."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.engine.common.timing import Timing
from core.engine.common.viewing import Viewing
from core.engine.masks.rules import main_beam_edge_db
from core.engine.masks.series import Windows
from core.models.constellation import ConstellationFields
from core.models.masks.mask import PfdMask, PlaneMask
from core.models.masks.parameters import OperatingParameters
from core.models.victim import Victim
from core.physics.antennas.earth_station import bo1443_back_lobes_reach
from core.physics.geometry import angle_deg, dish_axes, dot, norm, unit
from core.physics.orbits import Orbits
from core.types import Bools, Floats, Ints

_GLANCES = 20_000
_MOST_CHARTS = 64
_NOT_ABOVE_ITSELF_DB = 1e-6
"""For an edge that lies on a flat stretch of the pattern."""
_TERMS_A_LINK, _FOLLOWED_SHARE = 3, 0.25
"""With charts, about how many terms are worked out for each that counts; and what a term on a parabola costs of one."""


class SkyCounts(NamedTuple):
    """Typical numbers of satellites."""

    visible: float
    high: float
    """High enough, and at a live latitude."""
    sweep_rad_s: float
    """Of those, added up."""
    in_beam: float
    """At a live latitude and perhaps in the victim's main beam, where they count however low they are."""


class MainBeam(NamedTuple):
    """By plane: where the gain is above `main_beam_edge_db`.

    That can take in back lobes. Those of a small BO.1443 dish do not go all the way round, and are bounded apart.
    """

    edge_db: Floats
    """From the peak."""
    back_from_deg: Floats
    back_height: Floats
    """The least part of such a line of sight along `above`."""
    above: Floats


class Calculation(Viewing):
    def __init__(
        self,
        constellation: ConstellationFields,
        orbits: Orbits,
        mask: PfdMask,
        parameters: OperatingParameters,
        victim: Victim,
        timing: Timing,
        plane_masks: Sequence[PlaneMask] = (),
    ) -> None:
        """`mask` serves the planes that none of `plane_masks` does."""
        super().__init__(victim, orbits, constellation.station_keeping_deg, timing)
        self.plane_sizes, self.min_operating_heights_km = (
            constellation.plane_sizes(),
            constellation.min_operating_heights_km(),
        )
        self.masks, self.mask_of_plane = [mask, *plane_masks], np.zeros(len(self.plane_sizes), np.int64)
        for number, each in enumerate(plane_masks, start=1):
            self.mask_of_plane[np.array(each.planes) - 1] = number
        self.grids = [each.grid() for each in self.masks]
        self.local = parameters.at(victim.gso.earth_station.latitude_deg, len(self.plane_sizes))

    @cached_property
    def windows(self) -> Windows | None:
        duration_s = self.local.min_duration_s
        return Windows.of(self.orbits, duration_s, self.timing.step_s) if duration_s else None

    @cached_property
    def sky_counts(self) -> SkyCounts:
        random = np.random.default_rng(0)
        which = random.permutation(len(self.orbits))[:_GLANCES]
        some, own = self.orbits[which], np.repeat(self.mask_of_plane, self.plane_sizes)[which]
        position_km = some.positions_km(random.uniform(0, 1e7, _GLANCES // len(some)))
        low_z, high_z = np.sin(np.radians([grid.live_latitudes_deg() for grid in self.grids]))[own].T
        sight_km, z = position_km - self.victim_km, unit(position_km)[..., 2]
        sin_elevation, live = dot(unit(sight_km), unit(self.victim_km)), (low_z < z) & (z < high_z)
        high = live & (sin_elevation > math.sin(math.radians(self.local.min_elevations_deg.min())))
        sweep_rad_s = high * some.perigee_km * some.fastest_rate_rad_s / norm(sight_km)
        in_beam = live & (sin_elevation > 0) & self._may_be_in_beam(unit(sight_km))
        return SkyCounts(*(float(len(self.orbits) * x.mean()) for x in (sin_elevation > 0, high, sweep_rad_s, in_beam)))

    def _may_be_in_beam(self, sight: Floats) -> Bools:
        beam, pattern, angles_deg = self.main_beam, self.victim_pattern, np.linspace(0, 180, 721)
        front_deg = angles_deg[pattern.gain_dbi(angles_deg) - pattern.boresight_gain_dbi > beam.edge_db.min()].max()
        off_axis_deg = angle_deg(sight, self.gso.boresight(np.zeros(1)))
        behind = (off_axis_deg >= beam.back_from_deg.min()) & (dot(sight, beam.above) >= beam.back_height.min())
        inside: Bools = (off_axis_deg <= front_deg) | behind
        return inside

    @cached_property
    def main_beam(self) -> MainBeam:
        pattern, peak_dbi = self.victim_pattern, self.victim_pattern.boresight_gain_dbi
        edge_db = main_beam_edge_db(pattern, self.local.exclusion_deg) + _NOT_ABOVE_ITSELF_DB
        from_deg, height = bo1443_back_lobes_reach(edge_db + (peak_dbi if pattern.offset_back_lobes else np.inf))
        if self.gso.satellite_inclination_deg:  # the dish rolls as it follows
            height = np.full_like(height, -np.inf)
        return MainBeam(edge_db, from_deg, height, dish_axes(self.victim_km, self.gso.boresight(np.zeros(1))[0])[1])

    @property
    def placed_share(self) -> float:
        """Of the steps of a satellite that is followed, those that no parabola stands for."""
        _, high, sweep_rad_s, _ = self.sky_counts
        return min(1, 100 * sweep_rad_s * self.timing.step_s / max(high, 1e-9))

    @cached_property
    def chart_of_plane(self) -> Ints:
        """Circular planes of one radius, mask and exclusion angle share a chart of ceilings; -1 where there is none.

        Charts pay where few of the satellites in view may count, and need a beam that stands still.
        """
        first, charts = np.cumsum(self.plane_sizes) - self.plane_sizes, np.full(len(self.plane_sizes), -1)
        all_terms = self.sky_counts.high * (_FOLLOWED_SHARE + self.placed_share)
        if self.windows or self.gso.satellite_inclination_deg or _TERMS_A_LINK * self.local.most_operating > all_terms:
            return charts
        is_round = self.orbits.eccentricity[first] == 0
        keys = np.column_stack([self.orbits.radius_km[first], self.mask_of_plane, self.local.exclusion_deg])
        charts[is_round] = np.unique(keys[is_round], axis=0, return_inverse=True)[1].ravel()
        return charts if charts.max() < _MOST_CHARTS else np.full(len(charts), -1)

    @property
    def window_rows(self) -> float:
        """About how many satellites count at some time during the few windows that are held in memory together."""
        _, counted, sweep_rad_s, _ = self.sky_counts
        span_s = max(4 * self.local.min_duration_s, 2**13 * self.timing.step_s)
        return min(counted + sweep_rad_s * span_s / 2, len(self.orbits))

    def highest_latitude_deg(self, mask: int) -> float:
        """Of the satellites that use this mask."""
        inclination_rad = self.orbits.inclination_rad[np.repeat(self.mask_of_plane, self.plane_sizes) == mask]
        return float(np.degrees(np.arcsin(np.sin(inclination_rad))).max(initial=0))
