"""The `mss_into_fixed` study. A part is some of the time on one route, or of the azimuth sweep."""

from collections import Counter
from collections.abc import Iterable
from functools import partial

import numpy as np

from core.limits.verdicts import overall, worst_margin_db
from core.studies.common.interface import Estimate, Part, Provenance, Study
from core.studies.common.sharing.facts import IN_FREE_SPACE
from core.studies.common.sharing.life import ASSUMPTION
from core.studies.common.sharing.runs import estimate_of, once_a_scenario
from core.studies.mss_into_fixed.inputs.scenario import MssScenario
from core.studies.mss_into_fixed.judging import VERDICTS
from core.studies.mss_into_fixed.report.files import hops_csv, mss_cdf_csv
from core.studies.mss_into_fixed.report.gist import mss_gist
from core.studies.mss_into_fixed.report.outline import OUTCOMES, mss_outline
from core.studies.mss_into_fixed.report.plots import PLOTS, mss_plot
from core.studies.mss_into_fixed.result import MssResult, RouteResult
from core.studies.mss_into_fixed.simulation.sampling import RouteTally, sample_route
from core.studies.mss_into_fixed.simulation.timing import MssModel
from core.studies.mss_into_fixed.summary import RouteSummary
from core.studies.mss_into_fixed.sweep import Sweep
from core.studies.mss_into_fixed.warnings import named, scenario_warnings
from core.types import Document, Progress

_COMBINING_HOP_S = 0.015
_model = once_a_scenario(MssModel)


def _sweep(model: MssModel) -> Sweep | None:
    given = model.scenario.azimuth_sweep
    return Sweep(model, given) if given else None


def _first_round(model: MssModel) -> list[Part]:
    parts = [part for index, clock in enumerate(model.clocks) for part in clock.parts({"route": index})]
    return parts + (sweep.parts(model.clocks[sweep.given.route].samples, []) if (sweep := _sweep(model)) else [])


def estimate(scenario: MssScenario) -> Estimate:
    model = _model(scenario)
    combining_s = _COMBINING_HOP_S * sum(len(route.hops) for route in model.routes)
    runs = [(clock, model.doublings) for clock in model.clocks]
    found = estimate_of(scenario.kind, runs, _first_round(model), combining_s, scenario_warnings(model))
    swept_s = (2**model.doublings - 1) * sweep.clock.cpu_s if (sweep := _sweep(model)) else 0
    return found.model_copy(
        update={"max_cpu_s": found.max_cpu_s + swept_s, "further_parts_s": found.further_parts_s + swept_s}
    )


def plan(scenario: MssScenario) -> list[Part]:
    return _first_round(_model(scenario))


def run(scenario: MssScenario, part: Part, progress: Progress) -> Document:
    model = _model(scenario)
    if part.spec["route"] is None and (sweep := _sweep(model)):
        return {**part.spec, **sweep.run(part.spec, progress)}
    return {**part.spec, **sample_route(model, part.spec, progress).document()}


def combine(scenario: MssScenario, partials: Iterable[Document]) -> MssResult | list[Part]:
    """Step 6: an automatic run doubles for each route that is undecided or has not settled."""
    model = _model(scenario)
    (summaries, swept), sweep, further = _summaries(model, partials), _sweep(model), []
    for index, summary in enumerate(summaries):
        if summary.wants_more_time:
            further += (parts := model.clocks[index].doubled({"route": index}, summary.whole.samples, model.doublings))
            if parts and sweep and sweep.given.route == index:
                further += sweep.parts(parts[-1].spec["end"], swept)
    if further:
        return further
    routes = [summary.result() for summary in summaries]
    return MssResult(
        kind=scenario.kind,
        name=scenario.name,
        verdict=overall(route.verdict for route in routes),
        verdict_reason=_reason(routes),
        warnings=scenario_warnings(model) + _unsettled(routes, scenario.run.tolerance_db),
        provenance=Provenance(scenario_sha256=scenario.sha256()),
        worst_margin_db=worst_margin_db(route.worst_margin_db for route in routes),
        satellites=len(model.payload.orbits),
        beams=scenario.mss.beam_count,
        interference_step_s=model.step_s,
        polarization_advantage_db=scenario.polarization_advantage_db,
        routes=routes,
        azimuth_sweep=sweep.combine(swept) if sweep else None,
    )


def _summaries(model: MssModel, partials: Iterable[Document]) -> tuple[list[RouteSummary], list[Document]]:
    """Each route's first half is kept aside whenever a part ends where some round's half does."""
    wholes, swept = [RouteTally(np.zeros(len(route.hops))) for route in model.routes], []
    halves: dict[tuple[int, int], RouteTally] = {}
    for document in partials:
        if (index := document["route"]) is None:
            swept.append(document)
            continue
        whole, first = wholes[index], model.clocks[index].samples
        whole.merge(RouteTally.from_document(document))
        if whole.samples in (first // 2, *(first << doubling for doubling in range(model.doublings))):
            halves[index, whole.samples] = whole.so_far()
    return [RouteSummary(model, i, whole, halves[i, whole.samples // 2]) for i, whole in enumerate(wholes)], swept


def _reason(routes: list[RouteResult]) -> str:
    counts = Counter(route.outcome for route in routes)
    reason = " ".join(
        f"{OUTCOMES[each].capitalize()}: {counts[each]} of {len(routes)} routes." for each in VERDICTS if counts[each]
    )
    doubts = [each.reason for route in routes for each in route.objectives if each.outcome == "undecided"]
    doubts += [route.fdp_reason for route in routes if route.fdp_reason]
    return f"{reason} {doubts[0]}" if doubts and counts["undecided"] else reason


def _unsettled(routes: list[RouteResult], tolerance_db: float) -> list[str]:
    unsettled = [f"routes[{index}]" for index, route in enumerate(routes) if not route.settling.settled]
    text = f"The statistics are not known to within {tolerance_db:g} dB, so a longer run would differ."
    return [f"{named(unsettled)}: {text}"] if unsettled else []


MSS_INTO_FIXED = Study(
    title="Mobile satellites into the fixed service",
    source="ITU-R M.1319",
    scenario_type=MssScenario,
    result_type=MssResult,
    estimate=estimate,
    plan=plan,
    run=run,
    combine=combine,
    files={
        "cdf.csv": mss_cdf_csv,
        "hops.csv": hops_csv,
        **{f"{name}.{form}": partial(mss_plot, name, form) for name in PLOTS for form in ("png", "svg")},
    },
    gist=mss_gist,
    outline=mss_outline,
    assumptions=[
        "The system is simulated as in Recommendation ITU-R M.1319-2, Annex 1. Each carrier has a flat spectrum, and "
        "traffic sets how many are on, never their power.",
        IN_FREE_SPACE,
        ASSUMPTION,
        "Drawn fades are independent from step to step and from hop to hop. Noise and interference add along a route, "
        "which is pessimistic for a digital one that regenerates at each station.",
        "The formulas of P.530, F.699 and F.1245 follow public implementations. They and the default polarization "
        "advantage are unconfirmed against the ITU texts.",
    ],
)
