"""The `operational_mask` study, in the steps of the study interface.

First the whole `epfd` study, which also surveys the candidate regions. Then the same links again, to gather the pfd
in the region chosen. Last, S.1503's calculation on the mask, at the same times.
"""

import math
from collections.abc import Iterable
from dataclasses import astuple
from functools import partial

import numpy as np

from core.engine.beams.simulation import Layout, Simulation
from core.engine.common.stretches import Stretch, cut_round
from core.engine.common.tally import Tally
from core.engine.masks.boxes import Boxes
from core.engine.masks.calculation import Calculation
from core.engine.runs import masks, parts
from core.engine.runs.cost import cpu_s_per_sample
from core.models.masks.grid import SILENT_DB
from core.models.masks.mask import PfdMask
from core.models.masks.parameters import OperatingParameters
from core.physics.units import to_db
from core.studies.common.annex1 import rounds as annex1
from core.studies.common.annex1.outline import OF_A_SIMULATION
from core.studies.common.annex1.setting import setting_of
from core.studies.common.interface import Estimate, Part, Study
from core.studies.common.site.assumptions import OF_A_VICTIM
from core.studies.common.site.files import cdf_files, sky_files
from core.studies.operational_mask import region
from core.studies.operational_mask.curves import LOOK, MASK_CURVES
from core.studies.operational_mask.files import mask_plot, mask_xml
from core.studies.operational_mask.outline import operational_outline
from core.studies.operational_mask.result import MaskSummary, OperationalMaskResult
from core.studies.operational_mask.scenario import OperationalMaskScenario
from core.studies.operational_mask.summary import summarise
from core.types import Document, Floats, Progress

_GATHERING_SHARE, _MASKED_SHARE = 0.7, 0.5
"""Of the direct run's cost, for a narrow region."""
_MOST_MASKED_PARTS = 64
"""Each carries the mask."""
_SCHEMA_BANDWIDTHS_KHZ = (4, 40, 1000)


def estimate(scenario: OperationalMaskScenario) -> Estimate:
    direct = annex1.estimate(scenario)
    first_s = direct.samples * cpu_s_per_sample(setting_of(scenario).simulation)
    further = _GATHERING_SHARE + _MASKED_SHARE
    return direct.model_copy(
        update={
            "cpu_s": direct.cpu_s + further * first_s,
            "max_cpu_s": direct.max_cpu_s + further * (first_s + direct.further_parts_s),
            "further_parts_s": (1 + further) * direct.further_parts_s,
            "longest_part_s": (1 + further) * direct.longest_part_s,
        }
    )


def plan(scenario: OperationalMaskScenario) -> list[Part]:
    return annex1.plan(scenario)


def run(scenario: OperationalMaskScenario, part: Part, progress: Progress) -> Document:
    from core.engine.fast.masks.watchers import Observations  # Numba is slow to import, and the API never needs it

    setting, spec = setting_of(scenario, Layout(*part.spec["layout"])), part.spec
    simulation = setting.simulation
    if "mask" in spec:
        masked = _masked(simulation, PfdMask.model_validate(spec["mask"]))
        return {"masked": masks.run(masked, Stretch(*spec["stretch"]), progress)[0].document()}
    if "off_axis_deg" in spec:
        seen = Observations([spec["off_axis_deg"]])
        for _ in parts.batches(simulation, Stretch(*spec["stretch"]), progress, seen.start):
            pass
        return {"boxes": seen.boxes().packed()}
    seen = Observations([each.off_axis_deg for each in region.candidates(scenario)], region.levels(scenario, setting))
    found = annex1.run(scenario, part, progress, seen.start)
    survey = [seen.regions[name].tolist() for name in ("highest", "left_out", "least_share")]
    return {**found, "survey": survey} if "tally" in found else found


def combine(scenario: OperationalMaskScenario, partials: Iterable[Document]) -> OperationalMaskResult | list[Part]:
    findings, masked, surveys, gathered = annex1.Findings(scenario), Tally(), list[Floats](), list[Boxes]()
    for document in partials:
        if "masked" in document:
            masked.merge(findings.setting.simulation, Tally.from_document(document["masked"]))
        elif "boxes" in document:
            gathered = [Boxes.highest([*gathered, Boxes.unpacked(document["boxes"])])]
        else:
            findings.add(document)
            surveys += [np.array(document["survey"])] if "survey" in document else []
    direct = findings.outcome()
    if isinstance(direct, list):
        return direct
    minimum_db = region.epfd_min_db(scenario, findings.setting)
    choice = region.choose(scenario, direct, region.merge(surveys), minimum_db)
    if not gathered and (choice.reaches_epfd_min or scenario.mask.angle_deg != "auto"):
        return _gathering_parts(findings, choice.region)
    (boxes,) = gathered or [Boxes(np.zeros(0, np.int64), np.zeros(0, np.int64))]
    mask = _mask(scenario, boxes)
    if boxes.keys.size and not masked.blocks:
        return _masked_parts(findings, mask)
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
    return summarise(scenario, findings, direct, masked, summary, list(region.warnings(choice, minimum_db)))


def _masked(simulation: Simulation, mask: PfdMask) -> Calculation:
    """The simulation's own orbits and times, with every satellite counted: the mask holds the system's rules."""
    system = simulation.system.constellation, simulation.orbits, mask, OperatingParameters()
    return Calculation(*system, simulation.victim, simulation.timing)


def _gathering_parts(findings: annex1.Findings, chosen: region.Region) -> list[Part]:
    layout, sample_s = (
        findings.setting.simulation.layout,
        _GATHERING_SHARE * cpu_s_per_sample(findings.setting.simulation),
    )
    return [
        annex1.part_of(
            layout, (each.end - each.first) * sample_s, stretch=astuple(each), off_axis_deg=chosen.off_axis_deg
        )
        for each in findings.stretches
    ]


def _masked_parts(findings: annex1.Findings, mask: PfdMask) -> list[Part]:
    simulation, samples = findings.setting.simulation, findings.tally.samples
    sample_s, document = masks.cpu_s_per_sample(_masked(simulation, mask)), mask.document()
    return [
        annex1.part_of(simulation.layout, (each.end - each.first) * sample_s, stretch=astuple(each), mask=document)
        for first, end in dict.fromkeys((each.round_first, each.round_end) for each in findings.stretches)
        for each in cut_round(first, end, sample_s, 1, math.ceil(_MOST_MASKED_PARTS * (end - first) / samples))
    ]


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
    outline=operational_outline,
    assumptions=[
        *OF_A_SIMULATION,
        "The mask is made as in Annex 2 of S.1592, and holds for this site only. The limits are judged on the mask "
        "with traffic above epfd_min, and on the direct simulation below it, where the mask is blind.",
        *OF_A_VICTIM,
    ],
)
