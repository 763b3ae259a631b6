"""The refinement of S.1560 Note 3: each active satellite at its real angle from the GSO station's beam."""

import math
from collections.abc import Sequence

import numpy as np

from core.models.inputs.errors import refusal
from core.physics.antennas.envelopes import S465_FROM_DEG
from core.physics.arc import separation_at_station_deg
from core.physics.constants import DAY_S, EARTH_RADIUS_KM, EARTH_RATE_RAD_S
from core.physics.geometry import angle_deg, dot, elevation_deg, norm
from core.physics.orbits import geosynchronous
from core.physics.units import from_db
from core.statistics.distributions import Distribution, exact
from core.studies.common.sharing.facts import verdict_of
from core.studies.common.sharing.runs import Clock, checked_clock, chunks, cycle_doubts, cycle_s
from core.studies.heo_worst_case.result import CountShare, DegradationCdf, DegradationPercentile, SimulatedSeparations
from core.studies.heo_worst_case.scenario import HeoDownlink, HeoScenario, HeoSimulation
from core.studies.heo_worst_case.worst_case import margin_db, single_entry_ratio
from core.types import Bools, Document, Floats, Progress

PERCENTS = (90, 50, 20, 10, 1, 0.1, 0.01)
_LONGEST_STEP_DEG = 1.0
_CHUNK_POSITIONS = 50_000
_POSITION_CPU_S, _SAMPLE_CPU_S = 6.5e-7, 3e-7


class Refinement:
    def __init__(self, scenario: HeoScenario, link: HeoDownlink, given: HeoSimulation) -> None:
        self.scenario, self.link, self.given = scenario, link, given
        self.orbits, self.station_km = given.constellation.orbits(), given.earth_station.position_km
        self.gso = geosynchronous(given.gso_longitude_deg, scenario.gso_inclination_deg, given.gso_phase_deg)
        self.shells = self.orbits.shells()[0]
        self._require_gso_in_sight()
        duration_s = max(cycle_s(self.shells), DAY_S) if given.duration_s == "auto" else given.duration_s
        cpu_s = _SAMPLE_CPU_S + _POSITION_CPU_S * len(self.orbits)
        self.clock: Clock = checked_clock("simulation.duration_s", given.step_s, duration_s, cpu_s)

    def _require_gso_in_sight(self) -> None:
        day_km = self.gso.positions_km(np.linspace(0, math.tau / EARTH_RATE_RAD_S, 97))[:, 0]
        if (lowest_deg := elevation_deg(self.station_km, day_km).min()) < 0:
            message = f"The GSO satellite is below the station's horizon (elevation {lowest_deg:.1f}°)"
            allowed = "a satellite that the station sees all day"
            raise refusal("simulation.gso_longitude_deg", message, self.given.gso_longitude_deg, allowed)

    def doubts(self) -> list[str]:
        """Why this run cannot support a pass."""
        doubts, longest_s = [], math.radians(_LONGEST_STEP_DEG) / self.orbits.rate_rad_s.max()
        if self.clock.step_s > longest_s:
            doubts.append(f"simulation.step_s: A pass needs a step of up to {longest_s:.3g} s, or 1° of an orbit.")
        return doubts + cycle_doubts("simulation", self.clock.duration_s, self.shells)

    def active(self, times_s: Floats, positions_km: Floats) -> Bools:
        """By time and satellite."""
        arc, orbits, radius_km = self.given.active_arc, self.orbits, norm(positions_km)
        active: Bools = radius_km >= EARTH_RADIUS_KM + self.given.constellation.min_operating_heights_km() - 1e-6
        perigee = orbits.perigee_rad + orbits.perigee_rate_rad_s * times_s[:, None]
        if arc.min_latitude_deg is not None:
            sine, side = positions_km[..., 2] / radius_km, -np.sin(perigee) * orbits.eccentricity
            poleward = np.where(np.abs(side) < 1e-9, np.abs(sine), sine * np.sign(side))
            active &= poleward >= math.sin(math.radians(arc.min_latitude_deg))
        if arc.from_apogee_s is not None:
            mean = (orbits.argument_rad + orbits.rate_rad_s * times_s[:, None] - perigee) % math.tau
            active &= np.abs(mean - math.pi) <= arc.from_apogee_s * (orbits.rate_rad_s - orbits.perigee_rate_rad_s)
        return active

    def run(self, spec: Document, progress: Progress) -> Document:
        """Of the active satellites in view, the `satellites` nearest to the beam transmit, each at the full pfd."""
        ratios, in_view = Distribution(), np.zeros(len(self.orbits) + 1, np.int64)
        nearest, from_arc = [], []
        for samples in chunks(spec, _CHUNK_POSITIONS // len(self.orbits), progress):
            times_s = np.array(samples) * self.clock.step_s
            positions_km = self.orbits.positions_km(times_s)
            sights = positions_km - self.station_km
            heard = self.active(times_s, positions_km) & (dot(sights, self.station_km) >= 0)
            angles_deg = np.where(heard, angle_deg(sights, self.gso.positions_km(times_s) - self.station_km), np.inf)
            angles_deg = np.sort(angles_deg, axis=1)[:, : self.link.satellites]
            ratios.add((single_entry_ratio(self.link, angles_deg) * np.isfinite(angles_deg)).sum(axis=1))
            in_view += np.bincount(heard.sum(axis=1), minlength=len(in_view))
            if heard.any():
                nearest.append([float(angles_deg.min()), float(times_s[angles_deg[:, 0].argmin()])])
                from_arc.append(float(separation_at_station_deg(self.station_km, positions_km[heard]).min()))
        return {
            "ratios": ratios.document(),
            "in_view": np.trim_zeros(in_view, "b").tolist(),
            "nearest": sorted(nearest)[:1],
            "from_arc": sorted(from_arc)[:1],
        }

    def combine(self, partials: Sequence[Document], worst_case_db: float) -> SimulatedSeparations:
        ratios, in_view = Distribution(), np.zeros(len(self.orbits) + 1, np.int64)
        for partial in partials:
            ratios.merge(Distribution.from_document(partial["ratios"]))
            in_view[: len(partial["in_view"])] += partial["in_view"]
        least_deg, time_s = min((pair for each in partials for pair in each["nearest"]), default=(None, None))
        top_db, (levels_db, exceeded) = ratios.max_db, ratios.cdf()
        margin = None if top_db is None else margin_db(self.scenario, top_db)
        doubted = margin is None or self.doubts() or (least_deg or 0) < S465_FROM_DEG
        verdict = verdict_of(margin or 0)
        percentiles = [(percent, ratios.level_exceeded_db(exact(percent))) for percent in PERCENTS]
        return SimulatedSeparations(
            verdict="inconclusive" if doubted and verdict == "pass" else verdict,
            min_separation_deg=least_deg,
            min_separation_time_s=time_s,
            min_arc_separation_deg=min((angle for each in partials for angle in each["from_arc"]), default=None),
            max_i0_n0_db=top_db,
            max_delta_t_over_t_percent=_percent(top_db),
            margin_db=margin,
            overestimate_db=None if top_db is None else worst_case_db - top_db,
            percentiles=[
                DegradationPercentile(percent_exceeded=percent, i0_n0_db=db, delta_t_over_t_percent=_percent(db))
                for percent, db in percentiles
            ],
            cdf=DegradationCdf(
                i0_n0_db=levels_db, delta_t_over_t_percent=[*map(_percent, levels_db)], percent_exceeded=exceeded
            ),
            active_in_view=[
                CountShare(count=count, percent_of_time=100 * samples / ratios.samples)
                for count, samples in enumerate(in_view.tolist())
                if samples
            ],
            run=self.clock.sampling(),
        )


def _percent(ratio_db: float | None) -> float:
    return 0 if ratio_db is None else 100 * from_db(ratio_db)
