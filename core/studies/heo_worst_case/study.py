"""The `heo_worst_case` study. Only its optional simulation takes any time."""

from collections.abc import Iterable
from functools import partial

from core.limits.verdicts import Verdict, overall
from core.studies.common.interface import Estimate, Part, Provenance, Study
from core.studies.common.sharing.life import ASSUMPTION
from core.studies.common.sharing.runs import estimate_of
from core.studies.heo_worst_case import worst_case
from core.studies.heo_worst_case.files import heo_cdf_csv, heo_plot, steps_csv
from core.studies.heo_worst_case.gist import heo_gist
from core.studies.heo_worst_case.outline import heo_outline
from core.studies.heo_worst_case.result import HeoResult, JudgedDegradation, SimulatedSeparations
from core.studies.heo_worst_case.scenario import HeoScenario
from core.studies.heo_worst_case.simulation import Refinement
from core.studies.heo_worst_case.warnings import scenario_warnings, simulation_warnings
from core.types import Document, Progress

_ARITHMETIC_S = 0.001


def _refinement(scenario: HeoScenario) -> Refinement | None:
    link, given = scenario.downlink, scenario.simulation
    return Refinement(scenario, link, given) if link and given else None


def estimate(scenario: HeoScenario) -> Estimate:
    warnings, refinement = scenario_warnings(scenario), _refinement(scenario)
    runs, doubts = ([(refinement.clock, 0)], refinement.unsearched) if refinement else ([], [])
    return estimate_of(scenario.kind, runs, plan(scenario), _ARITHMETIC_S, warnings + doubts)


def plan(scenario: HeoScenario) -> list[Part]:
    refinement = _refinement(scenario)
    return refinement.parts() if refinement else [Part({}, _ARITHMETIC_S)]


def run(scenario: HeoScenario, part: Part, progress: Progress) -> Document:
    refinement = _refinement(scenario)
    return refinement.run(part.spec, progress) if refinement else {}


def combine(scenario: HeoScenario, partials: Iterable[Document]) -> HeoResult:
    down, up, warnings = scenario.downlink, scenario.uplink, estimate(scenario).warnings
    downlink = worst_case.downlink(scenario, down, down) if down else None
    uplink = worst_case.uplink(scenario, up, up) if up else None
    sums, simulation = worst_case.all_systems(scenario) if scenario.other_systems else None, None
    if downlink and (refinement := _refinement(scenario)):
        simulation = refinement.combine(list(partials), downlink.i0_n0_db)
        warnings += simulation_warnings(refinement.link, simulation)
    cases: dict[str, JudgedDegradation | None] = {
        "the downlink": downlink,
        "the uplink": uplink,
        "the uplink in rain": uplink.rain if uplink else None,
    }
    if sums:
        cases |= {
            "the downlinks of all systems": sums.downlink,
            "the uplinks of all systems": sums.uplink,
            "the uplinks of all systems in rain": sums.uplink_rain,
        }
    judged = {name: case for name, case in cases.items() if case}
    verdict, reason, margin_db = _judgement(scenario, judged, simulation)
    return HeoResult(
        kind=scenario.kind,
        name=scenario.name,
        verdict=verdict,
        verdict_reason=reason,
        warnings=warnings,
        provenance=Provenance(scenario_sha256=scenario.sha256()),
        worst_margin_db=margin_db,
        threshold_percent=scenario.threshold_percent,
        inclination_allowance_deg=worst_case.inclination_allowance_deg(scenario.gso_inclination_deg),
        downlink=downlink,
        uplink=uplink,
        all_systems=sums,
        simulation=simulation,
    )


def _judgement(
    scenario: HeoScenario, cases: dict[str, JudgedDegradation], simulation: SimulatedSeparations | None
) -> tuple[Verdict, str, float]:
    """The worst case decides. A simulation of one station can overturn its pass, but not its failure."""
    verdict = overall(case.verdict for case in cases.values())
    name = min((name for name in cases if cases[name].verdict == verdict), key=lambda name: cases[name].margin_db)
    margin_db = min(case.margin_db for case in cases.values())
    reason = (
        f"The worst-case ΔT/T is {cases[name].delta_t_over_t_percent:.3g} % for {name}, "
        f"{'within' if verdict == 'pass' else 'over'} the threshold of {scenario.threshold_percent:g} %."
    )
    if verdict == "inconclusive":
        reason += " No system is over it alone, and the sum is a large overestimate, so a finer study is needed (§5)."
    if simulation and simulation.margin_db is not None:
        margin_db = min(margin_db, simulation.margin_db)
        verdict = "fail" if simulation.verdict == "fail" else verdict
        reason += f" The simulated downlink reaches {simulation.max_delta_t_over_t_percent:.3g} % at its one station."
    if simulation and simulation.reason and verdict != "fail":
        verdict, reason = "inconclusive", f"{reason} {simulation.reason}"
    return verdict, reason, margin_db


HEO_WORST_CASE = Study(
    title="Highly elliptical orbits, worst case",
    source="ITU-R S.1560",
    scenario_type=HeoScenario,
    result_type=HeoResult,
    estimate=estimate,
    plan=plan,
    run=run,
    combine=combine,
    files={
        "cdf.csv": heo_cdf_csv,
        "cdf.png": partial(heo_plot, "png"),
        "cdf.svg": partial(heo_plot, "svg"),
        "steps.csv": steps_csv,
    },
    gist=heo_gist,
    outline=heo_outline,
    assumptions=[
        "The worst case is that of Recommendation ITU-R S.1560, Annex 1: every satellite or earth station that may "
        "transmit does so at its full level, and at the least separation from the GSO arc.",
        "S.1560 sets no threshold for ΔT/T. The verdict is against the one among the inputs.",
        "An inclined GSO satellite reduces each separation by the widest angle at which any place sees it from its "
        "nominal position. In rain, the path to the GSO satellite is taken as dry.",
        "A simulation speaks of one earth station and of the downlink only, so it never turns a failed worst case "
        "into a pass.",
        ASSUMPTION,
    ],
)
