"""Goes over the simulation's own times again: to gather the pfd in a region, and to run S.1503 on the mask."""

import math
from collections import deque
from collections.abc import Iterable
from dataclasses import astuple, replace
from functools import partial

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.common.events import with_peaks
from core.engine.common.stretches import Stretch, cut_round
from core.engine.common.tally import Tally
from core.engine.lifetime.sampling import LifeTally, batches, tally_of
from core.engine.masks.boxes import Boxes
from core.engine.masks.calculation import Calculation
from core.engine.runs import masks, parts
from core.engine.runs.cost import cpu_s_per_sample
from core.limits.verdicts import Evidence
from core.models.masks.mask import PfdMask
from core.models.masks.parameters import OperatingParameters
from core.statistics.distributions import Distribution, Excursions
from core.studies.common.annex1.rounds import Findings, part_of
from core.studies.common.annex1.setting import Setting
from core.studies.common.interface import Part
from core.studies.common.life.rounds import draw_of
from core.studies.common.life.summary import evidence_of
from core.studies.common.site.findings import resampling_blocks, weigh
from core.types import Document, Progress, within

GATHERING_SHARE, MASKED_SHARE = 0.7, 0.5
"""Of the direct run's cost, for a narrow region."""
_MOST_MASKED_PARTS = 64
"""Each carries the mask."""
_WELL_SAMPLED_DEG = 2
"""Samples of the life crowd round the beam. A wider region also needs long runs, to fill its boxes."""
_FILLING_RUNS = 16


def gathering_parts(findings: Findings, off_axis_deg: tuple[float, float]) -> list[Part]:
    setting, simulation = findings.setting, findings.setting.simulation
    sample_s, part = (
        GATHERING_SHARE * cpu_s_per_sample(simulation),
        partial(part_of, simulation.layout, off_axis_deg=off_axis_deg),
    )
    if not setting.samples_life:
        return [part((each.end - each.first) * sample_s, stretch=astuple(each)) for each in findings.stretches]
    found = [part(GATHERING_SHARE * cost_s, **spec) for cost_s, spec in _life_specs(findings)]
    if off_axis_deg[1] > _WELL_SAMPLED_DEG:
        end, steps = (
            setting.timing.samples,
            math.ceil(min(setting.unbroken_timing.samples, setting.timing.samples) / _FILLING_RUNS),
        )
        firsts = np.random.default_rng(setting.options.seed).integers(max(end - steps, 1), size=_FILLING_RUNS).tolist()
        found += [part(steps * sample_s, filling=(first, first + steps)) for first in firsts]
    return found


def gather(setting: Setting, spec: Document, progress: Progress) -> Boxes:
    from core.engine.fast.masks.watchers import Observations  # Numba is slow to import, and the API never needs it

    seen = Observations([spec["off_axis_deg"]])
    if "stretch" in spec:
        steps: Iterable[object] = parts.batches(setting.simulation, Stretch(*spec["stretch"]), progress, seen.start)
    elif "filling" in spec:
        simulation = setting.simulation.kept_for_life(setting.options.life_s)
        steps = parts.batches(simulation, Stretch.whole(*spec["filling"]), progress, seen.start)
    else:
        wanted = np.array(spec["steps"], np.int64) if "steps" in spec else draw_of(setting.life, spec["draw"]).steps
        steps = batches(setting.life, wanted, seen.start(setting.life.viewing), progress)
    deque(steps, maxlen=0)
    return seen.boxes()


def masked_parts(findings: Findings, mask: PfdMask) -> list[Part]:
    simulation, samples = findings.setting.simulation, findings.tally.samples
    part = partial(part_of, simulation.layout, mask=mask.document())
    if findings.setting.samples_life:
        specs = _life_specs(findings)
        size = math.ceil(len(specs) / _MOST_MASKED_PARTS)
        shares = [specs[first : first + size] for first in range(0, len(specs), size)]
        return [
            part(MASKED_SHARE * sum(cost_s for cost_s, _ in each), lives=[spec for _, spec in each]) for each in shares
        ]
    sample_s = masks.cpu_s_per_sample(_masked(simulation, mask))
    return [
        part((each.end - each.first) * sample_s, stretch=astuple(each))
        for first, end in dict.fromkeys((each.round_first, each.round_end) for each in findings.stretches)
        for each in cut_round(first, end, sample_s, 1, math.ceil(_MOST_MASKED_PARTS * (end - first) / samples))
    ]


def run_masked(setting: Setting, spec: Document, progress: Progress) -> Document:
    mask = PfdMask.model_validate(spec["mask"])
    if "stretch" in spec:
        return masks.run(_masked(setting.simulation, mask), Stretch(*spec["stretch"]), progress)[0].document()
    life, tally = setting.life, LifeTally()
    engine = masks.start_engine(_masked(life.viewing, mask))
    for done, each in enumerate(spec["lives"]):
        report = partial(within, progress, done, len(spec["lives"]))
        if "steps" in each:
            for _, samples in batches(life, np.array(each["steps"], np.int64), engine, report):
                tally.events = with_peaks(tally.events, life.viewing, samples.peaks)
        else:
            drawn = draw_of(life, each["draw"])
            tally.merge(life, tally_of(life, drawn, batches(life, drawn.steps, engine, report), False))
    return tally.document()


class Masked:
    """The partials of the run from the mask."""

    def __init__(self) -> None:
        self.begun, self._tally, self._life = False, Tally(), LifeTally()

    def add(self, setting: Setting, document: Document) -> None:
        self.begun = True
        if setting.samples_life:
            self._life.merge(setting.life, LifeTally.from_document(document))
        else:
            self._tally.merge(setting.simulation, Tally.from_document(document))

    def evidence(self, setting: Setting, direct: Evidence) -> Evidence:
        """In the busiest hour."""
        if not self.begun:
            silence = Distribution(direct.distribution.samples)
            return replace(direct, distribution=silence, band=None, passes=Excursions(), worst_pass_db=None)
        if setting.samples_life:
            return evidence_of(setting, self._life)
        whole, blocks = self._tally.grouped(1)[0], resampling_blocks(setting, self._tally)
        return weigh(setting, whole, blocks, self._tally.passes, whole.max_db, direct.coarse_step)


def _life_specs(findings: Findings) -> list[tuple[float, Document]]:
    """Each draw with its cost, and the strongest passes, some of which only a trial met."""
    tile_s, steps = findings.setting.life.tile_cpu_s, [event.step for event in findings.life.tally.events]
    return [
        *((spec["effort"] * tile_s, {"draw": spec}) for spec in findings.life.specs),
        (len(steps) * tile_s, {"steps": steps}),
    ]


def _masked(simulation: Simulation, mask: PfdMask) -> Calculation:
    """The simulation's own orbits and times, with every satellite counted: the mask holds the system's rules."""
    system = simulation.system.constellation, simulation.orbits, mask, OperatingParameters()
    calculation = Calculation(*system, simulation.victim, simulation.timing)
    calculation.station_keeping_deg, calculation.most_block_steps = (
        simulation.station_keeping_deg,
        simulation.most_block_steps,
    )
    return calculation
