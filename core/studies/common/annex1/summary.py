"""Turns a finished run's tally into its result."""

from collections.abc import Iterator

from core.engine.beams.simulation import Simulation
from core.engine.common.tally import Tally
from core.engine.runs.worst_pass import Search
from core.limits.verdicts import Evidence, JudgedLimit, judge
from core.models.antennas.choices import MeasuredDish
from core.reporting import wording
from core.studies.common.annex1 import result
from core.studies.common.annex1.layout_search import Settled
from core.studies.common.annex1.setting import Setting
from core.studies.common.annex1.warnings import coarse_step, warnings
from core.studies.common.site.findings import judged_fields, resampling_blocks, tally_fields, weigh, worst_pass_of
from core.studies.common.site.result import Ending, RunSummary, WorstPass


def summarise(
    setting: Setting, tally: Tally, searches: list[Search], settled: Settled, most_samples: int
) -> result.SimulatedStatistics:
    scenario, timing, simulation = setting.scenario, setting.timing, setting.simulation
    worst_pass, evidence = worst_pass_of(setting, tally, searches), evidence_of(setting, tally, searches)
    limits = [judge(limit, evidence) for limit in setting.limits.limits]
    ended = _ending(setting, limits, worst_pass)
    return result.SimulatedStatistics(
        kind=scenario.kind,
        **judged_fields(setting, evidence, limits),
        **tally_fields(setting, tally),
        warnings=warnings(setting) + list(_run_warnings(simulation, tally, settled, ended)),
        worst_pass=worst_pass,
        ring_search=settled.rings,
        centre_search=settled.centre,
        run=RunSummary(
            step_s=timing.step_s,
            duration_s=round(tally.samples * timing.step_s, 6),
            samples=tally.samples,
            method=scenario.run.method,
            ended=ended,
            max_duration_s=round(most_samples * timing.step_s, 6),
            longest_allowed_step_s=timing.longest_step_s,
            ground_track_repeat_s=timing.repeat_s,
        ),
        applied=_applied(simulation),
    )


def evidence_of(setting: Setting, tally: Tally, searches: list[Search]) -> Evidence:
    worst, timing = worst_pass_of(setting, tally, searches), setting.timing
    doubt = coarse_step(setting.simulation) if timing.too_coarse else None
    blocks = resampling_blocks(setting, tally)
    return weigh(setting, tally.grouped(1)[0], blocks, tally.passes, worst.epfd_db if worst else None, doubt)


def _ending(setting: Setting, limits: list[JudgedLimit], worst_pass: WorstPass | None) -> Ending:
    """Why the run ends if it ends here."""
    if setting.scenario.run.duration_s != "auto":
        return "fixed"
    if not any(point.verdict == "inconclusive" for limit in limits for point in limit.judged()):
        return "decided"
    return "undecidable" if setting.timing.too_coarse or worst_pass is None else "cap"


def _run_warnings(simulation: Simulation, tally: Tally, settled: Settled, ended: Ending) -> Iterator[str]:
    outage_percent = 100 * tally.outage_samples / tally.samples
    if not tally.events:
        yield "ngso: no signal ever reached the victim. Check the stations, the minimum elevation and the avoidance."
    elif outage_percent > 10 and not simulation.footprints:
        yield (
            f"ngso.tracking: the first earth station had no link for {outage_percent:.0f} % of the time. "
            "A system that keeps its stations served would radiate more."
        )
    if settled.rings and not settled.rings.converged:
        yield (
            f"ngso.earth_stations.rings: the search reached its limit of {settled.rings.rounds[-1].rings} rings before "
            "it could show that the statistics had stopped rising. The epfd may be understated."
        )
    if ended == "cap":
        cap = wording.duration(tally.samples * simulation.timing.step_s)
        yield f"run.max_duration_s: the run stopped at its cap of {cap} with points undecided."


def _applied(simulation: Simulation) -> result.Applied:
    dish, fit = simulation.gso.earth_station.antenna, None
    if isinstance(dish, MeasuredDish):
        lobe = dish.main_lobe()
        coefficients = lobe.gain_dbi.convert().coef.tolist()
        fit = result.MainLobeFit(coefficients=coefficients, edge_deg=lobe.edge_deg, error_db=round(lobe.error_db, 4))
    lowest_deg, highest_deg = simulation.gso.elevation_range_deg()
    return result.Applied(
        satellites=len(simulation.orbits),
        earth_stations=len(simulation.stations),
        fixed_beams=len(simulation.footprints.beams) if simulation.footprints else 0,
        polarization_isolation_db=list(simulation.stations.isolation_db),
        arc_avoidance_angle_deg=(round(simulation.avoidance_deg.min(), 3), round(simulation.avoidance_deg.max(), 3)),
        gso_elevation_deg=(round(lowest_deg, 3), round(highest_deg, 3)),
        victim_gain_dbi=round(simulation.victim_pattern.boresight_gain_dbi, 3),
        victim_beamwidth_deg=round(simulation.victim_pattern.beamwidth_deg, 6),
        main_lobe_fit=fit,
    )
