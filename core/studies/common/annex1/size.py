"""Refuses a run that is empty or past the stated size limits, before any of it is done."""

from core.engine.beams.avoidance import latitude_nodes, radius_nodes_km
from core.engine.beams.simulation import Simulation
from core.engine.runs.cost import cpu_s_per_sample
from core.models.inputs.errors import refusal
from core.physics.constants import HOUR_S
from core.studies.common.annex1.budget import most_samples
from core.studies.common.annex1.setting import Setting
from core.studies.common.site.scenario import MAX_CPU_HOURS, MAX_SAMPLES

MAX_STATION_SHELL_PAIRS = 10**7
MAX_WHOLE_CELL_SEARCHES = 5000
MAX_REFERENCE_PAIRS = 2 * 10**7
_FEWER_ALTITUDES = "min_altitude_km and max_altitude_km beside a catalogue's file leave out its stragglers"


def check_size(setting: Setting) -> None:
    run, timing, simulation = setting.scenario.run, setting.timing, setting.simulation
    field, given = ("max_duration_s", run.max_duration_s) if run.max_duration_s else ("duration_s", run.duration_s)
    if timing.samples < 1:
        message = "The run is too short to hold a single sample"
        raise refusal(f"run.{field}", message, given, f"at least one step, {timing.step_s:.4g}")
    _check_pairs(simulation)
    if setting.samples_life:
        return
    samples, sample_s = most_samples(setting), cpu_s_per_sample(simulation)
    most = min(MAX_SAMPLES, MAX_CPU_HOURS * HOUR_S / sample_s)
    if samples > most:
        message = (
            f"The run is too large: {samples:.3g} samples of {timing.step_s:.4g} s, "
            f"about {samples * sample_s / HOUR_S:.3g} CPU hours by the {run.chosen_method} method. "
            f"The limits are {MAX_SAMPLES:.0e} samples and {MAX_CPU_HOURS} CPU hours"
        )
        raise refusal(f"run.{field}", message, given, f"up to {0.99 * most * timing.step_s:.3g} at this step")


def _check_pairs(simulation: Simulation) -> None:
    """Limits on the tables whose size is a product of two inputs."""
    stations, avoidance = simulation.stations, simulation.tracking.arc_avoidance
    if (pairs := len(stations) * len(simulation.shells)) > MAX_STATION_SHELL_PAIRS:
        message = "Stations times distinct pairs of altitude and inclination is too large"
        raise refusal("ngso.constellation", message, pairs, f"up to {MAX_STATION_SHELL_PAIRS}; {_FEWER_ALTITUDES}")
    method = simulation.settings.method
    if method != "fast" and simulation.ground_points * len(simulation.orbits) > MAX_REFERENCE_PAIRS:
        message = f"Ground points times satellites is over {MAX_REFERENCE_PAIRS}, too large for the NumPy methods"
        raise refusal("run.method", message, method, '"fast" or "lifetime"')
    if avoidance.depends_on_cell and avoidance.measured_at == "whole_cell" and not simulation.footprints:
        latitudes, _, _ = latitude_nodes(stations.latitude_deg)
        if (searches := len(latitudes) * len(radius_nodes_km(simulation.shells.radius_km))) > MAX_WHOLE_CELL_SEARCHES:
            message = f"Half degrees of latitude with stations, times the altitudes searched, is {searches}, too many"
            allowed = f'"whole_cell" up to {MAX_WHOLE_CELL_SEARCHES}, or any other value; {_FEWER_ALTITUDES}'
            raise refusal("ngso.tracking.arc_avoidance.measured_at", message, "whole_cell", allowed)
