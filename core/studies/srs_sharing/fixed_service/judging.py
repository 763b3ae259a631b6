"""A route under non-GSO satellites against its two limits (SA.1626 Annex 1 §5)."""

import math
from collections.abc import Sequence

import numpy as np

from core.engine.sharing.reception import Listener
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import slant_range_km
from core.physics.orbits import Orbits
from core.physics.units import from_db
from core.statistics.distributions import level_db
from core.studies.common.sharing.life import peak_of
from core.studies.common.sharing.spread import DECIDING, SHOWN, Spread, in_doubt
from core.studies.srs_sharing.fixed_service.exposure import Exposure
from core.studies.srs_sharing.fixed_service.inputs import NonGsoDeployment
from core.studies.srs_sharing.fixed_service.result import NonGsoRoute
from core.studies.srs_sharing.timing import Timing
from core.types import Document


class RouteFindings:
    """Every hop is taken to have the same outage without interference, so a route's FDP is their mean."""

    def __init__(
        self,
        given: NonGsoDeployment,
        route: Exposure,
        shells: Orbits,
        timing: Timing,
        unsearched: list[str],
        partials: Sequence[Document],
    ) -> None:
        self.route, self.timing, self.peak = route, timing, peak_of(partials)
        sampled = [partial for partial in partials if "fdp" in partial]
        self.samples = sampled[-1]["end"]
        self.fdp = Spread.merged(each["fdp"] for each in sampled)
        self.half = Spread.merged(each["fdp"] for each in sampled if each["end"] <= self.samples // 2)
        self.top_db, self.ceiling_db = level_db(self.peak.level), level_db(self.peak.ceiling)
        one_pass = max((route.worst_pass(x) for x in route.listeners if _reaches(x, shells)), default=0)
        self.pass_db = level_db(one_pass)
        worst = max(one_pass, self.peak.level)
        worst = worst if unsearched else min(worst, self.peak.ceiling)
        self.unseen = None if timing.timeline.unbroken else worst * timing.timeline.stretch
        fdp_doubt = in_doubt("FDP", given.max_fdp_percent, self.fdp.percent_interval(self.unseen, DECIDING))
        fdp_over = not (fdp_doubt or timing.doubts) and 100 * self.fdp.means[0] > given.max_fdp_percent
        peak_over = self.top_db is not None and self.top_db > given.max_i_n_db
        self.over, doubts = peak_over or fdp_over, timing.doubts + unsearched
        if self.peak.ceiling > from_db(given.max_i_n_db):
            doubts.append(
                f"No instant was found over the limit, but the search cannot rule out {self.ceiling_db:+.2f} dB."
            )
        self.reason = None if self.over else next(iter(doubts), fdp_doubt)
        self.wants_more_time = bool(fdp_doubt) and not (self.over or timing.doubts)

    def result(self) -> NonGsoRoute:
        return NonGsoRoute(
            **self.route.label(),
            fdp_percent=100 * self.fdp.means[0],
            max_i_n_db=self.top_db,
            verdict="fail" if self.over else "inconclusive" if self.reason else "pass",
            reason=self.reason,
            fdp_interval_percent=self.fdp.percent_interval(self.unseen, SHOWN),
            first_half_fdp_percent=100 * self.half.means[0],
            max_i_n_time_s=self.peak.time_s if self.peak.level else None,
            ceiling_i_n_db=self.ceiling_db,
            worst_pass_i_n_db=self.pass_db,
            run=self.timing.sampling(self.samples),
        )


def _reaches(listener: Listener, shells: Orbits) -> bool:
    """Whether the beam meets some shell within a beamwidth of the latitudes that its satellites cover."""
    elevation_deg, radius_km = max(listener.span.elevation_deg, 0), shells.radius_km
    range_km = slant_range_km(radius_km, math.sin(math.radians(elevation_deg)))
    north = listener.direction(listener.span.azimuth_deg, elevation_deg)[2]
    from_equator_km = np.abs(EARTH_RADIUS_KM * listener.axes[2, 2] + range_km * north)
    slack_km = range_km * math.radians(listener.pattern.beamwidth_deg)
    return bool((from_equator_km - slack_km <= radius_km * np.sin(shells.inclination_rad)).any())
