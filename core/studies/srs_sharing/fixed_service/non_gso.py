"""The fixed service under non-GSO research satellites: the highest I/N and the FDP of each route (§5)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from core.engine.sharing.passes import Passes, crossing_step_s, mean_in_view, screen_stride, sky_rate_rad_s
from core.engine.sharing.reception import Listener
from core.limits.verdicts import overall
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import slant_range_km
from core.statistics.distributions import Distribution, level_db
from core.studies.common.interface import Part
from core.studies.common.sharing.runs import checked_clock, chunks, cycle_doubts, step_doubts
from core.studies.srs_sharing.fixed_service.exposure import Exposure
from core.studies.srs_sharing.fixed_service.inputs import NonGsoDeployment
from core.studies.srs_sharing.fixed_service.result import INCdf, NonGsoExposure, NonGsoRoute
from core.types import Document, Progress

_PATH = "fixed_service.non_gso"
_CHUNK_ENTRIES, _PRICED_ROUTES = 50_000, 10
_POSITION_CPU_S, _ARRIVAL_CPU_S, _HOP_SAMPLE_CPU_S = 1.3e-7, 9e-8, 4e-9


class NonGsoSurvey:
    def __init__(self, given: NonGsoDeployment, polarization_advantage_db: float) -> None:
        self.given, self.advantage_db, self.orbits = given, polarization_advantage_db, given.constellation.orbits()
        self.hops, self.shells = given.hop_counts(), self.orbits.shells()[0]
        self.longest_step_s = min(self._steps_s())
        step_s = self.longest_step_s if given.step_s == "auto" else given.step_s
        starts_km = [given.route(index)[0].start.position_km for index in range(min(len(self.hops), _PRICED_ROUTES))]
        in_view = mean_in_view(self.orbits, starts_km)
        screened = len(self.orbits) / screen_stride(self.orbits, step_s)
        self.chunk = int(_CHUNK_ENTRIES / max(in_view + screened, 0.25))
        self.route_cpu_s = _POSITION_CPU_S * (in_view + screened)
        self.hop_cpu_s = _HOP_SAMPLE_CPU_S + _ARRIVAL_CPU_S * in_view
        cpu_s = len(self.hops) * self.route_cpu_s + sum(self.hops) * self.hop_cpu_s
        self.clock = checked_clock(f"{_PATH}.duration_s", step_s, given.duration_s, cpu_s)

    def _steps_s(self) -> Iterator[float]:
        """For a crossing of each beam."""
        spread = self.given.random_routes
        for index in range(1 if spread else len(self.hops)):
            route, receiver = self.given.route(index)
            width_deg = receiver.antenna.build(receiver.frequency_ghz).beamwidth_deg
            top_deg = spread.max_elevation_deg if spread else max(span.elevation_deg for span in route.spans())
            yield crossing_step_s(width_deg, sky_rate_rad_s(self.shells, top_deg + width_deg / 2))

    def doubts(self) -> list[str]:
        coarse = step_doubts(_PATH, self.clock.step_s, self.longest_step_s)
        return coarse + cycle_doubts(_PATH, self.clock.duration_s, self.shells)

    def parts(self, label: Document) -> list[Part]:
        clocks = (replace(self.clock, sample_cpu_s=self.route_cpu_s + hops * self.hop_cpu_s) for hops in self.hops)
        return [part for index, clock in enumerate(clocks) for part in clock.parts({**label, "route": index})]

    def run(self, spec: Document, progress: Progress) -> Document:
        route = Exposure.of(self.given, "non_gso", spec["route"], self.advantage_db)
        levels, total = Distribution(), 0.0
        for samples in chunks(spec, self.chunk, progress):
            passes = Passes.over(route.places_km(), self.orbits, samples, self.clock.step_s)
            for listener in route.listeners:
                levels.add(ratios := route.ratios(listener, passes, len(samples)))
                total += float(ratios.sum())
        return {"route": spec["route"], "end": spec["end"], "levels": levels.document(), "total": total}

    def combine(self, partials: Sequence[Document]) -> NonGsoExposure:
        pooled, routes, doubts = Distribution(), [], self.doubts()
        for index in range(len(self.hops)):
            own, levels = [partial for partial in partials if partial["route"] == index], Distribution()
            for partial in own:
                levels.merge(Distribution.from_document(partial["levels"]))
            pooled.merge(levels)
            routes.append(self._route(index, own, levels.max_db, doubts))
        verdict, fdp_percent = overall(route.verdict for route in routes), max(route.fdp_percent for route in routes)
        top = "No satellite rose" if pooled.max_db is None else f"I/N reaches {pooled.max_db:+.2f} dB"
        reason = (
            f"{top} (limit {self.given.max_i_n_db:+g} dB), and the highest FDP of a route is {fdp_percent:.3g} % "
            f"(limit {self.given.max_fdp_percent:g} %)."
        )
        if verdict == "inconclusive":
            reason += " " + next(route.reason for route in routes if route.reason)
        levels_db, exceeded = pooled.cdf()
        return NonGsoExposure(
            verdict=verdict,
            verdict_reason=reason,
            max_i_n_db=pooled.max_db,
            max_fdp_percent=fdp_percent,
            i_n_limit_db=self.given.max_i_n_db,
            cdf=INCdf(i_n_db=levels_db, percent_exceeded=exceeded),
            routes=routes,
            run=self.clock.sampling(),
        )

    def _route(self, index: int, partials: list[Document], top_db: float | None, doubts: list[str]) -> NonGsoRoute:
        """Every hop is taken to have the same outage without interference, so a route's FDP is their mean."""
        given, route = self.given, Exposure.of(self.given, "non_gso", index, self.advantage_db)
        half_percent, fdp_percent = (
            100 * sum(each["total"] for each in partials if each["end"] <= end) / (end * len(route.listeners))
            for end in (self.clock.samples // 2, self.clock.samples)
        )
        reached = [route.worst_pass(listener) for listener in route.listeners if self._reaches(listener)]
        pass_db, reason = level_db(max(reached, default=0)), None
        over_db = top_db is not None and top_db > given.max_i_n_db
        over = over_db or fdp_percent > given.max_fdp_percent
        if not over and pass_db is not None and pass_db > given.max_i_n_db:
            reason = f"No sample is over the limit, but a pass through a receiver's beam gives {pass_db:+.2f} dB."
        elif not over_db and abs(fdp_percent - given.max_fdp_percent) < abs(fdp_percent - half_percent):
            reason = f"The FDP has not settled: {half_percent:.3g} % half way, and {fdp_percent:.3g} % at the end."
        elif not over_db and doubts:
            reason = doubts[0]
        return NonGsoRoute(
            **route.label(),
            fdp_percent=fdp_percent,
            max_i_n_db=top_db,
            verdict="inconclusive" if reason else "fail" if over else "pass",
            reason=reason,
            first_half_fdp_percent=half_percent,
            worst_pass_i_n_db=pass_db,
        )

    def _reaches(self, listener: Listener) -> bool:
        """Whether the beam meets some shell within a beamwidth of the latitudes that its satellites cover."""
        elevation_deg, radius_km = max(listener.span.elevation_deg, 0), self.shells.radius_km
        range_km = slant_range_km(radius_km, math.sin(math.radians(elevation_deg)))
        north = listener.direction(listener.span.azimuth_deg, elevation_deg)[2]
        from_equator_km = np.abs(EARTH_RADIUS_KM * listener.axes[2, 2] + range_km * north)
        slack_km = range_km * math.radians(listener.pattern.beamwidth_deg)
        return bool((from_equator_km - slack_km <= radius_km * np.sin(self.shells.inclination_rad)).any())
