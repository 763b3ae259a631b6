"""How much of each kind of work a job does, and what that should cost."""

from core.engine.beams.simulation import Layout, Simulation
from core.engine.lifetime.probes import probe_effort
from core.engine.runs import worst_pass
from core.engine.runs.cost import cpu_s_per_built_pass, cpu_s_per_sample, fast_cpu_s_per_sample, tables_cost
from core.models.stations import HexagonalCells
from core.physics.constants import HOUR_S, YEAR_S
from core.studies.common.annex1.layout_search import CENTRE_TRIALS
from core.studies.common.annex1.setting import Setting

_BUILT_SHARE = 0.15
_FEWEST_PASSES, _MOST_PASSES = 300, 3000
_SETTING_UP_S = 0.1


def most_samples(setting: Setting) -> int:
    """The cap of an automatic run: `max_duration_s`, or else a year or what a CPU hour buys, whichever is less."""
    run, timing, simulation = setting.scenario.run, setting.timing, setting.simulation
    if run.duration_s != "auto" or not setting.limits.limits:
        return timing.samples
    if run.max_duration_s is not None:
        return max(timing.samples, round(run.max_duration_s / timing.step_s))
    return max(timing.samples, round(min(YEAR_S / timing.step_s, HOUR_S / cpu_s_per_sample(simulation))))


def built_passes(setting: Setting) -> int:
    """First passes for each shell: more for a longer run, and the same for every unbroken method."""
    simulation = setting.simulation
    run_s = (
        0
        if setting.samples_life
        else simulation.timing.samples * fast_cpu_s_per_sample(simulation, simulation.timing.step_s)
    )
    affordable = _BUILT_SHARE * run_s / (worst_pass.group_count(simulation) * cpu_s_per_built_pass(simulation))
    return max(_FEWEST_PASSES, min(100 * int(affordable / 100), _MOST_PASSES))


def search_s(simulation: Simulation, passes: int) -> float:
    return passes * cpu_s_per_built_pass(simulation)


def probe_s(setting: Setting) -> float:
    return probe_effort(setting.life) * setting.life.tile_cpu_s


def searches_s(setting: Setting) -> float:
    simulation = setting.simulation
    return worst_pass.group_count(simulation) * search_s(simulation, built_passes(setting) + worst_pass.REFINING_PASSES)


def setting_up_s(setting: Setting) -> float:
    """With the trials of layouts that are known in advance."""
    cost_s, simulation = _SETTING_UP_S + tables_cost(setting.simulation).building_s, setting.simulation
    cells = simulation.cells
    if isinstance(cells, HexagonalCells) and cells.rings == "auto":
        tried = [rings for rings in cells.ring_candidates() if rings <= simulation.least_auto_rings]
        cost_s += sum(probe_s(Setting(setting.scenario, Layout(rings))) for rings in tried)
    if isinstance(cells, HexagonalCells) and cells.centre == "worst":
        cost_s += CENTRE_TRIALS * probe_s(setting)
    return cost_s
