"""Turns the answers of the tasks into the result."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from core.limits.examined import Row
from core.limits.verdicts import JudgedLimit, Verdict, overall, worst_margin_db, worst_point
from core.physics.units import to_db
from core.studies.common.interface import Provenance
from core.studies.common.site.result import Level
from core.studies.examination.readings import readings
from core.studies.examination.result import (
    Check,
    ExaminationResult,
    Geometry,
    Judged,
    NotExamined,
    Run,
    RunCdf,
    SiteSearch,
)
from core.studies.examination.setting import Setting
from core.types import Document

_NOT_THE_BUREAU = "This is not the Bureau's finding."


@dataclass
class Outcome:
    """Of one case."""

    geometry: Document
    own: Document
    life: Document
    site: Document | None = None


def least_margin_db(answer: Document) -> float:
    margin_db = worst_margin_db(limit["worst_margin_db"] for limit in answer["limits"])
    return math.inf if margin_db is None else margin_db


def summarise(setting: Setting, outcomes: dict[int, Outcome], refused: dict[int, str]) -> ExaminationResult:
    runs = [
        _run(setting, at, row, outcome)
        for at, outcome in sorted(outcomes.items())
        for row in setting.links[at].case.rows
    ]
    runs.sort(key=lambda x: (x.verdict != "fail", math.inf if x.worst_margin_db is None else x.worst_margin_db))
    gaps, scenario = setting.gaps(refused).listed(), setting.scenario
    is_whole = not setting.is_coarse and not any(gap.prevents_pass for gap in gaps)
    by_case = {
        index: [*outcome.own["warnings"], *outcome.life.get("warnings", ())] for index, outcome in outcomes.items()
    }
    unsearched = [
        f"run.worst_site: no search could be made. {x.site['error']}"
        for x in outcomes.values()
        if x.site and "error" in x.site
    ]
    verdict, reason = _verdict(setting, runs, gaps, bool(unsearched))
    warnings = [*setting.warnings(by_case), *dict.fromkeys(unsearched)]
    if verdict == "pass" and any(warning.startswith("limits: between the points") for warning in warnings):
        reason += " But a curve is exceeded between its points, where S.1503 does not look; see the warnings."
    return ExaminationResult(
        kind="examination",
        name=scenario.name or (scenario.filing.name if scenario.filing else ""),
        verdict=verdict,
        verdict_reason=f"{reason} {_NOT_THE_BUREAU}",
        warnings=warnings,
        provenance=Provenance(scenario_sha256=scenario.sha256()),
        worst_margin_db=worst_margin_db(run.worst_margin_db for run in runs),
        procedure=None if setting.over_life else _together(runs, is_whole),
        lifetime=_together([run.lifetime or run for run in runs], is_whole),
        runs=runs,
        not_examined=gaps,
        readings=readings(setting, sorted(outcomes), runs),
    )


def _run(setting: Setting, index: int, row: Row, outcome: Outcome) -> Run:
    link, own = setting.links[index], outcome.own
    offset_db = to_db(row.reference_bandwidth_khz / link.case.row.reference_bandwidth_khz)
    life, geometry = _check(row, outcome.life, offset_db), Geometry(**outcome.geometry)
    if geometry.single_epfd_db is not None:
        geometry.single_epfd_db = round(geometry.single_epfd_db + offset_db, 2)
    return Run(
        **dict(_check(row, own, offset_db)),
        **{
            name: getattr(row, name)
            for name in ("direction", "table", "reference_bandwidth_khz", "pattern", "diameter_m", "beamwidth_deg")
        },
        **{name: own[name] for name in ("step_s", "duration_s", "samples")},
        name=setting.name(index, row),
        orbit_set=setting.set_names[link.case.prefix],
        frequency_ghz=link.case.frequency_ghz(row),
        masks=link.system.mask_names,
        geometry=geometry,
        cdf=RunCdf(
            epfd_db=[round(level_db + offset_db, 1) for level_db in own["cdf"]["epfd_db"]],
            percent_exceeded=own["cdf"]["percent_exceeded"],
        ),
        lifetime=None if setting.over_life else life,
        worst_site=_site(row, outcome.site, life) if outcome.site and "error" not in outcome.site else None,
        case=index,
    )


def _limit(row: Row, answer: Document) -> JudgedLimit:
    return JudgedLimit.model_validate(next(limit for limit in answer["limits"] if limit["id"] == row.id))


def _check(row: Row, answer: Document, offset_db: float) -> Check:
    limit = _limit(row, answer)
    levels = [
        Level(
            percent_exceeded=x["percent_exceeded"],
            epfd_db=None if x["epfd_db"] is None else round(x["epfd_db"] + offset_db, 1),
        )
        for x in answer["percentiles"]
        if x.get("enough_samples", True)
    ]
    judged: dict[str, Any] = {
        name: getattr(limit, name) for name in ("verdict", "worst_margin_db", "worst_margin_interval_db")
    }
    return Check(**judged, max_epfd_db=limit.points[-1].measured_epfd_db, percentiles=levels, limit=limit)


def _site(row: Row, answer: Document, life: Check) -> SiteSearch:
    limit = _limit(row, answer)
    (_, point), margins_db = worst_point([limit]) or (None, None), (life.worst_margin_db, limit.worst_margin_db)
    return SiteSearch(
        **answer["place"],
        verdict=answer["verdict"] if limit.verdict == "pass" and answer["verdict"] != "fail" else limit.verdict,
        worst_margin_db=limit.worst_margin_db,
        worst_percent_not_exceeded=point.percent_not_exceeded if point else None,
        worse_by_db=None
        if margins_db[0] is None or margins_db[1] is None
        else round(margins_db[0] - margins_db[1], 2) + 0.0,
    )


def _together(judged: Iterable[Judged], is_whole: bool) -> Judged:
    """What is not examined is never a pass."""
    judged = list(judged)
    verdict = overall([*(each.verdict for each in judged), "pass" if is_whole and judged else "inconclusive"])
    return Judged(verdict=verdict, worst_margin_db=worst_margin_db(each.worst_margin_db for each in judged))


def _verdict(setting: Setting, runs: list[Run], gaps: list[NotExamined], lacks_a_search: bool) -> tuple[Verdict, str]:
    method, barring = (
        "Over the life" if setting.over_life else "By S.1503's procedure",
        sum(x.prevents_pass for x in gaps),
    )
    if failing := [run for run in runs if run.verdict == "fail"]:
        count = (
            f"{len(failing)} of the {len(runs)} runs fail{'s' * (len(failing) == 1)}" if runs[1:] else "the run fails"
        )
        return "fail", f"{method} {count}. The worst is {failing[0].name}."
    if not runs:
        return "inconclusive", "No run could be made."
    doubts = [
        *(f"over the life the run {x.name} fails." for x in runs if x.lifetime and x.lifetime.verdict == "fail"),
        *(
            f"our own search finds a site at which {x.name} fails."
            for x in runs
            if x.worst_site and x.worst_site.verdict == "fail"
        ),
        *(f"the run {x.name} is not decided. {_why(x)}" for x in runs if x.verdict != "pass"),
        *[f"{barring} part{'s' * (barring > 1)} of the filing could not be examined."] * bool(barring),
        *["the search was coarser than S.1503's."] * setting.is_coarse,
        *(
            f"over the life the run {x.name} is not decided. {_why(x.lifetime)}"
            for x in runs
            if x.lifetime and x.lifetime.verdict != "pass"
        ),
        *(
            f"our own search leaves {x.name} undecided."
            for x in runs
            if x.worst_site and x.worst_site.verdict != "pass"
        ),
        *["our own search could not be made."] * lacks_a_search,
    ]
    if doubts:
        return "inconclusive", f"{method} no run fails, but {doubts[0]}"
    agreement = "" if setting.over_life else " Sampling the life at the same geometries agrees."
    return "pass", f"{method} every run passes.{agreement}"


def _why(check: Check) -> str:
    return next((point.reason for point in reversed(check.limit.points) if point.reason), "")
