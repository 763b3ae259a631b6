"""Turns a finished run's tally into its result."""

from collections.abc import Iterator

from core.antennas.inputs import MeasuredDish
from core.distributions import level_db
from core.epfd import result
from core.epfd.layout_search import Settled
from core.epfd.simulation import Simulation
from core.epfd.statistics import judged_fields, resampling_blocks, tally_fields, weigh
from core.epfd.tally import Tally
from core.epfd.viewing import Viewing
from core.epfd.warnings import coarse_step, warnings
from core.epfd.worst_pass import BuiltPass, Search
from core.limits.verdicts import Evidence, JudgedLimit, judge
from core.reports import wording


def summarise(
    simulation: Simulation, tally: Tally, searches: list[Search], settled: Settled, most_samples: int
) -> result.EpfdResult:
    scenario, timing = simulation.scenario, simulation.timing
    worst_pass, evidence = worst_pass_of(simulation, tally, searches), evidence_of(simulation, tally, searches)
    limits = [judge(limit, evidence) for limit in simulation.limits.limits]
    ended = _ending(simulation, limits, worst_pass)
    return result.EpfdResult(
        kind="epfd",
        **judged_fields(simulation, evidence, limits),
        **tally_fields(simulation, tally),
        warnings=warnings(simulation) + list(_run_warnings(simulation, tally, settled, ended)),
        worst_pass=worst_pass,
        ring_search=settled.rings,
        centre_search=settled.centre,
        run=result.RunSummary(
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


def evidence_of(simulation: Simulation, tally: Tally, searches: list[Search]) -> Evidence:
    worst, timing = worst_pass_of(simulation, tally, searches), simulation.timing
    doubt = coarse_step(simulation) if timing.too_coarse else None
    blocks = resampling_blocks(simulation, tally)
    return weigh(simulation, tally.grouped(1)[0], blocks, tally.passes, worst.epfd_db if worst else None, doubt)


def worst_pass_of(simulation: Viewing, tally: Tally, searches: list[Search]) -> result.WorstPass | None:
    step_s = simulation.timing.step_s
    in_run = [BuiltPass(e.epfd, e.satellite, e.off_axis_deg, e.step * step_s, 0.0) for e in tally.events[:1]]
    worst = max([*in_run, *(search.worst for search in searches)], key=lambda one: one.epfd)
    if (epfd_db := level_db(worst.epfd)) is None:
        return None
    return result.WorstPass(
        epfd_db=epfd_db,
        source="run" if worst in in_run else "built",
        satellite=worst.satellite,
        off_axis_deg=round(worst.off_axis_deg, 4),
        time_s=round(worst.time_s, 4),
        node_shift_deg=round(worst.node_shift_deg, 6),
        passes_built=sum(search.passes for search in searches),
    )


def _ending(simulation: Simulation, limits: list[JudgedLimit], worst_pass: result.WorstPass | None) -> result.Ending:
    """Why the run ends if it ends here."""
    if simulation.scenario.run.duration_s != "auto":
        return "fixed"
    if not any(point.verdict == "inconclusive" for limit in limits for point in limit.judged()):
        return "decided"
    return "undecidable" if simulation.timing.too_coarse or worst_pass is None else "cap"


def _run_warnings(simulation: Simulation, tally: Tally, settled: Settled, ended: result.Ending) -> Iterator[str]:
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
