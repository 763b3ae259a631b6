"""The `epfd` study: the rounds of Annex 1, and nothing besides."""

from collections.abc import Iterable
from dataclasses import astuple

from core.engine.beams.simulation import UNSEARCHED, Layout
from core.reporting.cdf_plot import Look
from core.reporting.outline import Outline
from core.studies.common.annex1 import margins, rounds
from core.studies.common.annex1.outline import OF_A_SIMULATION, applied_rows, simulated_facts
from core.studies.common.annex1.setting import Setting
from core.studies.common.interface import Part, Study
from core.studies.common.life.sources import Sampled, Source
from core.studies.common.site.assumptions import OF_A_VICTIM
from core.studies.common.site.files import cdf_files, sky_files
from core.studies.common.site.outline import site_outline
from core.studies.common.site.sky_plot import SKY
from core.studies.epfd.explanation import details
from core.studies.epfd.result import EpfdResult
from core.studies.epfd.scenario import EpfdScenario
from core.studies.epfd.why import explain
from core.types import Document


def _findings(scenario: EpfdScenario, partials: Iterable[Document]) -> rounds.Findings:
    findings = rounds.Findings(scenario)
    for document in partials:
        findings.add(document)
    return findings


def _follow(scenario: EpfdScenario, partials: Iterable[Document]) -> Sampled | list[Part]:
    findings = _findings(scenario, partials)
    if isinstance(outcome := findings.outcome(), list):
        return outcome
    return Sampled(outcome.observed, outcome.fields["warnings"], astuple(findings.setting.simulation.layout))


def combine(scenario: EpfdScenario, partials: Iterable[Document]) -> EpfdResult | list[Part]:
    findings = _findings(scenario, partials)
    if isinstance(outcome := findings.outcome(), list):
        return outcome
    return EpfdResult(**outcome.checked(outcome.fields), why=explain(findings, outcome))


def outline(result: Document) -> Outline:
    why, found = result.get("why"), site_outline(result, simulated_facts(result), applied_rows(result))
    return [*found, *(details(why) if why else ()), SKY]


EPFD: Study[EpfdScenario] = Study(
    title="epfd at one site",
    source="ITU-R S.1592 Annex 1",
    scenario_type=EpfdScenario,
    result_type=EpfdResult,
    estimate=rounds.estimate,
    plan=rounds.plan,
    run=rounds.run,
    combine=combine,
    files=cdf_files(Look("Simulated epfd")),
    scenario_files=sky_files(EpfdScenario, rounds.estimate),
    link_holder=lambda result: result,
    outline=outline,
    assumptions=[*OF_A_SIMULATION, *OF_A_VICTIM],
    margins=margins.MARGINS,
    gain_db=margins.gain_db,
)
BEAM_SOURCE = Source(EPFD, _follow, lambda scenario, own: Setting(scenario, Layout(*own) if own else UNSEARCHED))
