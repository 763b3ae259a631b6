"""A `mask_epfd` scenario worked out, with what is wrong or doubtful in it as a whole."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from core.constants import HOUR_S
from core.epfd.size import MAX_CPU_HOURS, MAX_SAMPLES
from core.epfd.timing import Timing
from core.epfd.victim_warnings import victim_warnings
from core.epfd.warnings import USUAL_PFD_DB
from core.inputs.errors import refusal
from core.limits.verdicts import samples_needed
from core.masks.calculation import Calculation
from core.masks.filed.scenario import LEAST_ECCENTRICITY, MaskEpfdScenario
from core.masks.filed.timing import HITS, Geometry, schedule
from core.masks.grid import SILENT_DB
from core.masks.parameters import OperatingParameters
from core.units import to_db

MAX_SERIES = 5000
MAX_WINDOW_CELLS = 2 * 10**7


class FiledCalculation(Calculation):
    scenario: MaskEpfdScenario

    def __init__(self, scenario: MaskEpfdScenario) -> None:
        constellation, run = scenario.ngso.constellation, scenario.run
        orbits = constellation.orbits(LEAST_ECCENTRICITY)
        super().__init__(scenario, constellation, orbits, scenario.mask, scenario.operating_parameters)
        percents = [percent for limit in self.limits.limits for _, percent in limit.points if percent < 100]
        beamwidth_deg = run.beamwidth_deg or min(self.victim_pattern.beamwidth_deg, 90)
        self.geometry = Geometry(
            orbits, self.lowest_heights_km, beamwidth_deg, samples_needed(max(percents, default=0))
        )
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
        self.orbits = replace(orbits, precession_rad_s=orbits.precession_rad_s + added_rad_s)

    @cached_property
    def timing(self) -> Timing:
        crossing_s = float(self.geometry.crossings_s.min())
        return Timing(self.schedule.step_s, self.schedule.steps, crossing_s, 1, self.scenario.run.repeat_period_s)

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
        windows = self.windows
        if windows and (windows.series > MAX_SERIES or 4 * windows.steps * self.window_rows > MAX_WINDOW_CELLS):
            message = f"Too long to follow: {windows.series} series of windows of {windows.steps} steps"
            allowed = (
                f"a shorter time or a longer step: up to {MAX_SERIES} series, "
                f"and {MAX_WINDOW_CELLS / 4:.0e} steps times satellites"
            )
            raise refusal("operating_parameters.min_duration_s", message, self.local.min_duration_s, allowed)

    def warnings(self) -> list[str]:
        return [*victim_warnings(self), *self._mask_warnings(), *self._system_warnings(), *self._run_warnings()]

    def _mask_warnings(self) -> Iterator[str]:
        latitudes, reach_deg = self.grid.latitudes, self.highest_latitude_deg
        spacing_deg = np.diff(latitudes).min(initial=1)
        if max(reach_deg + latitudes[0], reach_deg - latitudes[-1]) > max(spacing_deg / 2, 1e-6):
            yield (
                f"mask: its tables run from {latitudes[0]:g}° to {latitudes[-1]:g}°, but the satellites reach "
                f"±{reach_deg:.4g}°. The nearest table is used beyond them."
            )
        strongest_db = self.grid.pfd_db.max() + to_db(40 / self.scenario.mask.reference_bandwidth_khz)
        if self.grid.pfd_db.max() <= SILENT_DB:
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
        if self.local.min_duration_s and self.local.min_angle_deg:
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
