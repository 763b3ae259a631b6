"""How often the 95 % intervals of short runs hold the level that all those runs together give."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from benchmarks.measure import DAY_S, mega, show
from core.engine.common.stretches import Stretch
from core.engine.runs import parts, worst_pass
from core.statistics.distributions import Distribution, exact
from core.studies.common.annex1.summary import evidence_of
from tests.scenarios import setting, small

_RUNS = 200
_PERCENTAGES = (10, 1, 0.1, 0.01, 0.001)
_LATEST_START_S = 3e8


def _intervals(scenario):
    """Each run starts at a random time in ten years."""
    site = setting(scenario)
    model = site.simulation
    samples, step_s = model.timing.samples, model.timing.step_s
    groups = range(worst_pass.group_count(model))
    searches = [worst_pass.search(model, group, 300, True, lambda _: None) for group in groups]

    def run(first):
        tally = parts.run(model, Stretch.whole(first, first + samples), lambda _: None)
        tally.blocks = {middle - first: block for middle, block in tally.blocks.items()}
        evidence = evidence_of(site, tally, searches)
        return evidence.distribution, [evidence.interval_db(exact(percent)) for percent in _PERCENTAGES]

    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(run, np.random.default_rng(0).integers(_LATEST_START_S / step_s, size=_RUNS).tolist()))


def coverage():
    """the share of 200 runs from different starts whose interval holds the level of all together"""
    far = {"run.step_s": "auto", "run.duration_s": 4 * DAY_S, "ngso.tracking.selection": "longest_dwell"}
    for name, scenario in (
        ("mega4408, 1 day", mega(DAY_S)),
        ("80 satellites, 4 days", small(far)),
        ("80 satellites, no avoidance, 4 days", small(far | {"ngso.tracking.arc_avoidance.angle_deg": 0})),
    ):
        runs, pooled = _intervals(scenario), Distribution()
        for distribution, _ in runs:
            pooled.merge(distribution)
        for column, percent in enumerate(_PERCENTAGES):
            true_db = pooled.level_exceeded_db(exact(percent))
            low_db, high_db = np.nan_to_num(np.array([each[column] for _, each in runs], float), nan=-999).T
            held, under = np.mean((low_db <= true_db) & (true_db <= high_db)), np.mean(high_db < true_db)
            figure = f"{100 * held:.1f} %, {np.median(high_db - low_db):.2f} dB wide"
            show(f"{name}, exceeded {percent} %", figure, f"too low {100 * under:.1f} %")
