"""A `mask_epfd` scenario worked out, with what is wrong or doubtful in it as a whole."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from core.engine.common.timing import Timing
from core.engine.masks.calculation import Calculation
from core.engine.runs import masks
from core.limits.verdicts import samples_needed
from core.models.constellation import LEAST_ECCENTRICITY
from core.models.inputs.errors import refusal
from core.models.masks.grid import SILENT_DB
from core.models.masks.parameters import OperatingParameters
from core.physics.constants import EARTH_RADIUS_KM, HOUR_S
from core.physics.units import to_db
from core.studies.common.site.scenario import MAX_CPU_HOURS, MAX_SAMPLES
from core.studies.common.site.setting import SiteSetting
from core.studies.common.site.warnings import USUAL_PFD_DB, victim_warnings
from core.studies.mask_epfd.scenario import MaskEpfdScenario
from core.studies.mask_epfd.timing import HITS, Geometry, schedule

MAX_SERIES = 5000
MAX_WINDOW_CELLS = 2 * 10**7


class MaskSetting(SiteSetting):
    scenario: MaskEpfdScenario

    def __init__(self, scenario: MaskEpfdScenario) -> None:
        constellation, run = scenario.ngso.constellation, scenario.run
        orbits = constellation.orbits(LEAST_ECCENTRICITY)
        super().__init__(scenario, orbits)
        heights_km = np.maximum(orbits.perigee_km - EARTH_RADIUS_KM, constellation.min_operating_heights_km())
        percents = [percent for limit in self.limits.limits for _, percent in limit.points if percent < 100]
        beamwidth_deg = run.beamwidth_deg or min(self.victim.pattern.beamwidth_deg, 90)
        self.geometry = Geometry(orbits, heights_km, beamwidth_deg, samples_needed(max(percents, default=0)))
        self.own_schedule = schedule(self.geometry, None, run.repeat_period_s, run.reduce_tracks)
        """As S.1503 would have it, whatever step and duration are given."""
        self.schedule = self.own_schedule
        if run.step_s != "auto":
            self.schedule = schedule(self.geometry, run.step_s, run.repeat_period_s, run.reduce_tracks)
        if run.duration_s != "auto":
            self.schedule = replace(
                self.schedule, steps=round(run.duration_s / self.schedule.step_s), added_precession_deg_s=0
            )
        added_rad_s = math.radians(self.schedule.added_precession_deg_s)
        orbits = replace(orbits, precession_rad_s=orbits.precession_rad_s + added_rad_s)
        system = constellation, orbits, scenario.mask, scenario.operating_parameters
        self.calculation = Calculation(*system, self.victim, self.timing)

    @cached_property
    def timing(self) -> Timing:
        crossing_s = float(self.geometry.crossings_s.min())
        return Timing(self.schedule.step_s, self.schedule.steps, crossing_s, 1, self.scenario.run.repeat_period_s)

    @cached_property
    def cpu_s_per_sample(self) -> float:
        return masks.cpu_s_per_sample(self.calculation)

    @property
    def longest_step_s(self) -> float:
        """That can support a pass: S.1503's own, or what S.1592 allows if that is longer."""
        return max(self.own_schedule.step_s, self.timing.longest_step_s)

    @property
    def coarse_step(self) -> str | None:
        if self.timing.step_s <= self.longest_step_s * (1 + 1e-9):
            return None
        return (
            f"The step of {self.timing.step_s:.4g} s is longer than {self.longest_step_s:.4g} s, "
            "so peaks may be missed and no point can pass."
        )

    @property
    def is_full_length(self) -> bool:
        own = self.own_schedule
        return self.scenario.run.duration_s == "auto" or self.timing.duration_s >= (own.steps - 1) * own.step_s

    def check_size(self) -> None:
        timing, given = self.timing, self.scenario.run.duration_s
        most = min(MAX_SAMPLES, MAX_CPU_HOURS * HOUR_S / self.cpu_s_per_sample)
        if not 1 <= timing.samples <= most:
            message = (
                f"The run has {timing.samples:.3g} samples of {timing.step_s:.4g} s, "
                f"about {timing.samples * self.cpu_s_per_sample / HOUR_S:.3g} CPU hours. "
                f"The limits are 1 to {MAX_SAMPLES:.0e} samples and {MAX_CPU_HOURS} CPU hours"
            )
            raise refusal("run.duration_s", message, given, f"{timing.step_s:.4g} to {0.99 * most * timing.step_s:.3g}")
        windows = self.calculation.windows
        if windows and (
            windows.series > MAX_SERIES or 4 * windows.steps * self.calculation.window_rows > MAX_WINDOW_CELLS
        ):
            message = f"Too long to follow: {windows.series} series of windows of {windows.steps} steps"
            allowed = (
                f"a shorter time or a longer step: up to {MAX_SERIES} series, "
                f"and {MAX_WINDOW_CELLS / 4:.0e} steps times satellites"
            )
            raise refusal(
                "operating_parameters.min_duration_s", message, self.calculation.local.min_duration_s, allowed
            )

    def warnings(self) -> list[str]:
        return [*victim_warnings(self), *self._mask_warnings(), *self._system_warnings(), *self._run_warnings()]

    def _mask_warnings(self) -> Iterator[str]:
        latitudes, reach_deg = self.calculation.grid.latitudes, self.calculation.highest_latitude_deg
        spacing_deg = np.diff(latitudes).min(initial=1)
        if max(reach_deg + latitudes[0], reach_deg - latitudes[-1]) > max(spacing_deg / 2, 1e-6):
            yield (
                f"mask: its tables run from {latitudes[0]:g}° to {latitudes[-1]:g}°, but the satellites reach "
                f"±{reach_deg:.4g}°. The nearest table is used beyond them."
            )
        strongest_db = self.calculation.grid.pfd_db.max() + to_db(40 / self.scenario.mask.reference_bandwidth_khz)
        if self.calculation.grid.pfd_db.max() <= SILENT_DB:
            yield "mask: it has no transmission anywhere."
        elif strongest_db > USUAL_PFD_DB[1]:
            yield f"mask: it reaches {strongest_db:.1f} dB(W/m²) in 40 kHz, far above real systems. Check refbw_khz."

    def _system_warnings(self) -> Iterator[str]:
        constellation, parameters = self.scenario.ngso.constellation, self.scenario.operating_parameters
        if constellation.orbit_model != "s1503" and constellation.precession == "j2":
            yield 'ngso.constellation.orbit_model: is "s1592". S.1503 software propagates as "s1503" does.'
        if any(0 < plane.shape.eccentricity < LEAST_ECCENTRICITY for plane in constellation.planes):
            yield f"ngso.constellation.planes: an eccentricity below {LEAST_ECCENTRICITY} is taken as 0 (S.1503 B5.1)."
        if parameters == OperatingParameters():
            yield "operating_parameters: none are given, so every visible satellite counts."
        if not parameters.min_latitude_deg <= self.gso.earth_station.latitude_deg <= parameters.max_latitude_deg:
            yield "operating_parameters: the system serves no station at this latitude, but is run as if it did."
        if self.calculation.local.min_duration_s and self.calculation.local.min_angle_deg:
            yield "operating_parameters.min_angle_at_station_deg: has no effect with a min_duration_s (S.1503 B3.3)."
        if self.gso.satellite_inclination_deg:
            yield "gso.satellite_inclination_deg: the victim's beam follows its satellite, which is beyond S.1503."

    def _run_warnings(self) -> Iterator[str]:
        run, own = self.scenario.run, self.own_schedule
        if run.repeat_period_s and run.repeat_period_s < self.shells.period_s.max():
            yield "run.repeat_period_s: is shorter than one orbit, so no ground track can repeat in it."
        if (
            self.scenario.ngso.constellation.station_keeping_deg
            and not run.repeat_period_s
            and run.duration_s == "auto"
        ):
            yield "run.repeat_period_s: is not given, so the run is that of a constellation that does not repeat."
        if self.coarse_step:
            yield f"run.step_s: {self.coarse_step}"
        elif self.schedule.hits < HITS:
            yield (
                f"run.step_s: for so long a run S.1503 (D4.1) puts {self.schedule.hits:.3g} samples across the beam "
                f"in place of {HITS}."
            )
        if not self.is_full_length:
            yield f"run.duration_s: is shorter than the {own.steps * own.step_s:.0f} s that S.1503 (D4.6) would run."
