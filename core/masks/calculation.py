"""S.1503's downlink calculation for one mask at one earth station (D5.1), and how it is run in parts."""

import math
from functools import cached_property

import numpy as np

from core.constants import EARTH_RADIUS_KM
from core.constellation import ConstellationFields
from core.epfd.samples import Engine
from core.epfd.scenario import VictimFields
from core.epfd.stretches import Stretch, blocks
from core.epfd.tally import Tally
from core.epfd.thresholds import NO_SATELLITE
from core.epfd.viewing import Viewing
from core.geometry import dot, norm, unit
from core.masks.mask import PfdMask
from core.masks.parameters import OperatingParameters
from core.masks.series import Windows
from core.orbits import Orbits
from core.study import Progress
from core.types import Floats, Ints
from core.units import to_db

_GLANCES = 20_000
_STEP_S, _PLANE_S, _VISIBLE_S, _COUNTED_S, _PLACED_S = 4e-8, 5e-8, 1.5e-7, 5e-8, 1.5e-7
_WINDOW_STEP_S, _WINDOW_SWEEP_S = 5e-7, 1.5e-7


class Calculation(Viewing):
    """A subclass says where the step and the duration come from."""

    def __init__(
        self,
        scenario: VictimFields,
        constellation: ConstellationFields,
        orbits: Orbits,
        mask: PfdMask,
        parameters: OperatingParameters,
    ) -> None:
        super().__init__(scenario, orbits, constellation.station_keeping_deg)
        self.plane_sizes, self.min_operating_heights_km = (
            constellation.plane_sizes(),
            constellation.min_operating_heights_km(),
        )
        self.grid, self.by_alpha = mask.grid(), mask.type == "alpha_deltaLongitude"
        self.offset_db = to_db(scenario.reference_bandwidth_khz / mask.reference_bandwidth_khz)  # a flat spectrum
        self.local = parameters.at(scenario.gso.earth_station.latitude_deg, len(self.plane_sizes))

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

    @cached_property
    def cpu_s_per_sample(self) -> float:
        """Priced like core/epfd/cost.py."""
        (visible, counted, sweep_rad_s), step_s = self.sky_counts, self.timing.step_s
        blocks = 1 / (1 + int(min(0.05 / float(self.shells.fastest_rate_rad_s.max()), 60) / step_s))
        searched = len(self.plane_sizes) + 4 * np.count_nonzero(self.orbits.eccentricity)
        placed = min(counted, 100 * sweep_rad_s * step_s + 4 * counted * blocks)
        cost_s = blocks * (searched * _PLANE_S + visible * _VISIBLE_S) + counted * _COUNTED_S + placed * _PLACED_S
        if self.windows:
            cost_s = 1.3 * cost_s + _WINDOW_STEP_S + _WINDOW_SWEEP_S * sweep_rad_s * self.local.min_duration_s
        return float(_STEP_S + cost_s)

    @property
    def window_rows(self) -> float:
        """About how many satellites count at some time during the few windows that are held in memory together."""
        _, counted, sweep_rad_s = self.sky_counts
        span_s = max(4 * self.local.min_duration_s, 2**13 * self.timing.step_s)
        return min(counted + sweep_rad_s * span_s / 2, len(self.orbits))

    @property
    def highest_latitude_deg(self) -> float:
        return float(np.degrees(np.arcsin(np.sin(self.shells.inclination_rad))).max())

    @property
    def lowest_heights_km(self) -> Floats:
        """At which each satellite transmits."""
        return np.maximum(self.orbits.perigee_km - EARTH_RADIUS_KM, self.min_operating_heights_km)

    def run(self, stretch: Stretch, progress: Progress) -> tuple[Tally, Ints | None]:
        """The tally, of the first series if there are windows; and then the counts of every series."""
        from core.epfd.fast.masks.engine import MaskEngine  # Numba is slow to import, and the API never needs it
        from core.epfd.fast.masks.windows import WindowEngine

        kept, tally = self.kept_on_station(stretch.round_first, stretch.round_end), Tally()
        engine: Engine = WindowEngine(kept, self.windows) if self.windows else MaskEngine(kept)
        serving = np.array([NO_SATELLITE])
        for block, first, end in blocks(self, stretch, stretch.first, stretch.end):
            for samples in engine.run(first, end):
                tally.add(kept, block, samples, serving)
                serving = samples.serving[-1]
                progress(stretch.share(samples.end))
        return tally, engine.counts if isinstance(engine, WindowEngine) else None
