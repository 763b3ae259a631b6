"""S.1503's downlink calculation for one mask at one earth station (D5.1)."""

import math
from functools import cached_property

import numpy as np

from core.engine.common.timing import Timing
from core.engine.common.viewing import Viewing
from core.engine.masks.series import Windows
from core.models.constellation import ConstellationFields
from core.models.masks.mask import PfdMask
from core.models.masks.parameters import OperatingParameters
from core.models.victim import Victim
from core.physics.geometry import dot, norm, unit
from core.physics.orbits import Orbits
from core.physics.units import to_db

_GLANCES = 20_000


class Calculation(Viewing):
    def __init__(
        self,
        constellation: ConstellationFields,
        orbits: Orbits,
        mask: PfdMask,
        parameters: OperatingParameters,
        victim: Victim,
        timing: Timing,
    ) -> None:
        super().__init__(victim, orbits, constellation.station_keeping_deg, timing)
        self.plane_sizes, self.min_operating_heights_km = (
            constellation.plane_sizes(),
            constellation.min_operating_heights_km(),
        )
        self.grid, self.by_alpha = mask.grid(), mask.type == "alpha_deltaLongitude"
        self.offset_db = to_db(victim.reference_bandwidth_khz / mask.reference_bandwidth_khz)  # a flat spectrum
        self.local = parameters.at(victim.gso.earth_station.latitude_deg, len(self.plane_sizes))

    @cached_property
    def windows(self) -> Windows | None:
        duration_s = self.local.min_duration_s
        return Windows.of(self.orbits, duration_s, self.timing.step_s) if duration_s else None

    @cached_property
    def sky_counts(self) -> tuple[float, float, float]:
        """Typical numbers of satellites: visible; high enough and at a live latitude; and their sweep in rad/s."""
        random = np.random.default_rng(0)
        some = self.orbits[random.permutation(len(self.orbits))[:_GLANCES]]
        position_km = some.positions_km(random.uniform(0, 1e7, _GLANCES // len(some)))
        sight_km, (low_z, high_z) = position_km - self.victim_km, np.sin(np.radians(self.grid.live_latitudes_deg()))
        sin_elevation, z = dot(unit(sight_km), unit(self.victim_km)), unit(position_km)[..., 2]
        counted = (
            (sin_elevation > math.sin(math.radians(self.local.min_elevations_deg.min()))) & (low_z < z) & (z < high_z)
        )
        sweep_rad_s = counted * some.perigee_km * some.fastest_rate_rad_s / norm(sight_km)
        visible, high, sweep = (
            float(len(self.orbits) * each.mean()) for each in (sin_elevation > 0, counted, sweep_rad_s)
        )
        return visible, high, sweep

    @property
    def window_rows(self) -> float:
        """About how many satellites count at some time during the few windows that are held in memory together."""
        _, counted, sweep_rad_s = self.sky_counts
        span_s = max(4 * self.local.min_duration_s, 2**13 * self.timing.step_s)
        return min(counted + sweep_rad_s * span_s / 2, len(self.orbits))

    @property
    def highest_latitude_deg(self) -> float:
        return float(np.degrees(np.arcsin(np.sin(self.shells.inclination_rad))).max())
