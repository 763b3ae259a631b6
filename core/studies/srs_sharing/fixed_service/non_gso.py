"""The fixed service under non-GSO research satellites: the highest I/N and the FDP of each route (§5)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from core.engine.sharing.passes import SCREEN_CPU_S, Passes, crossing_step_s, mean_in_view, sky_rate_rad_s
from core.engine.sharing.peaks import Peak
from core.limits.verdicts import overall
from core.physics.units import from_db
from core.statistics.distributions import Distribution
from core.studies.common.interface import Part
from core.studies.common.sharing.life import LifeSearch
from core.studies.common.sharing.runs import Batches, Clock, chunks
from core.studies.common.sharing.spread import Spread
from core.studies.srs_sharing.fixed_service.exposure import Exposure
from core.studies.srs_sharing.fixed_service.inputs import NonGsoDeployment
from core.studies.srs_sharing.fixed_service.judging import RouteFindings
from core.studies.srs_sharing.fixed_service.receivers import SearchedReceiver
from core.studies.srs_sharing.fixed_service.result import INCdf, NonGsoExposure
from core.studies.srs_sharing.timing import Timing
from core.types import Document, Progress

_PATH = "fixed_service.non_gso"
_CHUNK_ENTRIES, _PRICED_ROUTES = 50_000, 10
_POSITION_CPU_S, _ARRIVAL_CPU_S, _HOP_SAMPLE_CPU_S, _LOOK_CPU_S = 1.3e-7, 9e-8, 4e-9, 1.5e-7


class NonGsoSurvey:
    """Stretches from all over the life give the FDP and the distribution. A search of it gives the highest I/N."""

    def __init__(self, given: NonGsoDeployment, polarization_advantage_db: float) -> None:
        self.given, self.advantage_db, self.orbits = given, polarization_advantage_db, given.constellation.orbits()
        self.hops, self.shells = given.hop_counts(), self.orbits.shells()[0]
        starts_km = [given.route(index)[0].start.position_km for index in range(min(len(self.hops), _PRICED_ROUTES))]
        in_view = mean_in_view(self.orbits, starts_km)
        self.hop_cpu_s = _HOP_SAMPLE_CPU_S + _ARRIVAL_CPU_S * in_view
        cpu_s = len(self.hops) * _POSITION_CPU_S * in_view + sum(self.hops) * self.hop_cpu_s
        self.timing = Timing.of(_PATH, given, min(self._steps_s()), self.orbits, len(self.hops), cpu_s)
        screened = len(self.orbits) / self.timing.timeline.stretch
        self.chunk = int(_CHUNK_ENTRIES / max(in_view + screened, 0.25))
        self.route_cpu_s = _POSITION_CPU_S * in_view + SCREEN_CPU_S * screened
        self.search = LifeSearch(self.orbits, given.life_s, _LOOK_CPU_S)
        self.unsearched = self.search.doubts(_PATH, sum(self.hops), self.timing.clock.cpu_s)

    def _steps_s(self) -> Iterator[float]:
        """For a crossing of each beam."""
        spread = self.given.random_routes
        for index in range(1 if spread else len(self.hops)):
            route, receiver = self.given.route(index)
            width_deg = receiver.antenna.build(receiver.frequency_ghz).beamwidth_deg
            top_deg = spread.max_elevation_deg if spread else max(span.elevation_deg for span in route.spans())
            yield crossing_step_s(width_deg, sky_rate_rad_s(self.shells, top_deg + width_deg / 2))

    def doubts(self) -> list[str]:
        return self.timing.doubts + self.unsearched

    def warnings(self, found: NonGsoExposure) -> list[str]:
        """Of the routes that pass only because no track crosses their beams."""
        levels_db = [route.worst_pass_i_n_db for route in found.routes if route.verdict == "pass"]
        if (
            top_db := max((db for db in levels_db if db is not None), default=None)
        ) is None or top_db <= found.i_n_limit_db:
            return []
        return [
            f"{_PATH}.constellation: A pass through a receiver's beam would give {top_db:+.2f} dB, which is over the "
            "limit. These tracks make none in their life, so the verdict holds only while the satellites keep to them."
        ]

    def _clock(self, route: int) -> Clock:
        return replace(self.timing.clock, sample_cpu_s=self.route_cpu_s + self.hops[route] * self.hop_cpu_s)

    def _exposure(self, route: int) -> Exposure:
        return Exposure.of(self.given, "non_gso", route, self.advantage_db)

    def parts(self, label: Document) -> list[Part]:
        parts = []
        for index, hops in enumerate(self.hops):
            own = {**label, "route": index}
            parts += self._clock(index).parts(own) + ([] if self.unsearched else self.search.parts(own, hops))
        return parts

    def run(self, spec: Document, progress: Progress) -> Document:
        route, timeline = self._exposure(spec["route"]), self.timing.timeline
        if "span_s" in spec:
            receivers = [SearchedReceiver(route, listener, self.orbits) for listener in route.listeners]
            return {**spec, **self.search.run(spec, receivers, from_db(self.given.max_i_n_db), progress)}
        levels, batches = Distribution(), Batches.of(spec, self.timing.clock.samples, timeline.stretch)
        sums, peak = np.zeros(len(batches)), Peak()
        for samples in chunks(spec, self.chunk, progress):
            passes, totals = Passes.over(route.places_km(), self.orbits, samples, timeline), np.zeros(len(samples))
            for listener in route.listeners:
                levels.add(ratios := route.ratios(listener, passes, len(samples)))
                totals += ratios
                if ratios[top := ratios.argmax()] > peak.level:
                    peak = Peak(float(ratios[top]), float(timeline.times_s(samples[top : top + 1])[0]))
            sums += batches.sums(samples, totals)
        fdp = Spread.of(sums[:, None] / len(route.listeners), batches.sizes())
        return {**spec, "levels": levels.document(), "fdp": fdp.document(), "peak": vars(peak)}

    def combine(self, label: Document, partials: Sequence[Document]) -> NonGsoExposure | list[Part]:
        """The run doubles for each route on which only the FDP's uncertainty stands in the way of a verdict."""
        by_route, pooled, timing = defaultdict(list), Distribution(), self.timing
        for partial in partials:
            by_route[partial["route"]].append(partial)
            if "levels" in partial and partial["end"] <= timing.clock.samples:
                pooled.merge(Distribution.from_document(partial["levels"]))
        found = [
            RouteFindings(self.given, self._exposure(index), self.shells, timing, self.unsearched, by_route[index])
            for index in range(len(self.hops))
        ]
        if further := [
            part
            for index, each in enumerate(found)
            if each.wants_more_time
            for part in self._clock(index).doubled({**label, "route": index}, each.samples, timing.doublings)
        ]:
            return further
        routes = [each.result() for each in found]
        verdict, fdp_percent = overall(route.verdict for route in routes), max(route.fdp_percent for route in routes)
        top_db = max((route.max_i_n_db for route in routes if route.max_i_n_db is not None), default=None)
        top = "No satellite rose" if top_db is None else f"I/N reaches {top_db:+.2f} dB"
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
            max_i_n_db=top_db,
            max_fdp_percent=fdp_percent,
            i_n_limit_db=self.given.max_i_n_db,
            cdf=INCdf(i_n_db=levels_db, percent_exceeded=exceeded),
            routes=routes,
            run=timing.sampling(timing.clock.samples),
        )
