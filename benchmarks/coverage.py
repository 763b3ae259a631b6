"""How often the 95 % intervals of the `lifetime` method hold the level that a far larger sample gives."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

import arcguard
from benchmarks.measure import show
from tests.scenarios import acceptance, changed, for_life

_RUNS = 200


def _percentiles(scenario, **run):
    return arcguard.run(changed(scenario, {"run": run}), workers=1)["percentiles"]


def coverage():
    """the share of 200 jobs with other seeds whose interval holds the true level, with the stopping rule on"""
    for name, scenario in (
        ("mega4408", acceptance("lifetime/mega4408")["scenario"]),
        ("80 satellites", for_life()),
    ):
        truth = _percentiles(scenario, seed=_RUNS, precision_db=0.02, max_cpu_s=60)
        with ThreadPoolExecutor(2) as pool:
            runs = list(pool.map(lambda seed, scenario=scenario: _percentiles(scenario, seed=seed), range(_RUNS)))
        for column, true in enumerate(truth):
            if (true_db := true["epfd_db"]) is not None:
                low_db, high_db = np.array([run[column]["confidence_interval_db"] for run in runs], float).T
                held, under = np.mean((low_db <= true_db) & (true_db <= high_db)), np.mean(high_db < true_db)
                figure = f"{held:.1%}, {np.median(high_db - low_db):.2f} dB wide"
                label = f"{name}, exceeded {true['percent_exceeded']} %; too low {under:.1%}"
                show(label, figure, "93 to 99 %", 0.93 <= held <= 0.99)
