"""The fixed service under GSO research satellites: the shares of routes and stations over the criteria of §5."""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from core.engine.sharing.passes import Passes, gso_orbits, joined
from core.limits.verdicts import Verdict, overall
from core.physics.units import from_db
from core.statistics.distributions import Distribution, level_db
from core.studies.common.interface import Part
from core.studies.common.sharing.runs import chunks
from core.studies.srs_sharing.fixed_service.exposure import Exposure
from core.studies.srs_sharing.fixed_service.inputs import GsoDeployment
from core.studies.srs_sharing.fixed_service.result import ExposedRoute, GsoExposure, INCdf
from core.types import Document, Progress

_ROUTES_A_PART = 200
_ROUTE_CPU_S, _HOP_CPU_S = 3e-4, 3.5e-4
_DEVIATIONS = 1.96


class GsoSurvey:
    """Nothing moves, so one look settles each station."""

    def __init__(self, given: GsoDeployment, polarization_advantage_db: float) -> None:
        self.given, self.advantage_db = given, polarization_advantage_db

    def parts(self, label: Document) -> list[Part]:
        costs_s = [_ROUTE_CPU_S + hops * _HOP_CPU_S for hops in self.given.hop_counts()]
        cuts = [(first, min(first + _ROUTES_A_PART, len(costs_s))) for first in range(0, len(costs_s), _ROUTES_A_PART)]
        return [Part({**label, "first": first, "end": end}, sum(costs_s[first:end])) for first, end in cuts]

    def run(self, spec: Document, progress: Progress) -> Document:
        orbits, routes = joined(gso_orbits(self.given.satellite_longitudes_deg())), []
        times_s = np.zeros(len(orbits))
        sky = Passes(np.zeros(len(orbits), np.int64), times_s, orbits, orbits.each_position_km(times_s))
        for (index,) in chunks(spec, 1, progress):
            route = Exposure.of(self.given, "gso", index, self.advantage_db)
            ratios = [float(route.ratios(listener, sky, 1)[0]) for listener in route.listeners]
            routes.append({"label": route.label(), "ratios": ratios})
        return {"routes": routes}

    def combine(self, partials: Sequence[Document]) -> GsoExposure:
        given, found = self.given, [route for partial in partials for route in partial["routes"]]
        routes = [
            ExposedRoute(**x["label"], fdp_percent=100 * fmean(x["ratios"]), max_i_n_db=level_db(max(x["ratios"])))
            for x in found
        ]
        by_route = [np.array(route["ratios"]) for route in found]
        stations = Distribution()
        stations.add(np.concatenate(by_route))
        routes_over = [float(route.fdp_percent > given.max_fdp_percent) for route in routes]
        stations_over = [float(np.mean(ratios > from_db(given.max_i_n_db))) for ratios in by_route]
        routes_percent = 100 * fmean(routes_over)
        stations_percent = 100 * fmean(stations_over, [len(ratios) for ratios in by_route])
        verdict = overall(
            [
                self._verdict(routes_percent, given.max_routes_percent, len(routes)),
                self._verdict(stations_percent, given.max_stations_percent, len(routes)),
            ]
        )
        reason = (
            f"{routes_percent:.3g} % of {len(routes)} routes have an FDP over {given.max_fdp_percent:g} % "
            f"(limit {given.max_routes_percent:g} %), and {stations_percent:.3g} % of {stations.samples} stations an "
            f"I/N over {given.max_i_n_db:g} dB (limit {given.max_stations_percent:g} %)."
        )
        levels_db, exceeded = stations.cdf()
        return GsoExposure(
            verdict=verdict,
            verdict_reason=reason + " More random routes are needed to tell." * (verdict == "inconclusive"),
            satellites=len(given.satellite_longitudes_deg()),
            stations=stations.samples,
            routes_over_percent=routes_percent,
            stations_over_percent=stations_percent,
            max_i_n_db=stations.max_db,
            i_n_limit_db=given.max_i_n_db,
            stations_limit_percent=given.max_stations_percent,
            cdf=INCdf(i_n_db=levels_db, percent_exceeded=exceeded),
            routes=routes,
        )

    def _verdict(self, percent: float, limit_percent: float, routes: int) -> Verdict:
        """Random routes are a sample, so a score test at 95 % must tell the share from its limit.

        The stations of one route point much the same way, and count as one draw.
        """
        spread = _DEVIATIONS * math.sqrt(limit_percent * (100 - limit_percent) / routes)
        if self.given.random_routes and abs(percent - limit_percent) < spread:
            return "inconclusive"
        return "pass" if round(percent, 9) <= limit_percent else "fail"
