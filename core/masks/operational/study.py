"""The `operational_mask` study, in the steps that core/study.py asks for.

First the whole `epfd` study, which also surveys the candidate regions. Then the same links again, to gather the pfd
in the region chosen. Last, S.1503's calculation on the mask, at the same times.
"""

import math
from collections.abc import Iterable
from dataclasses import astuple
from functools import cached_property, partial

import numpy as np

from core.epfd import parts
from core.epfd import study as annex1
from core.epfd.cost import cpu_s_per_sample
from core.epfd.result import EpfdResult
from core.epfd.simulation import Layout, Simulation
from core.epfd.stretches import Stretch, cut_round
from core.epfd.tally import Tally
from core.epfd.timing import Timing
from core.masks.boxes import Boxes
from core.masks.calculation import Calculation
from core.masks.grid import SILENT_DB
from core.masks.mask import PfdMask
from core.masks.operational import region
from core.masks.operational.result import MaskSummary, OperationalMaskResult
from core.masks.operational.scenario import OperationalMaskScenario
from core.masks.operational.summary import summarise
from core.masks.parameters import OperatingParameters
from core.reports.mask_files import mask_plot, mask_xml
from core.reports.mask_outline import operational_outline
from core.study import Estimate, Part, Progress, Study
from core.types import Document, Floats
from core.units import to_db

_GATHERING_SHARE, _MASKED_SHARE = 0.7, 0.5
"""Of the direct run's cost, for a narrow region."""
_MOST_MASKED_PARTS = 64
"""Each carries the mask."""
_SCHEMA_BANDWIDTHS_KHZ = (4, 40, 1000)


def estimate(scenario: OperationalMaskScenario) -> Estimate:
    direct = annex1.estimate(scenario.direct())
    first_s = direct.samples * cpu_s_per_sample(_simulation(scenario, Layout()))
    further = _GATHERING_SHARE + _MASKED_SHARE
    return direct.model_copy(
        update={
            "kind": scenario.kind,
            "cpu_s": direct.cpu_s + further * first_s,
            "max_cpu_s": direct.max_cpu_s + further * (first_s + direct.further_parts_s),
            "further_parts_s": (1 + further) * direct.further_parts_s,
            "longest_part_s": (1 + further) * direct.longest_part_s,
        }
    )


def plan(scenario: OperationalMaskScenario) -> list[Part]:
    return annex1.plan(scenario.direct())


def run(scenario: OperationalMaskScenario, part: Part, progress: Progress) -> Document:
    from core.epfd.fast.masks.watchers import Observations  # Numba is slow to import, and the API never needs it

    simulation, spec = _simulation(scenario, Layout(*part.spec["layout"])), part.spec
    if "mask" in spec:
        masked = _Masked(simulation, PfdMask.model_validate(spec["mask"]))
        return {"masked": masked.run(Stretch(*spec["stretch"]), progress)[0].document()}
    if "off_axis_deg" in spec:
        seen = Observations([spec["off_axis_deg"]])
        for _ in parts.batches(simulation, Stretch(*spec["stretch"]), progress, seen.start):
            pass
        return {"boxes": seen.boxes().packed()}
    seen = Observations(
        [each.off_axis_deg for each in region.candidates(scenario)], region.levels(scenario, simulation)
    )
    found = annex1.run(scenario.direct(), part, progress, seen.start)
    survey = [seen.regions[name].tolist() for name in ("highest", "left_out", "least_share")]
    return {**found, "survey": survey} if "tally" in found else found


def combine(scenario: OperationalMaskScenario, partials: Iterable[Document]) -> OperationalMaskResult | list[Part]:
    findings, masked, surveys, gathered = annex1.Findings(scenario.direct()), Tally(), list[Floats](), list[Boxes]()
    for document in partials:
        if "masked" in document:
            masked.merge(findings.simulation, Tally.from_document(document["masked"]))
        elif "boxes" in document:
            gathered = [Boxes.highest([*gathered, Boxes.unpacked(document["boxes"])])]
        else:
            findings.add(document)
            surveys += [np.array(document["survey"])] if "survey" in document else []
    direct = findings.outcome()
    if not isinstance(direct, EpfdResult):
        return direct
    simulation = findings.simulation
    minimum_db = region.epfd_min_db(scenario, simulation)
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


class _Masked(Calculation):
    """The simulation's own orbits and times, with every satellite counted: the mask holds the system's rules."""

    def __init__(self, simulation: Simulation, mask: PfdMask) -> None:
        scenario, self._simulation = simulation.scenario, simulation
        super().__init__(scenario, scenario.ngso.constellation, simulation.orbits, mask, OperatingParameters())

    @cached_property
    def timing(self) -> Timing:
        return self._simulation.timing


def _gathering_parts(findings: annex1.Findings, chosen: region.Region) -> list[Part]:
    layout, sample_s = findings.simulation.layout, _GATHERING_SHARE * cpu_s_per_sample(findings.simulation)
    return [
        annex1.part_of(
            layout, (each.end - each.first) * sample_s, stretch=astuple(each), off_axis_deg=chosen.off_axis_deg
        )
        for each in findings.stretches
    ]


def _masked_parts(findings: annex1.Findings, mask: PfdMask) -> list[Part]:
    simulation, samples = findings.simulation, findings.tally.samples
    sample_s, document = _Masked(simulation, mask).cpu_s_per_sample, mask.document()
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


def _simulation(scenario: OperationalMaskScenario, layout: Layout) -> Simulation:
    return annex1.simulation_of(scenario.direct(), layout)


OPERATIONAL_MASK = Study(
    scenario_type=OperationalMaskScenario,
    result_type=OperationalMaskResult,
    estimate=estimate,
    plan=plan,
    run=run,
    combine=combine,
    files={
        **annex1.CDF_FILES,
        "mask.xml": mask_xml,
        "mask.svg": partial(mask_plot, "svg"),
        "mask.png": partial(mask_plot, "png"),
    },
    outline=operational_outline,
)
