"""The `mask_epfd` study, in the steps of the study interface."""

from collections.abc import Iterable
from dataclasses import astuple
from functools import lru_cache

import numpy as np

from core.engine.common.stretches import Stretch, cut_round
from core.engine.common.tally import Tally
from core.engine.masks.series import SERIES_BINS
from core.engine.runs import masks
from core.engine.runs.table_cost import table_cost
from core.limits.verdicts import overall
from core.packing import pack, unpack
from core.reporting.cdf_plot import Look
from core.studies.common.interface import Estimate, Part, Study
from core.studies.common.life import budget as life_budget
from core.studies.common.life import rounds as life_rounds
from core.studies.common.life.rounds import LifeFindings
from core.studies.common.life.sources import Sampled, Source
from core.studies.common.site.assumptions import OF_A_VICTIM
from core.studies.common.site.files import cdf_files, sky_files
from core.studies.mask_epfd.margins import MARGINS
from core.studies.mask_epfd.outline import filed_outline
from core.studies.mask_epfd.result import MaskEpfdResult
from core.studies.mask_epfd.scenario import MaskEpfdScenario
from core.studies.mask_epfd.setting import MaskSetting
from core.studies.mask_epfd.summary import observe_run, silence, summarise
from core.types import Document, Ints, Progress

_MOST_PARTS, _MOST_PARTS_WITH_WINDOWS = 2000, 64
_SETTING_UP_S = 0.1


def estimate(scenario: MaskEpfdScenario) -> Estimate:
    setting = _setting(scenario)
    setting.check_size()
    setting_up_s = _SETTING_UP_S + table_cost(setting.victim.pattern).building_s
    if setting.samples_life:
        return life_budget.life_estimate(setting, setting_up_s, setting.warnings())
    timing, costs_s, check_s = setting.timing, [part.cost_s for part in plan(scenario)], life_budget.check_s(setting)
    return Estimate(
        kind="mask_epfd",
        step_s=timing.step_s,
        duration_s=round(timing.duration_s, 6),
        max_duration_s=round(timing.duration_s, 6),
        samples=timing.samples,
        cpu_s=setting_up_s + sum(costs_s),
        max_cpu_s=setting_up_s + sum(costs_s) + check_s,
        further_parts_s=check_s,
        longest_part_s=max(costs_s),
        warnings=setting.warnings(),
    )


def plan(scenario: MaskEpfdScenario) -> list[Part]:
    setting = _setting(scenario)
    if setting.samples_life:
        first_round = LifeFindings(setting).outcome()
        assert isinstance(first_round, list)
        return first_round
    sample_s, windows = setting.cpu_s_per_sample, setting.calculation.windows
    least, most_parts = (4 * windows.steps, _MOST_PARTS_WITH_WINDOWS) if windows else (1, _MOST_PARTS)
    stretches = cut_round(setting.timing.first, setting.timing.end, sample_s, least, most_parts)
    return [Part({"stretch": astuple(each)}, (each.end - each.first) * sample_s) for each in stretches]


def run(scenario: MaskEpfdScenario, part: Part, progress: Progress) -> Document:
    if "life" in part.spec:
        return {"life": life_rounds.run(_setting(scenario), part.spec["life"], progress)}
    tally, counts = masks.run(_setting(scenario).calculation, Stretch(*part.spec["stretch"]), progress)
    return {"tally": tally.document(), **({} if counts is None else {"series": pack(counts.T.ravel())})}


def combine(scenario: MaskEpfdScenario, partials: Iterable[Document]) -> MaskEpfdResult | list[Part]:
    setting, tally = _setting(scenario), Tally()
    life, windows = LifeFindings(setting), setting.calculation.windows
    counts: Ints = np.zeros((windows.series if windows else 0, SERIES_BINS), np.int64)
    for document in partials:
        if "life" in document:
            life.add(document["life"])
            continue
        tally.merge(setting.calculation, Tally.from_document(document["tally"]))
        if windows:
            counts += unpack(document["series"]).reshape(SERIES_BINS, -1).T
    observed = life.outcome() if setting.samples_life else observe_run(setting, tally, counts)
    if isinstance(observed, list):
        return observed
    passes = not setting.samples_life and overall(limit.verdict for limit in observed.limits) == "pass"
    check = life.outcome() if passes else None
    return check if isinstance(check, list) else summarise(setting, observed, check)


def _follow(scenario: MaskEpfdScenario, partials: Iterable[Document]) -> Sampled | list[Part]:
    life = LifeFindings(setting := _setting(scenario))
    for document in partials:
        life.add(document["life"])
    if isinstance(observed := life.outcome(), list):
        return observed
    return Sampled(observed, [*setting.warnings(), *silence(observed), *observed.warnings])


def _setting(scenario: MaskEpfdScenario) -> MaskSetting:
    return _cached_setting(scenario.model_dump_json())


@lru_cache(maxsize=1)
def _cached_setting(scenario_json: str) -> MaskSetting:
    return MaskSetting(MaskEpfdScenario.model_validate_json(scenario_json))


MASK_EPFD = Study(
    title="epfd from a pfd mask",
    source="ITU-R S.1503",
    scenario_type=MaskEpfdScenario,
    result_type=MaskEpfdResult,
    estimate=estimate,
    plan=plan,
    run=run,
    combine=combine,
    files=cdf_files(Look("epfd")),
    scenario_files=sky_files(MaskEpfdScenario, estimate),
    link_holder=lambda result: result,
    outline=filed_outline,
    assumptions=[
        "The epfd is worked out from the pfd mask and the operating parameters as in Recommendation ITU-R S.1503, "
        "with its bins of 0.1 dB, but at the site given and not at a worst-case geometry.",
        *OF_A_VICTIM,
    ],
    margins=MARGINS,
)
MASK_SOURCE = Source(MASK_EPFD, _follow, lambda scenario, _: MaskSetting(scenario))
