"""The search for the azimuth at which a receiver suffers most (M.1319 recommends, Note 2)."""

import math
from collections.abc import Sequence

import numpy as np

from core.physics.geometry import coverage_angle_rad
from core.physics.orbits import Orbits
from core.statistics.distributions import level_db
from core.studies.common.sharing.runs import checked_clock, chunks
from core.studies.mss_into_fixed.inputs.scenario import AzimuthSweep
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
    """It lasts as long as the first round of the run."""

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

    def run(self, spec: Document, progress: Progress) -> Document:
        sums, peaks = np.zeros((2, len(self.azimuths_deg)))
        for steps in chunks(spec, self.model.chunk([self.hop], self.clock.step_s), progress):
            (arrivals,) = self.model.payload.arrivals([self.hop], steps, self.clock.step_s)
            for index, azimuth_deg in enumerate(self.azimuths_deg):
                ratios = self.hop.listener.interference_to_noise(arrivals, azimuth_deg)
                sums[index] += ratios.sum()
                peaks[index] = max(peaks[index], ratios.max())
        return {"sums": sums.tolist(), "peaks": peaks.tolist()}

    def combine(self, partials: Sequence[Document]) -> SweepResult:
        percents = 100 * np.sum([partial["sums"] for partial in partials], axis=0) / self.clock.samples
        return SweepResult(
            route=self.given.route,
            hop=self.given.hop,
            own_azimuth_deg=self.hop.listener.span.azimuth_deg,
            worst_azimuth_deg=self.azimuths_deg[percents.argmax()],
            worst_fdp_percent=percents.max(),
            predicted_azimuths_deg=self.predicted_deg,
            azimuth_deg=self.azimuths_deg.tolist(),
            fdp_percent=percents.tolist(),
            max_i_n_db=[level_db(peak) for peak in np.max([partial["peaks"] for partial in partials], axis=0)],
        )
