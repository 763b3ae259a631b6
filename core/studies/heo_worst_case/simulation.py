"""The refinement of S.1560 Note 3: each active satellite at its real angle from the GSO station's beam."""

import math
from collections.abc import Sequence

import numpy as np

from core.engine.sharing.peaks import Peak
from core.engine.sharing.timeline import Timeline
from core.models.inputs.errors import refusal
from core.physics.antennas.envelopes import S465_FROM_DEG
from core.physics.arc import separation_at_station_deg
from core.physics.constants import DAY_S, EARTH_RATE_RAD_S
from core.physics.geometry import elevation_deg
from core.physics.units import from_db, to_db
from core.statistics.distributions import Distribution, exact, level_db
from core.studies.common.interface import Part
from core.studies.common.sharing.facts import verdict_of
from core.studies.common.sharing.life import LifeSearch, peak_of
from core.studies.common.sharing.runs import checked_clock, chunks
from core.studies.heo_worst_case.result import CountShare, DegradationCdf, DegradationPercentile, SimulatedSeparations
from core.studies.heo_worst_case.scenario import HeoDownlink, HeoScenario, HeoSimulation
from core.studies.heo_worst_case.station import Station
from core.studies.heo_worst_case.worst_case import margin_db, single_entry_ratio
from core.types import Document, Floats, Ints, Progress

PERCENTS = (90, 50, 20, 10, 1, 0.1, 0.01)
_PATH = "simulation"
_AUTOMATIC_STEPS, _LONGEST_AUTOMATIC_S = 100_000, 10 * DAY_S
_JUST_UNDER = 1 - 1e-9
_CHUNK_POSITIONS = 50_000
_POSITION_CPU_S, _SAMPLE_CPU_S, _LOOK_CPU_S = 6.5e-7, 3e-7, 1.5e-6


class Refinement:
    """Instants from all over the life give the distributions. A search of it gives the highest level."""

    def __init__(self, scenario: HeoScenario, link: HeoDownlink, given: HeoSimulation) -> None:
        self.scenario, self.link, self.given = scenario, link, given
        self.station = Station(link, given, scenario.gso_inclination_deg)
        self.orbits = self.station.orbits
        self._require_gso_in_sight()
        automatic_s = max(min(_AUTOMATIC_STEPS * given.step_s, _LONGEST_AUTOMATIC_S), 2 * given.step_s)
        duration_s = automatic_s if given.duration_s == "auto" else given.duration_s
        self.timeline = Timeline(given.step_s, 1, given.life_s, given.seed, unbroken=duration_s >= given.life_s)
        length, cpu_s = "life_s" if duration_s > given.life_s else "duration_s", _POSITION_CPU_S * len(self.orbits)
        self.clock = checked_clock(
            f"{_PATH}.{length}", given.step_s, min(duration_s, given.life_s), _SAMPLE_CPU_S + cpu_s
        )
        self.search = LifeSearch(self.orbits, given.life_s, _LOOK_CPU_S)
        self.unsearched = self.search.doubts(_PATH, 1, self.clock.cpu_s)
        self.main_lobe_ratio = _JUST_UNDER * float(single_entry_ratio(link, np.array(S465_FROM_DEG)))

    def _require_gso_in_sight(self) -> None:
        day_km = self.station.gso.positions_km(np.linspace(0, math.tau / EARTH_RATE_RAD_S, 97))[:, 0]
        if (lowest_deg := elevation_deg(self.station.place_km, day_km).min()) < 0:
            message = f"The GSO satellite is below the station's horizon (elevation {lowest_deg:.1f}°)"
            allowed = "a satellite that the station sees all day"
            raise refusal("simulation.gso_longitude_deg", message, self.given.gso_longitude_deg, allowed)

    def parts(self) -> list[Part]:
        return self.clock.parts({}) + ([] if self.unsearched else self.search.parts({}, 1))

    def run(self, spec: Document, progress: Progress) -> Document:
        if "span_s" in spec:
            limit = min(self.scenario.threshold_percent / 100, self.main_lobe_ratio)
            found = self.search.run(spec, [self.station], limit, progress)
            return found | {"least": self._observed(np.array([found["peak"]["time_s"]]))[2]}
        ratios, in_view, peak, extremes = Distribution(), np.zeros(len(self.orbits) + 1, np.int64), Peak(), []
        for samples in chunks(spec, _CHUNK_POSITIONS // len(self.orbits), progress):
            levels, counts, least = self._observed(times_s := self.timeline.times_s(samples))
            ratios.add(levels)
            in_view += np.bincount(counts, minlength=len(in_view))
            peak = peak.merged(Peak(float(levels.max()), float(times_s[levels.argmax()])))
            extremes.append(least)
        in_view = np.trim_zeros(in_view, "b")
        return {"ratios": ratios.document(), "in_view": in_view.tolist(), "peak": vars(peak), "least": _least(extremes)}

    def _observed(self, times_s: Floats) -> tuple[Floats, Ints, Document | None]:
        """At each time I0/N0 and the number heard; and the nearest approaches, if any is heard."""
        positions_km, angles_deg = self.station.heard(times_s)
        heard, least = np.isfinite(angles_deg), None
        if heard.any():
            least = {
                "beam": [float(angles_deg.min()), float(times_s[angles_deg.min(axis=1).argmin()])],
                "arc": float(separation_at_station_deg(self.station.place_km, positions_km[heard]).min()),
            }
        return self.station.ratios(angles_deg), heard.sum(axis=1), least

    def _doubt(self, peak: Peak, least_deg: float | None) -> str | None:
        """Why a level over the threshold cannot be ruled out, if it cannot."""
        if least_deg is not None and least_deg < S465_FROM_DEG:
            return "A satellite enters the station's main lobe, where S.465 gives no gain."
        if peak.ceiling and verdict_of(margin_db(self.scenario, to_db(peak.ceiling))) == "fail":
            return f"The search of the life cannot rule out {100 * peak.ceiling:.3g} %."
        if peak.ceiling > self.main_lobe_ratio:
            return "The search of the life cannot rule out a satellite in the main lobe, where S.465 gives no gain."
        return next(iter(self.unsearched), None)

    def combine(self, partials: Sequence[Document], worst_case_db: float) -> SimulatedSeparations:
        ratios, in_view, peak = Distribution(), np.zeros(len(self.orbits) + 1, np.int64), peak_of(partials)
        for partial in (partial for partial in partials if "ratios" in partial):
            ratios.merge(Distribution.from_document(partial["ratios"]))
            in_view[: len(partial["in_view"])] += partial["in_view"]
        least = _least([each["least"] for each in partials]) or {"beam": (None, None), "arc": None}
        (least_deg, time_s), top_db, (levels_db, exceeded) = least["beam"], level_db(peak.level), ratios.cdf()
        margin = None if top_db is None else margin_db(self.scenario, top_db)
        verdict = verdict_of(margin or 0)
        doubt = None if verdict == "fail" else self._doubt(peak, least_deg)
        percentiles = [(percent, ratios.level_exceeded_db(exact(percent))) for percent in PERCENTS]
        return SimulatedSeparations(
            verdict="inconclusive" if doubt or margin is None else verdict,
            reason=doubt,
            min_separation_deg=least_deg,
            min_separation_time_s=time_s,
            min_arc_separation_deg=least["arc"],
            max_i0_n0_db=top_db,
            max_delta_t_over_t_percent=_percent(top_db),
            max_time_s=peak.time_s if peak.level else None,
            ceiling_delta_t_over_t_percent=None if self.unsearched else _percent(level_db(peak.ceiling)),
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
            run=self.clock.sampling(self.timeline),
        )


def _least(approaches: Sequence[Document | None]) -> Document | None:
    found = [each for each in approaches if each]
    return {name: min(each[name] for each in found) for name in ("beam", "arc")} if found else None


def _percent(ratio_db: float | None) -> float:
    return 0 if ratio_db is None else 100 * from_db(ratio_db)
