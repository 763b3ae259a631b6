"""Checks, and fits, the prices of core/engine/runs/prices.py. The two use different scenarios."""

import random

import numpy as np
from scipy.optimize import nnls

import arcguard
from benchmarks.measure import DAY_S, FAILING, TRIES, mega, show, timed
from benchmarks.speed import samples_cpu_s_per_step
from benchmarks.systems import lasting, varied
from benchmarks.workers import warm_service
from core.engine.runs import cost, worst_pass
from core.studies.registry import STUDIES, parse_scenario
from tests.antenna_tables import rippled, with_table
from tests.scenarios import changed, simulation, small

_EXAMPLES = ("epfd", "skybridge-like", "oneweb-like", "starlink-like")


def _fit(name, work, measured_s):
    """Least squares on relative errors, with no negative price."""
    shares = np.array(work, float) / np.array(measured_s)[:, None]
    weights = np.ones(len(shares))
    for _ in range(6):  # weighted so that half and double count alike
        prices = nnls(shares / shares.max(axis=0) * weights[:, None], weights)[0] / shares.max(axis=0)
        weights = (shares @ prices) ** -0.5
    prices /= np.exp(np.mean(np.log(shares @ prices)))
    named = (f"{field}={price:.2g}" for field, price in zip(work[0]._fields, prices, strict=True))
    print(f"{name} = {type(work[0]).__name__}({', '.join(named)})")
    show("priced over measured: least, 5 %, 95 %, most", str(np.percentile(shares @ prices, [0, 5, 95, 100]).round(2)))


def _at_one_pace(measure, scenarios):
    """Each is measured between two runs of one small job, and brought to that job's mean time."""
    yardstick, ratios = mega(1500), []
    paces = [samples_cpu_s_per_step(yardstick)]
    for scenario in scenarios * TRIES:
        cpu_s = measure(scenario)
        paces.append(samples_cpu_s_per_step(yardstick))
        ratios.append(cpu_s / np.mean(paces[-2:]))
    return np.median(np.reshape(ratios, (TRIES, -1)), axis=0) * np.mean(paces)


def _built_pass_s(scenario):
    """Without the tables that a first search builds."""
    model = simulation(scenario)
    searches = [timed(worst_pass.search, model, 0, passes, False, lambda _: None) for passes in (3, 50)]
    return searches[1].cpu_s / 50


def calibrate():
    """new prices for core/engine/runs/prices.py; put the first row in place before trusting the second"""
    draw = random.Random(1)
    scenarios = [lasting(varied(draw, "fast"), 0.15) for _ in range(300)]
    models = [simulation(scenario) for scenario in scenarios]
    work = [cost.fast_work(model, model.timing.step_s) for model in models]
    _fit("FAST_PRICES_S", work, _at_one_pace(samples_cpu_s_per_step, scenarios))
    work = [cost.built_pass_work(model) for model in models[:100]]
    _fit("BUILT_PASS_WEIGHTS", work, _at_one_pace(_built_pass_s, scenarios[:100]))
    scenarios = [lasting(varied(draw, "fine_step"), 0.2) for _ in range(60)]
    work = [cost.reference_work(simulation(scenario)) for scenario in scenarios]
    _fit("REFERENCE_PRICES_S", work, _at_one_pace(samples_cpu_s_per_step, scenarios))


def estimates():
    """POST /v1/estimates over the time from submitting to the result, on two workers"""
    draw = random.Random(2)
    scenarios = [changed(arcguard.example(name), {"run": {"duration_s": DAY_S}}) for name in _EXAMPLES] + [mega(DAY_S)]
    scenarios += [varied(draw, method) for method in ["fast"] * 19 + ["fine_step", "dual_step"] * 3]
    groups = {
        "Unbroken runs that fail": [lasting(x | {"limits": FAILING}, 6) for x in scenarios],
        "The life": [x | {"run": {"max_cpu_s": 20}} for x in scenarios[:20]],
    }
    with warm_service(2) as service:
        for label, group in groups.items():
            ratios = [
                service.client.estimate(x)["expected_run_time_s"] / timed(service.client.run, x).wall_s for x in group
            ]
            within = sum(0.5 <= ratio <= 2 for ratio in ratios)
            show(f"{label}: least, median, most", ", ".join(f"{x:.2f}" for x in np.percentile(ratios, [0, 50, 100])))
            show("Within a factor of two", f"{within} of {len(ratios)}", "all", within == len(ratios))


def tables():
    """estimate over true CPU time, with long and rough antenna tables"""
    for side in ("satellite", "dish"):
        for count, ripple_db in ((181, 0), (20_000, 0), (1801, 5), (20_000, 2)):
            scenario = with_table(small({"run.duration_s": 10 * DAY_S}), side, rippled(count, ripple_db))
            estimate_s = STUDIES["epfd"].estimate(parse_scenario(scenario)).cpu_s
            true_s = timed(arcguard.run, scenario, workers=1).cpu_s
            label, ratio = f"{side}, {count} points, ripple of {ripple_db} dB: {true_s:.1f} s", estimate_s / true_s
            show(label, f"{ratio:.2f}", "0.5 to 2", 0.5 < ratio < 2)
