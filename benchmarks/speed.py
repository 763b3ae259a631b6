"""The fast method against the `sgp4` package, which only propagates, and against our NumPy methods."""

from functools import cache

import numpy as np
from sgp4.api import WGS72, Satrec, SatrecArray

import arcguard
from benchmarks.measure import DAY_S, TRIES, job_cpu_s_per_step, mega, show, timed
from core.engine.common.stretches import Stretch
from core.engine.runs import parts
from core.physics.constants import YEAR_S
from tests.scenarios import SELECTIONS, simulation

_EPOCH_DAYS, _EPOCH_JD = 27_000.0, 27_000.0 + 2_433_281.5
_TARGET, _CORNER_ALLOWANCE = 5000, 3


@cache
def _sgp4_array():
    orbits, records = simulation(mega(60)).orbits, []
    columns = orbits.inclination_rad, orbits.argument_rad, 60 * orbits.rate_rad_s, orbits.node_rad
    for number, (inclination, anomaly, rate, node) in enumerate(zip(*columns, strict=True)):
        records.append(Satrec())
        records[-1].sgp4init(WGS72, "i", number, _EPOCH_DAYS, 0, 0, 0, 1e-6, 0, inclination, anomaly, rate, node)
    return SatrecArray(records)


def sgp4_cpu_s_per_step():
    """The mean of 400 steps. It is taken afresh beside each figure, since a shared machine's pace drifts."""
    array, fractions = _sgp4_array(), np.arange(100) * 0.05 / DAY_S
    batches = [timed(array.sgp4, np.full(100, _EPOCH_JD), fractions) for _ in range(5)][1:]
    assert not batches[0].value[0].any()
    return sum(batch.cpu_s for batch in batches) / 400


def samples_cpu_s_per_step(scenario):
    """The samples alone, without what a job does once."""
    model = simulation(scenario)
    parts.run(model, Stretch.whole(0, 1), lambda _: None)
    stretch = Stretch.whole(0, model.timing.samples)
    return timed(parts.run, model, stretch, lambda _: None).cpu_s / model.timing.samples


def _against_sgp4(label, cpu_s, target=None, baseline_s=None):
    ratio = (baseline_s or sgp4_cpu_s_per_step()) / cpu_s
    goal = (f"1/{target:.0f}", ratio >= target) if target else ()
    show(label, f"{1e9 * cpu_s:.0f} ns, 1/{ratio:.0f}", *goal)


def _job_against_sgp4(label, scenario, target):
    pairs = [(job_cpu_s_per_step(scenario), sgp4_cpu_s_per_step()) for _ in range(TRIES)]
    cpu_s, baseline_s = sorted(pairs, key=lambda pair: pair[0] / pair[1])[TRIES // 2]
    _against_sgp4(label, cpu_s, target, baseline_s)
    return cpu_s


def against_baselines():
    """CPU time a step on mega4408; sgp4 does propagation only"""
    show("sgp4 SatrecArray", f"{1e3 * sgp4_cpu_s_per_step():.2f} ms")
    _job_against_sgp4("fast, whole job of 1 day", mega(DAY_S), 1000)
    month_s = _job_against_sgp4("fast, whole job of 30 days", mega(30 * DAY_S), _TARGET)
    _against_sgp4("fast, samples alone", samples_cpu_s_per_step(mega(5 * DAY_S)))
    for method, duration_s in (("fine_step", 300), ("dual_step", 900)):
        cpu_s = samples_cpu_s_per_step(mega(duration_s, {"run.method": method}))
        show(f"{method}, samples alone, against the 30-day job", f"{1e6 * cpu_s:.0f} µs, {cpu_s / month_s:.0f} times")


def corners():
    """each selection rule on mega4408, whole jobs of 10 days, against sgp4"""
    for selection in SELECTIONS:
        for cap, diversity in ((None, 1), (4, 1), (None, 2), (4, 2)):
            tracking = {"selection": selection, "max_beams_per_satellite": cap, "diversity": diversity}
            scenario = mega(10 * DAY_S, {f"ngso.tracking.{name}": value for name, value in tracking.items()})
            label = f"{selection}, {f'cap {cap}' if cap else 'no cap'}, diversity {diversity}"
            _job_against_sgp4(label, scenario, _TARGET / _CORNER_ALLOWANCE)


def year():
    """a full year of mega4408 on two workers"""
    job = timed(arcguard.run, mega(YEAR_S), workers=2)
    show(f"{job.value['run']['samples']:.3g} samples", f"{job.wall_s:.0f} s, {job.cpu_s:.0f} CPU s")
    _against_sgp4("a step", job.cpu_s / job.value["run"]["samples"])
