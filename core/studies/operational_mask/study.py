"""The `operational_mask` study, in the steps of the study interface.

First the whole `epfd` study, which also surveys the candidate regions. Then the same links again, to gather the pfd
in the region chosen. Last, S.1503's calculation on the mask, at the same times.
"""

from collections.abc import Iterable
from functools import partial

import numpy as np

from core.engine.beams.simulation import Layout
from core.engine.masks.boxes import Boxes
from core.engine.runs.cost import cpu_s_per_sample
from core.models.masks.grid import SILENT_DB
from core.models.masks.mask import PfdMask
from core.physics.units import to_db
from core.studies.common.annex1 import rounds as annex1
from core.studies.common.annex1.outline import OF_A_SIMULATION
from core.studies.common.annex1.setting import setting_of
from core.studies.common.interface import Estimate, Part, Study
from core.studies.common.life import budget as life_budget
from core.studies.common.site.assumptions import OF_A_VICTIM
from core.studies.common.site.files import cdf_files, sky_files
from core.studies.operational_mask import region, second_look
from core.studies.operational_mask.curves import LOOK, MASK_CURVES
from core.studies.operational_mask.files import mask_plot, mask_xml
from core.studies.operational_mask.outline import operational_outline
from core.studies.operational_mask.result import MaskSummary, OperationalMaskResult
from core.studies.operational_mask.scenario import OperationalMaskScenario
from core.studies.operational_mask.summary import summarise
from core.types import Document, Floats, Progress

_SCHEMA_BANDWIDTHS_KHZ = (4, 40, 1000)


def estimate(scenario: OperationalMaskScenario) -> Estimate:
    direct, setting = annex1.estimate(scenario), setting_of(scenario)
    sample_s, further = cpu_s_per_sample(setting.simulation), second_look.GATHERING_SHARE + second_look.MASKED_SHARE
    first_s = life_budget.usual_and_most_s(setting)[0] if setting.samples_life else direct.samples * sample_s
    filling_s = setting.samples_life * second_look.GATHERING_SHARE * setting.unbroken_timing.samples * sample_s
    return direct.model_copy(
        update={
            "cpu_s": direct.cpu_s + further * first_s,
            "max_cpu_s": direct.max_cpu_s + further * (first_s + direct.further_parts_s) + filling_s,
            "further_parts_s": (1 + further) * direct.further_parts_s + filling_s,
            "longest_part_s": (1 + further) * direct.longest_part_s,
        }
    )


def plan(scenario: OperationalMaskScenario) -> list[Part]:
    return annex1.plan(scenario)


def run(scenario: OperationalMaskScenario, part: Part, progress: Progress) -> Document:
    from core.engine.fast.masks.watchers import Observations  # Numba is slow to import, and the API never needs it

    setting, spec = setting_of(scenario, Layout(*part.spec["layout"])), part.spec
    if "mask" in spec:
        return {"masked": second_look.run_masked(setting, spec, progress)}
    if "off_axis_deg" in spec:
        return {"boxes": second_look.gather(setting, spec, progress).packed()}
    seen = Observations([each.off_axis_deg for each in region.candidates(scenario)], region.levels(scenario, setting))
    found = annex1.run(scenario, part, progress, seen.start)
    survey = [seen.regions[name].tolist() for name in ("highest", "left_out", "least_share")]
    return {**found, "survey": survey} if ("life" if setting.samples_life else "tally") in found else found


def combine(scenario: OperationalMaskScenario, partials: Iterable[Document]) -> OperationalMaskResult | list[Part]:
    findings, masked, surveys, gathered = annex1.Findings(scenario), second_look.Masked(), list[Floats](), list[Boxes]()
    for document in partials:
        if "masked" in document:
            masked.add(findings.setting, document["masked"])
        elif "boxes" in document:
            gathered = [Boxes.highest([*gathered, Boxes.unpacked(document["boxes"])])]
        else:
            findings.add(document)
            surveys += [np.array(document["survey"])] if "survey" in document else []
    direct = findings.outcome()
    if isinstance(direct, list):
        return direct
    minimum_db = region.epfd_min_db(scenario, findings.setting)
    choice = region.choose(scenario, direct.observed.events, region.merge(surveys), minimum_db)
    if not gathered and (choice.reaches_epfd_min or scenario.mask.angle_deg != "auto"):
        return second_look.gathering_parts(findings, choice.region.off_axis_deg)
    (boxes,) = gathered or [Boxes(np.zeros(0, np.int64), np.zeros(0, np.int64))]
    mask = _mask(scenario, boxes)
    if boxes.keys.size and not masked.begun:
        return second_look.masked_parts(findings, mask)
    strongest_db = float(mask.grid().pfd_db.max())
    summary = MaskSummary(
        region=choice.region.shape,
        angle_deg=choice.region.angle_deg,
        off_axis_deg=choice.region.off_axis_deg,
        epfd_min_db=minimum_db,
        reaches_epfd_min=choice.reaches_epfd_min,
        converged=choice.converged,
        rounds=choice.rounds,
        boxes=len(boxes.keys),
        max_pfd_db=strongest_db if strongest_db > SILENT_DB else None,
        pfd_mask=mask,
    )
    busy = masked.evidence(findings.setting, direct.observed.evidence)
    return summarise(findings.setting, direct, busy, summary, list(region.warnings(choice, minimum_db)))


def _mask(scenario: OperationalMaskScenario, boxes: Boxes) -> PfdMask:
    options, own_khz, frequency_mhz = scenario.mask, scenario.reference_bandwidth_khz, 1000 * scenario.frequency_ghz
    bandwidth_khz = own_khz if own_khz in _SCHEMA_BANDWIDTHS_KHZ else 40.0
    return PfdMask(
        name=scenario.ngso.name[:20].strip() or "UNNAMED",
        notice_id=options.notice_id,
        mask_id=options.mask_id,
        low_frequency_mhz=options.low_frequency_mhz or round(frequency_mhz - bandwidth_khz / 2000, 6),
        high_frequency_mhz=options.high_frequency_mhz or min(round(frequency_mhz + bandwidth_khz / 2000, 6), 1e8),
        reference_bandwidth_khz=bandwidth_khz,
        type="alpha_deltaLongitude",
        packed_grid=boxes.grid(to_db(bandwidth_khz / own_khz), float(options.no_transmission_db)).packed(),
    )


OPERATIONAL_MASK = Study(
    title="Operational pfd mask",
    source="ITU-R S.1592 Annex 2",
    scenario_type=OperationalMaskScenario,
    result_type=OperationalMaskResult,
    estimate=estimate,
    plan=plan,
    run=run,
    combine=combine,
    files={
        **cdf_files(LOOK, list(MASK_CURVES)),
        "mask.xml": mask_xml,
        "mask.svg": partial(mask_plot, "svg"),
        "mask.png": partial(mask_plot, "png"),
    },
    scenario_files=sky_files(OperationalMaskScenario, estimate),
    link_holder=lambda result: result,
    outline=operational_outline,
    assumptions=[
        *OF_A_SIMULATION,
        "The mask is made as in Annex 2 of S.1592, and holds for this site only. The limits are judged on the "
        "direct simulation, and above epfd_min on the mask with traffic wherever that is higher.",
        *OF_A_VICTIM,
    ],
)
