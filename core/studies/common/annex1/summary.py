"""Turns what a simulation found into its result."""

from collections.abc import Iterator
from typing import Any

from core.engine.beams.simulation import Simulation
from core.engine.common.tally import Tally
from core.engine.runs.worst_pass import Search
from core.limits.verdicts import Evidence, JudgedLimit, is_undecided, judge
from core.models.antennas.choices import MeasuredDish
from core.reporting import wording
from core.studies.common.annex1 import result
from core.studies.common.annex1.layout_search import Settled
from core.studies.common.annex1.setting import Setting
from core.studies.common.annex1.warnings import coarse_step, warnings
from core.studies.common.site.findings import (
    Observed,
    resampling_blocks,
    site_fields,
    weigh,
    worst_pass_of,
)
from core.studies.common.site.result import Ending, RunSummary, WorstPass


def result_fields(setting: Setting, observed: Observed, settled: Settled) -> dict[str, Any]:
    return {
        "kind": setting.scenario.kind,
        **site_fields(setting, observed),
        "warnings": [*warnings(setting), *_run_warnings(setting.simulation, observed, settled), *observed.warnings],
        "ring_search": settled.rings,
        "centre_search": settled.centre,
        "applied": _applied(setting.simulation),
    }


def observe_run(setting: Setting, tally: Tally, searches: list[Search], most_samples: int) -> Observed:
    timing, evidence = setting.timing, evidence_of(setting, tally, searches)
    worst_pass, limits = (
        worst_pass_of(timing.step_s, tally.events, searches),
        [judge(limit, evidence) for limit in setting.limits.limits],
    )
    run = RunSummary(
        step_s=timing.step_s,
        duration_s=round(tally.samples * timing.step_s, 6),
        samples=tally.samples,
        method=setting.scenario.run.chosen_method,
        ended=_ending(setting, limits, worst_pass),
        max_duration_s=round(most_samples * timing.step_s, 6),
        longest_allowed_step_s=timing.longest_step_s,
        ground_track_repeat_s=timing.repeat_s,
        start_s=round(timing.first * timing.step_s, 6),
    )
    capped = (
        f"run.max_duration_s: the run stopped at its cap of {wording.duration(run.duration_s)} with points undecided."
    )
    return Observed(evidence, limits, tally.links, tally.events, worst_pass, run, [capped] * (run.ended == "cap"))


def evidence_of(setting: Setting, tally: Tally, searches: list[Search]) -> Evidence:
    worst, timing = worst_pass_of(setting.timing.step_s, tally.events, searches), setting.timing
    doubt = coarse_step(setting.simulation) if timing.too_coarse else None
    blocks = resampling_blocks(setting, tally)
    return weigh(setting, tally.grouped(1)[0], blocks, tally.passes, worst.epfd_db if worst else None, doubt)


def _ending(setting: Setting, limits: list[JudgedLimit], worst_pass: WorstPass | None) -> Ending:
    """Why the run ends if it ends here."""
    if setting.scenario.run.duration_s != "auto":
        return "fixed"
    if not is_undecided(limits):
        return "decided"
    return "undecidable" if setting.timing.too_coarse or worst_pass is None else "cap"


def _run_warnings(simulation: Simulation, observed: Observed, settled: Settled) -> Iterator[str]:
    outage_percent = 100 * observed.links.outages / observed.links.samples
    if not observed.events:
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
