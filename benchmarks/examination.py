"""What S.1503's stepping, its search and a whole examination cost, against the first release and against `epfd`."""

import io
import json
import subprocess
import sys
import tarfile
import tempfile

import numpy as np

import arcguard
import arcguard.local
from benchmarks.measure import DAY_S, TRIES, mega, show, timed
from core.engine.fast.masks.search import PrunedSearch
from tests.examinations import setting
from tests.mask_scenarios import mask_xml
from tests.scenarios import acceptance, changed

RELEASED = "16440ba"
_STEPPING = """
import json, sys, time
import arcguard
for line in sys.stdin:
    cpu_s = time.process_time()
    result = arcguard.run(json.loads(line), workers=1)
    print(json.dumps([time.process_time() - cpu_s, [x["epfd_db"] for x in result["percentiles"]]]), flush=True)
"""


def full_size_mask():
    """By azimuth and elevation, in 91 tables of whole degrees, with a cliff of 40 dB round the beams that are lit."""
    tables = {}
    for a in range(-90, 91, 2):
        tables[a] = {}
        for b in range(-60, 61):
            c = np.arange(-60, 61)
            lit = (np.hypot(b, c) < 42) & (np.abs(c - 1.05 * a) > 22)
            level_db = np.where(lit, -130.2, np.round(-170 - np.maximum(np.hypot(b, c) - 35, 0) / 3) - 0.2)
            kept = (np.diff(level_db, prepend=0) != 0) | (np.diff(level_db, append=0) != 0)
            tables[a][b] = dict(zip(c[kept].tolist(), level_db[kept].tolist(), strict=True))
    return mask_xml(tables, "azimuth_elevation")


class Release:
    """A process that runs scenarios with the code in one folder."""

    def __init__(self, folder):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen([sys.executable, "-c", _STEPPING], cwd=folder, text=True, **pipes)

    def run(self, scenario):
        print(json.dumps(scenario), file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())

    def step_s(self, scenario, steps):
        """The cost of one more step: that of a run twice as long, less this one's. With the longer run's levels."""
        step_s = arcguard.local.LocalJob(scenario).estimate.step_s
        runs = ({"step_s": step_s, "duration_s": count * step_s} for count in (steps, 2 * steps))
        (one_s, _), (two_s, levels_db) = (
            self.run(changed(scenario, {"run": run, "limits": [{"points": [[-299, 100]]}]})) for run in runs
        )
        return (two_s - one_s) / steps, levels_db


def stepping():
    """CPU time of a step of S.1503's own run, against the first release; and twelve dishes over the life"""
    large, small = (acceptance(f"speed/{name}")["scenario"] for name in ("mask29988", "mask4408"))
    mask = arcguard.local.LocalJob(small | {"mask": {"xml": full_size_mask()}}).scenario.mask.document()
    cases = {
        "mask29988": (large, 10**5),
        "mask4408": (small, 5 * 10**5),
        "full-size mask": (small | {"mask": mask}, 5 * 10**5),
    }
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(["git", "archive", RELEASED]))) as archive:
            archive.extractall(folder, filter="data")
        old, new, before_s = Release(folder), Release("."), {}
        for label, (scenario, steps) in cases.items():
            tries = [[each.step_s(scenario, steps) for each in (old, new)] for _ in range(TRIES)]
            before_s[label], ratio = np.median([x[0] for x, _ in tries]), np.median([x[0] / y[0] for x, y in tries])
            apart_db = max(abs((x or 0) - (y or 0)) for x, y in zip(tries[0][0][1], tries[0][1][1], strict=True))
            show(
                f"{label}: {1e6 * before_s[label]:.1f} µs before, {apart_db:.1f} dB apart",
                f"{ratio:.1f} times",
                "4",
                ratio >= 4,
            )
        for each in (old, new):
            each.process.communicate()
    one_dish_s = before_s["mask29988"] * arcguard.local.LocalJob(large).estimate.samples
    job = timed(arcguard.run, as_filing(large) | {"run": {"method": "lifetime"}}, workers=1)
    ratio = one_dish_s / job.cpu_s
    show(
        f"mask29988: {len(job.value['runs'])} runs over the life, {job.cpu_s:.0f} s",
        f"1/{ratio:.0f} of one dish",
        "1/20",
        ratio >= 20,
    )


def as_filing(scenario):
    return {
        "kind": "examination",
        "masks": [scenario["mask"]],
        **{x: scenario[x] for x in ("ngso", "operating_parameters")},
    }


def searching():
    """the downlink search for twelve dishes, against 30 days of mega4408; and the example"""
    month_s = timed(arcguard.run, mega(30 * DAY_S, {"run.method": "fast"}), workers=1).cpu_s
    small = acceptance("speed/mask4408")["scenario"]
    for label, scenario in (("mask4408", small), ("full-size mask", small | {"mask": {"xml": full_size_mask()}})):
        links = setting(as_filing(scenario)).links
        system, dishes = links[0].system, [each.dish for each in links]
        searches = (PrunedSearch(shell, system.masks[0], system.rules, dishes) for shell in system.shells)
        most_s = max(timed(each.run, lambda _: None).cpu_s for each in searches)
        show(f"{label}: the dearest shell, {most_s:.1f} s", f"{most_s / month_s:.2f}", "1", most_s <= month_s)
    job = timed(arcguard.run, arcguard.example("examination"), workers=1)
    show("The example", f"{job.cpu_s:.0f} s", "120 s", job.cpu_s < 120)
