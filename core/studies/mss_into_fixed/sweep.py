"""The search for the azimuth at which a receiver suffers most (M.1319 recommends, Note 2)."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.physics.geometry import coverage_angle_rad
from core.physics.orbits import Orbits
from core.statistics.distributions import level_db
from core.studies.common.interface import Part
from core.studies.common.sharing.runs import Batches, checked_clock, chunks
from core.studies.common.sharing.spread import SHOWN, Spread
from core.studies.mss_into_fixed.inputs.scenario import AzimuthSweep
from core.studies.mss_into_fixed.intervals import fdp_interval_percent
from core.studies.mss_into_fixed.result import SweepResult
from core.studies.mss_into_fixed.simulation.timing import MssModel
from core.types import Document, Progress

_GAIN_CPU_S = 5e-8
_MOST_PREDICTED = 100


def lingering_azimuths_deg(shells: Orbits, latitude_deg: float, elevation_deg: float) -> list[float]:
    """Where a beam at this elevation meets each shell at the highest latitudes that its satellites reach."""
    arc, latitude = coverage_angle_rad(shells.radius_km, min(max(elevation_deg, 0), 89)), math.radians(latitude_deg)
    tops = np.sin(shells.inclination_rad) * np.array([[1], [-1]])
    cosines = (tops - math.sin(latitude) * np.cos(arc)) / (math.cos(latitude) * np.sin(arc))
    eastern_deg = np.degrees(np.arccos(cosines[np.abs(cosines) <= 1]))
    return sorted({*np.round(np.append(eastern_deg, (360 - eastern_deg) % 360), 2).tolist()})


class Sweep:
    """It takes the same steps of the interference as its route does, through every round."""

    def __init__(self, model: MssModel, given: AzimuthSweep) -> None:
        self.model, self.given, self.hop = model, given, model.routes[given.route].hops[given.hop]
        span = self.hop.listener.span
        self.predicted_deg = lingering_azimuths_deg(model.shells, span.latitude_deg, span.elevation_deg)[
            :_MOST_PREDICTED
        ]
        regular_deg = np.arange(0, 360 - 1e-9, given.step_deg).round(6)
        self.azimuths_deg = np.union1d(regular_deg, [span.azimuth_deg, *self.predicted_deg])
        cpu_s = model.step_cpu_s([self.hop]) + _GAIN_CPU_S * (model.in_view + 0.1) * len(self.azimuths_deg)
        self.clock = checked_clock("run.duration_s", model.step_s, model.duration_s, cpu_s)

    def parts(self, route_samples: int, partials: Sequence[Document]) -> list[Part]:
        """Those still needed to cover so many of the route's samples."""
        steps = self.model.clock_of(self.given.route, route_samples).steps(self.clock.step_s)
        return replace(self.clock, samples=steps).parts({"route": None}, partials[-1]["end"] if partials else 0)

    def run(self, spec: Document, progress: Progress) -> Document:
        batches, peaks = Batches.of(spec, self.clock.samples, self.model.stretch), np.zeros(len(self.azimuths_deg))
        sums = np.zeros((len(self.azimuths_deg), len(batches)))
        for steps in chunks(spec, self.model.chunk([self.hop], self.clock.step_s), progress):
            (arrivals,) = self.model.payload.arrivals([self.hop], steps, self.model.timeline)
            for index, azimuth_deg in enumerate(self.azimuths_deg):
                ratios = self.hop.listener.interference_to_noise(arrivals, azimuth_deg)
                sums[index] += batches.sums(steps, ratios)
                peaks[index] = max(peaks[index], ratios.max())
        return {"sums": Spread.of(sums.T, batches.sizes()).document(), "peaks": peaks.tolist()}

    def combine(self, partials: Sequence[Document]) -> SweepResult:
        model, clock = self.model, replace(self.clock, samples=partials[-1]["end"])
        sums = Spread.merged(partial["sums"] for partial in partials)
        percents, peaks = 100 * sums.means, np.max([partial["peaks"] for partial in partials], axis=0)
        worst = int(percents.argmax())
        return SweepResult(
            route=self.given.route,
            hop=self.given.hop,
            own_azimuth_deg=self.hop.listener.span.azimuth_deg,
            worst_azimuth_deg=self.azimuths_deg[worst],
            worst_fdp_percent=percents[worst],
            worst_fdp_interval_percent=fdp_interval_percent(model, clock, sums, worst, peaks.max(), SHOWN),
            predicted_azimuths_deg=self.predicted_deg,
            azimuth_deg=self.azimuths_deg.tolist(),
            fdp_percent=percents.tolist(),
            max_i_n_db=[level_db(peak) for peak in peaks],
            run=clock.sampling(model.timeline),
        )
