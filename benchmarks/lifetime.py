"""What sampling the life costs, against unbroken runs."""

import numpy as np

import arcguard
from benchmarks.measure import DAY_S, TRIES, in_new_process, mega, show, timed
from benchmarks.speed import samples_cpu_s_per_step
from core.engine.common.stretches import Stretch
from core.engine.runs import masks
from core.physics.constants import YEAR_S
from core.studies.mask_epfd.setting import MaskSetting
from core.studies.registry import parse_scenario
from tests.scenarios import SELECTIONS, acceptance, changed

_HELD = ("highest_elevation_hold", "longest_dwell", "random")
_LONG_S = 20
_CLEAR = [{"points": [[-100, 99]]}]
"""So that the precision ends the job, and not a point that happens to lie near its limit."""


def year_of_fast_s(changes=None):
    """A year of mega4408 at 0.05 s, from the samples of two days. A whole job would cost a little more."""
    return samples_cpu_s_per_step(mega(2 * DAY_S, changes)) * YEAR_S / 0.05


def _own_run_s(scenario, steps=20_000):
    setting = MaskSetting(parse_scenario(scenario))
    masks.run(setting.calculation, Stretch.whole(0, 1), lambda _: None)
    sampled = timed(masks.run, setting.calculation, Stretch.whole(0, steps), lambda _: None)
    return sampled.cpu_s / steps * setting.timing.samples


def _against(label, scenario, baseline_s, target):
    """The median over seeds, or the first alone if it is long. The baseline is taken afresh beside each."""
    tries = []
    for seed in range(TRIES):
        run = {"method": "lifetime", "seed": seed, "max_cpu_s": 3600}
        job = timed(arcguard.run, changed(scenario, {"run": run, "limits": _CLEAR}), workers=1)
        tries.append((baseline_s() / job.cpu_s, job.cpu_s, job.value["run"]["sampling"]["precision_db"]))
        if tries[0][1] > _LONG_S:
            break
    ratio, cpu_s, reached_db = sorted(tries)[len(tries) // 2]
    show(label, f"{cpu_s:.1f} s, ±{reached_db} dB, 1/{ratio:.0f}", f"1/{target}", ratio >= target)


def speed():
    """CPU time for ±0.25 dB at every level, against a year of `fast` and against S.1503's own run"""
    arcguard.run(mega(60, {"run": {"max_cpu_s": 0.1}}))  # compiles or loads the kernels
    for selection in SELECTIONS:
        rule = {"ngso.tracking.selection": selection}
        target = 10 if selection in _HELD else 50
        _against(f"mega4408, {selection}", mega(60, rule), lambda rule=rule: year_of_fast_s(rule), target)
    for name in ("mask4408", "mask29988"):
        scenario = acceptance(f"speed/{name}")["scenario"]
        _against(name, scenario, lambda scenario=scenario: _own_run_s(scenario), 500)


def memory():
    """peak memory of a job over the life, with 30 times the samples"""
    peaks_mb = [in_new_process(mega(60, {"run": {"precision_db": 0.02, "max_cpu_s": cap_s}}))[1] for cap_s in (2, 60)]
    show("Few samples, and many", "{:.0f} MB, {:.0f} MB".format(*peaks_mb), "1000 MB", np.max(peaks_mb) < 1000)
