"""Looks for false passes. tests/hunt.py has the systems and the brute force."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from benchmarks.measure import DAY_S, show
from tests.hunt import FAMILIES, OFFSETS_DB, hunt

_SYSTEMS, _CPU_S = 300, 1.0
_MOST_FALSE_SHARE = {"1 dB below": 0, "just below": 0.025}


def false_passes():
    """the verdicts on 300 awkward systems, with limits set from plain stepping through the life"""
    with ThreadPoolExecutor(2) as pool:
        hunts = list(pool.map(lambda seed: hunt(seed, _CPU_S), range(_SYSTEMS)))
    show("Time stepped for a system, median", f"{np.median([stepped_s for _, stepped_s in hunts]) / DAY_S:.0f} days")
    for offset in OFFSETS_DB:
        for is_peak, label in ((False, "10 % to 0.001 %"), (True, "the peak")):
            verdicts = Counter(t.verdict for trials, _ in hunts for t in trials if t[:2] == (offset, is_peak))
            counts = ", ".join(str(verdicts[verdict]) for verdict in ("pass", "inconclusive", "fail"))
            most = _MOST_FALSE_SHARE.get(offset)
            goal = () if most is None else (f"{most:.1%} pass", verdicts["pass"] <= most * verdicts.total())
            show(f"Limit {offset}, {label}: pass, inconclusive, fail", counts, *goal)
    for seed, (trials, _) in enumerate(hunts):
        for trial in trials:
            if trial.verdict == "pass" and OFFSETS_DB[trial.offset] < 0:
                show(f"Passed: seed {seed}, {FAMILIES[seed % len(FAMILIES)]}", f"{trial.offset}, peak {trial.is_peak}")
