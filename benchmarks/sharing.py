"""False passes and intervals of the three sharing studies, against brute force over ten years."""

import time
from collections import Counter, defaultdict

import numpy as np

from benchmarks.measure import DAY_S, show
from tests import sharing_hunt as hunt

_SYSTEMS = {hunt.mss: 12, hunt.heo: 12, hunt.fixed_service: 6, hunt.users: 6}
_STEPS = 5_000_000
_SHORT_RUNS_S = {"run": (DAY_S, 10 * DAY_S) * 4, "fixed_service.non_gso": (DAY_S,) * 2, "relay_users": (DAY_S,) * 4}
_TOLERANCE_DB = 0.5


def _verdicts(trials):
    counts = Counter(trial.verdict for trial in trials)
    return " / ".join(str(counts[verdict]) for verdict in ("pass", "inconclusive", "fail"))


def _share(flags):
    return f"{sum(flags)} of {len(flags)}, {100 * np.mean(flags):.1f} %" if flags else "none"


def false_passes():
    """36 awkward systems, with each limit 0.2 dB under and 3 dB over brute force; pass / inconclusive / fail"""
    for quarries, count in _SYSTEMS.items():
        found, started_s = defaultdict(lambda: defaultdict(list)), time.process_time()
        for quarry in (quarry for index in range(count) for quarry in quarries(index, _STEPS)):
            _try(quarry, found[quarry.name])
        for name, trials in found.items():
            _report(name, trials)
        show("  CPU time", f"{time.process_time() - started_s:.0f} s")


def _try(quarry, trials):
    trials["first days"].append(quarry.trial(-hunt.BREACH_DB, life_s=2 * DAY_S))
    trials["breached"].append(quarry.trial(-hunt.BREACH_DB, seed=len(trials["clear"])))
    trials["clear"].append(quarry.trial(hunt.CLEAR_DB, seed=100 + len(trials["clear"])))
    for duration_s in _SHORT_RUNS_S.get(quarry.timing, ()) if "highest" not in quarry.name else ():
        trials["short"].append(quarry.trial(-hunt.BREACH_DB, seed=200 + len(trials["short"]), duration_s=duration_s))


def _report(name, trials):
    breached, usual = trials["breached"] + trials["short"], trials["breached"] + trials["clear"]
    show(f"{name}: breached", _verdicts(breached), "no pass", all(trial.verdict != "pass" for trial in breached))
    show("  the same, if the life were its first two days", _verdicts(trials["first days"]))
    show("  clear", _verdicts(trials["clear"]))
    what = "ceiling" if "highest" in name else "95 % interval"
    show(f"  the {what} holds, default length", _share([trial.covered for trial in usual]))
    if trials["short"]:
        show(f"  the {what} holds, short runs", _share([trial.covered for trial in trials["short"]]))
    errors_db = [trial.error_db for trial in usual]
    show("  found less brute force, default length", f"{min(errors_db):+.2f} to {max(errors_db):+.2f} dB")
    if judged := [trial for trial in usual + trials["short"] if trial.settled is not None]:
        show("  settled, default length", _share([trial.settled for trial in usual]))
        right = [abs(trial.error_db) <= _TOLERANCE_DB for trial in judged if trial.settled]
        show(f"  settled, and truly within {_TOLERANCE_DB} dB", _share(right), "95 %", np.mean(right) >= 0.95)


def repeats():
    """the 95 % interval of the FDP of M.1319, on four awkward systems with 25 seeds each and the stopping rule on"""
    covered = []
    for index in (2, 4, 8, 9):
        quarry = hunt.mss(index, _STEPS)[0]
        trials = [quarry.trial(hunt.CLEAR_DB, seed=1000 * index + seed) for seed in range(25)]
        covered += [trial.covered for trial in trials]
        show(f"system {index}: mean error", f"{np.mean([trial.error_db for trial in trials]):+.3f} dB")
    show("the interval holds", _share(covered), "93 to 99 %", 0.93 <= np.mean(covered) <= 0.99)
