"""A `mask_epfd` scenario worked out, with what is wrong or doubtful in it as a whole."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np

from core.engine.common.timing import REQUIRED_HITS, Timing
from core.engine.lifetime.lives import MaskLife
from core.engine.masks.calculation import Calculation
from core.engine.masks.series import Windows
from core.engine.runs import masks
from core.limits.limit import Limit
from core.limits.verdicts import Evidence, JudgedLimit, samples_needed
from core.models.antennas.choices import ReferenceDish
from core.models.constellation import LEAST_ECCENTRICITY
from core.models.inputs.errors import refusal
from core.models.masks.grid import SILENT_DB
from core.models.masks.parameters import OperatingParameters
from core.physics.constants import EARTH_RADIUS_KM, EARTH_RATE_RAD_S, HOUR_S
from core.physics.orbits import Orbits
from core.physics.units import to_db, wavelength_m
from core.studies.common.schedule import HITS, Geometry, repeat_warnings, schedule
from core.studies.common.site.scenario import MAX_CPU_HOURS, MAX_SAMPLES, LifeOptions
from core.studies.common.site.setting import SiteSetting
from core.studies.common.site.warnings import USUAL_PFD_DB, victim_warnings
from core.studies.mask_epfd.scenario import MaskEpfdScenario
from core.studies.mask_epfd.verdicts import judge_points

MAX_SERIES = 5000
MAX_WINDOW_CELLS = 2 * 10**7


class MaskSetting(SiteSetting):
    scenario: MaskEpfdScenario

    plainest_method = "fast"

    def __init__(self, scenario: MaskEpfdScenario) -> None:
        constellation, run = scenario.ngso.constellation, scenario.run
        super().__init__(scenario, constellation.orbits(LEAST_ECCENTRICITY))
        self.samples_life = run.method == "lifetime"
        heights_km = np.maximum(self.orbits.perigee_km - EARTH_RADIUS_KM, constellation.min_operating_heights_km())
        percents = [percent for limit in self.limits.limits for _, percent in limit.points if percent < 100]
        least_s = math.tau / EARTH_RATE_RAD_S if self.gso.satellite_inclination_deg else 0
        needed = samples_needed(max(percents, default=0))
        self.geometry = Geometry(self.orbits, heights_km, run.beamwidth_deg or self._beamwidth_deg, needed, least_s)
        self.own_schedule = schedule(self.geometry, None, run.repeat_period_s, run.reduce_tracks)
        """As S.1503 would have it, whatever step and duration are given."""
        self.schedule = self.own_schedule
        if run.step_s != "auto":
            self.schedule = schedule(self.geometry, run.step_s, run.repeat_period_s, run.reduce_tracks)
        if run.duration_s != "auto":
            self.schedule = replace(self.schedule, steps=round(run.duration_s / self.schedule.step_s))
        if run.duration_s != "auto" or self.samples_life:
            self.schedule = replace(self.schedule, added_precession_deg_s=0)
        added_rad_s = math.radians(self.schedule.added_precession_deg_s)
        calculation = self._calculation(
            replace(self.orbits, precession_rad_s=self.orbits.precession_rad_s + added_rad_s), self.timing
        )
        self.calculation = calculation if run.start_s is None else calculation.kept_for_life(run.life_s)

    def _calculation(self, orbits: Orbits, timing: Timing) -> Calculation:
        scenario = self.scenario
        system = scenario.ngso.constellation, orbits, scenario.mask, scenario.operating_parameters
        return Calculation(*system, self.victim, timing, scenario.plane_masks or ())

    @property
    def _beamwidth_deg(self) -> float:
        """70 λ/D, as the Bureau's published steps need."""
        dish = self.gso.earth_station.antenna
        usual_deg = min(70 * wavelength_m(self.scenario.frequency_ghz) / dish.diameter_m, 90)
        return usual_deg if isinstance(dish, ReferenceDish) else min(usual_deg, self.victim.pattern.beamwidth_deg)

    @property
    def options(self) -> LifeOptions:
        return self.scenario.run

    @cached_property
    def life(self) -> MaskLife:
        """On the real orbits, without S.1503's added precession. A check takes its own step, whatever the run's."""
        timing = self.timing if self.samples_life else self._life_timing("auto")
        return MaskLife(self._calculation(self.orbits, timing).kept_for_life(self.options.life_s), self.options.seed)

    def _life_timing(self, given_s: float | Literal["auto"]) -> Timing:
        """A wider `run.beamwidth_deg` does not lengthen the step."""
        crossing_s = float(replace(self.geometry, beamwidth_deg=self._beamwidth_deg).crossings_s.min())
        step_s = min(max(crossing_s / REQUIRED_HITS, 1e-4), 3600) if given_s == "auto" else given_s
        return Timing(
            step_s, max(round(self.options.life_s / step_s), 1), max(crossing_s, 1e-4 * REQUIRED_HITS), 1, None
        )

    def judge_life(self, limit: Limit, evidence: Evidence) -> JudgedLimit:
        return judge_points(limit, evidence, "life")[0]

    @cached_property
    def timing(self) -> Timing:
        run, step_s = self.scenario.run, self.schedule.step_s
        if self.samples_life:
            return self._life_timing(run.step_s)
        first, parameters = round((run.start_s or 0) / step_s), self.scenario.operating_parameters
        planes = len(self.scenario.ngso.constellation.plane_sizes())
        if first and (window_s := parameters.at(self.gso.earth_station.latitude_deg, planes).min_duration_s):
            first -= first % Windows.of(self.orbits, window_s, step_s).steps
        return Timing(
            step_s, self.schedule.steps, float(self.geometry.crossings_s.min()), 1, run.repeat_period_s, first
        )

    @cached_property
    def cpu_s_per_sample(self) -> float:
        return masks.cpu_s_per_sample(self.calculation)

    @property
    def longest_step_s(self) -> float:
        """That can support a pass: S.1503's own, or what S.1592 allows if that is longer."""
        return max(0 if self.samples_life else self.own_schedule.step_s, self.timing.longest_step_s)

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
        if not (self.samples_life or 1 <= timing.samples <= most):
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
        for number, (mask, grid) in enumerate(zip(self.calculation.masks, self.calculation.grids, strict=True)):
            path = f"plane_masks[{number - 1}]" if number else "mask"
            latitudes, reach_deg = grid.latitudes, self.calculation.highest_latitude_deg(number)
            spacing_deg = np.diff(latitudes).min(initial=1)
            if max(reach_deg + latitudes[0], reach_deg - latitudes[-1]) > max(spacing_deg / 2, 1e-6):
                yield (
                    f"{path}: its tables run from {latitudes[0]:g}° to {latitudes[-1]:g}°, but the satellites reach "
                    f"±{reach_deg:.4g}°. The nearest table is used beyond them."
                )
            strongest_db = grid.pfd_db.max() + to_db(40 / mask.reference_bandwidth_khz)
            if grid.pfd_db.max() <= SILENT_DB:
                yield f"{path}: it has no transmission anywhere."
            elif strongest_db > USUAL_PFD_DB[1]:
                yield (
                    f"{path}: it reaches {strongest_db:.1f} dB(W/m²) in 40 kHz, far above real systems. "
                    "Check refbw_khz."
                )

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
        if run.repeat_period_s:
            keeping_deg = self.scenario.ngso.constellation.station_keeping_deg
            yield from repeat_warnings(self.shells, run.repeat_period_s, keeping_deg)
        if self.samples_life:
            if run.repeat_period_s and not self.scenario.ngso.constellation.station_keeping_deg:
                yield (
                    "run.repeat_period_s: the lifetime method lets the tracks drift; station_keeping_deg holds "
                    "those that repeat."
                )
            yield from [f"run.step_s: {self.coarse_step}"] * bool(self.coarse_step)
            return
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
        if not self.is_full_length and run.start_s is None:
            yield f"run.duration_s: is shorter than the {own.steps * own.step_s:.0f} s that S.1503 (D4.6) would run."
