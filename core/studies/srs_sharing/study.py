"""The `srs_sharing` study. Its three simulations come in parts, and the rest is arithmetic."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial

from core.limits.verdicts import Verdict, overall, worst_margin_db
from core.studies.common.interface import Estimate, Part, Provenance, Study
from core.studies.common.sharing.facts import IN_FREE_SPACE
from core.studies.common.sharing.life import ASSUMPTION
from core.studies.common.sharing.runs import estimate_of, once_a_scenario
from core.studies.srs_sharing.fixed_service.exposure import single_entry
from core.studies.srs_sharing.fixed_service.gso import GsoSurvey
from core.studies.srs_sharing.fixed_service.inputs import FixedServiceProtection
from core.studies.srs_sharing.fixed_service.non_gso import NonGsoSurvey
from core.studies.srs_sharing.fixed_service.result import FixedServiceResult, GsoExposure, NonGsoExposure
from core.studies.srs_sharing.parts.link_budget import link_budgets
from core.studies.srs_sharing.parts.pfd import pfd_compliance
from core.studies.srs_sharing.parts.relays import relay_margin
from core.studies.srs_sharing.parts.separation import separation_distances, separation_warnings
from core.studies.srs_sharing.parts.users import UserSurvey
from core.studies.srs_sharing.report.files import srs_cdf_csv, srs_routes_csv
from core.studies.srs_sharing.report.gist import srs_gist
from core.studies.srs_sharing.report.outline import srs_outline
from core.studies.srs_sharing.report.plots import PLOTS, srs_plot
from core.studies.srs_sharing.scenario import PARTS, SrsResult, SrsScenario
from core.types import Document, Progress

_ARITHMETIC_S = 0.01


class _Surveys:
    def __init__(self, scenario: SrsScenario) -> None:
        fixed, users = scenario.fixed_service, scenario.relay_users
        self.gso = GsoSurvey(fixed.gso, fixed.polarization_advantage_db) if fixed and fixed.gso else None
        self.non_gso = NonGsoSurvey(fixed.non_gso, fixed.polarization_advantage_db) if fixed and fixed.non_gso else None
        self.users = UserSurvey(users) if users else None
        every = {"gso": self.gso, "non_gso": self.non_gso, "users": self.users}
        self.by_name = {name: survey for name, survey in every.items() if survey}

    def parts(self) -> list[Part]:
        parts = [part for name, survey in self.by_name.items() for part in survey.parts({"survey": name})]
        return parts or [Part({"survey": None}, _ARITHMETIC_S)]

    def warnings(self) -> list[str]:
        return (self.non_gso.doubts() if self.non_gso else []) + (self.users.warnings() if self.users else [])


_surveys = once_a_scenario(_Surveys)


def estimate(scenario: SrsScenario) -> Estimate:
    surveys = _surveys(scenario)
    runs = [(x.timing.clock, x.timing.doublings) for x in (surveys.non_gso, surveys.users) if x]
    warnings = scenario.band_warnings() + surveys.warnings()
    return estimate_of(scenario.kind, runs, surveys.parts(), _ARITHMETIC_S, warnings)


def plan(scenario: SrsScenario) -> list[Part]:
    return _surveys(scenario).parts()


def run(scenario: SrsScenario, part: Part, progress: Progress) -> Document:
    name = part.spec["survey"]
    return {"survey": name, **(_surveys(scenario).by_name[name].run(part.spec, progress) if name else {})}


def combine(scenario: SrsScenario, partials: Iterable[Document]) -> SrsResult | list[Part]:
    surveys, found = _surveys(scenario), defaultdict(list)
    for document in partials:
        found[document["survey"]].append(document)
    moving = surveys.non_gso.combine({"survey": "non_gso"}, found["non_gso"]) if surveys.non_gso else None
    users = surveys.users.combine({"survey": "users"}, found["users"]) if surveys.users else None
    if isinstance(moving, list) or isinstance(users, list):
        return [part for each in (moving, users) if isinstance(each, list) for part in each]
    gso = surveys.gso.combine(found["gso"]) if surveys.gso else None
    links = link_budgets(scenario.link_budget) if scenario.link_budget else None
    pfd = pfd_compliance(scenario.pfd_compliance) if scenario.pfd_compliance else None
    fixed = _fixed_service(scenario.fixed_service, gso, moving) if scenario.fixed_service else None
    distances = separation_distances(scenario.separation_distance) if scenario.separation_distance else None
    relays = [relay_margin(case) for case in scenario.relay_protection or []]
    verdicts = [each.verdict if each else None for each in (links, pfd, fixed, distances)]
    verdicts += [overall(case.verdict for case in relays) if relays else None, users.verdict if users else None]
    by_part: dict[str, Verdict] = {name: each for name, each in zip(PARTS, verdicts, strict=True) if each}
    margins_db = [case.margin_db for case in (links.links if links else [])] + [case.margin_db for case in relays]
    peak_db = moving.i_n_limit_db - moving.max_i_n_db if moving and moving.max_i_n_db is not None else None
    others_db = pfd.worst_margin_db if pfd else None, users.margin_db if users else None, peak_db
    verdict, margin_db = overall(by_part.values()), worst_margin_db([*margins_db, *others_db])
    doubts = [x.verdict_reason for x in (gso, moving, users) if x and x.verdict == verdict == "inconclusive"]
    return SrsResult(
        kind=scenario.kind,
        name=scenario.name,
        verdict=verdict,
        verdict_reason=" ".join([_reason(by_part), *doubts]),
        warnings=[
            *scenario.band_warnings(),
            *surveys.warnings(),
            *(surveys.non_gso.warnings(moving) if surveys.non_gso and moving else []),
            *(separation_warnings(distances) if distances else []),
        ],
        provenance=Provenance(scenario_sha256=scenario.sha256()),
        worst_margin_db=None if verdict == "fail" and (margin_db or 0) >= 0 else margin_db,
        link_budget=links,
        pfd_compliance=pfd,
        fixed_service=fixed,
        separation_distance=distances,
        relay_protection=relays or None,
        relay_users=users,
    )


def _fixed_service(
    given: FixedServiceProtection, gso: GsoExposure | None, non_gso: NonGsoExposure | None
) -> FixedServiceResult:
    return FixedServiceResult(
        verdict=overall(each.verdict for each in (gso, non_gso) if each),
        systems=[single_entry(given, receiver) for receiver in given.systems],
        gso=gso,
        non_gso=non_gso,
    )


def _reason(by_part: dict[str, Verdict]) -> str:
    labels = {"fail": "Fail", "inconclusive": "Inconclusive", "pass": "Pass", "not_applicable": "Nothing to judge"}
    groups = {
        label: [name.replace("_", " ") for name in by_part if by_part[name] == verdict]
        for verdict, label in labels.items()
    }
    return " ".join(f"{label}: {', '.join(names)}." for label, names in groups.items() if names)


SRS_SHARING = Study(
    title="Space research sharing",
    source="ITU-R SA.1626",
    scenario_type=SrsScenario,
    result_type=SrsResult,
    estimate=estimate,
    plan=plan,
    run=run,
    combine=combine,
    files={
        "cdf.csv": srs_cdf_csv,
        "routes.csv": srs_routes_csv,
        **{f"{name}.{form}": partial(srs_plot, name, form) for name in PLOTS for form in ("png", "svg")},
    },
    gist=srs_gist,
    outline=srs_outline,
    assumptions=[
        "The parts follow Recommendation ITU-R SA.1626-1. It gives no method for a relay's users and does not "
        "describe its fixed-service routes, so that simulation and the random routes are Arcguard's own.",
        IN_FREE_SPACE,
        ASSUMPTION,
        "Towards the fixed service, every satellite in view gives its full pfd all the time, over the receiver's "
        "whole band.",
        "Separation distances are by mode (1) of Radio Regulations Appendix 7, for an inland path. That SM.1448 has "
        "the same equations is unconfirmed. A path over sea or coast would need more distance.",
    ],
)
