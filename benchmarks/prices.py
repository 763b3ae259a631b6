"""Checks, and fits, the prices of core/epfd/cost.py. The two use different scenarios."""

import random

import numpy as np
from scipy.optimize import nnls

import arcguard
from benchmarks.measure import DAY_S, mega, show, timed
from benchmarks.speed import samples_cpu_s_per_step
from benchmarks.workers import warm_service
from core.epfd import cost, worst_pass
from tests.scenarios import SELECTIONS, changed, simulation, small

_EXAMPLES = ("epfd", "skybridge-like", "oneweb-like", "starlink-like")


def _varied(draw, method):
    """A plausible system, with each option drawn afresh."""
    altitude_km = draw.choice([350, 550, 550, 1200, 1500, 8000])
    planes = draw.choice([4, 6] if altitude_km > 2000 else [12, 20, 36, 72])
    shell = {"altitude_km": altitude_km, "inclination_deg": draw.choice([53, 70, 88]), "planes": planes, "phasing": 1}
    shell["satellites_per_plane"] = draw.choice([6, 12] if altitude_km > 1400 else [20, 40, 80])
    width_deg, dish = (
        draw.choice([1, 3.5, 12]),
        draw.choice([("S.1428", size) for size in (1.2, 3, 10)] * 2 + [("BO.1443", 0.6)]),
    )
    return small(
        {
            "ngso.constellation.shells": [shell],
            "ngso.antenna": {
                "pattern": draw.choice(["S.1528-1.2", "S.1528-1.2", "S.1528-1.3", "S.1528-1.4"]),
                "peak_gain_dbi": round(44 - 20 * np.log10(width_deg), 1),
                "beamwidth_deg": width_deg,
            },
            "ngso.earth_stations": {
                "layout": "hexagonal",
                "cell_radius_km": draw.choice([25, 80, 250]),
                "rings": draw.choice([0, 1, 3, 5, 10] if method == "fast" else [0, 1, 3, 5]),
                "reuse": 1,
            },
            "ngso.tracking": {
                "min_elevation_deg": draw.choice([10, 25, 35]),
                "selection": draw.choice(SELECTIONS),
                "diversity": draw.choice([1, 1, 2, 4]),
                "max_beams_per_satellite": draw.choice([None, None, 2, 8]),
                "arc_avoidance": {"angle_deg": draw.choice([0, 5, 10, 18])},
            },
            "gso.earth_station.antenna": dict(zip(("pattern", "diameter_m"), dish, strict=True)),
            "run": {"method": method, "step_s": draw.choice(["auto", "auto", "auto", 1]), "duration_s": DAY_S},
        }
    )


def _lasting(scenario, cpu_s):
    """With the duration whose samples are priced at this."""
    model = simulation(scenario)
    samples = max(20, round(cpu_s / cost.cpu_s_per_sample(model)))
    return changed(scenario, {"run.duration_s": samples * model.timing.step_s})


def _fit(name, work, measured_s):
    """Least squares on relative errors, with no negative price."""
    shares = np.array(work, float) / np.array(measured_s)[:, None]
    prices, _ = nnls(shares / shares.max(axis=0), np.ones(len(shares)))
    prices /= shares.max(axis=0)
    prices /= np.exp(np.mean(np.log(shares @ prices)))
    print(f"{name} = ({', '.join(f'{price:.2g}' for price in prices)})")
    show("priced over measured: least, 5 %, 95 %, most", str(np.percentile(shares @ prices, [0, 5, 95, 100]).round(2)))


def calibrate():
    """new prices for core/epfd/cost.py"""
    draw = random.Random(1)
    scenarios = [_lasting(_varied(draw, "fast"), 0.15) for _ in range(200)]
    models = [simulation(scenario) for scenario in scenarios]
    work = [cost.fast_work(model, model.timing.step_s) for model in models]
    _fit("FAST_PRICES_S", work, [samples_cpu_s_per_step(scenario) for scenario in scenarios])
    built_s = [timed(worst_pass.search, model, 0, 100, False, lambda _: None).cpu_s / 100 for model in models[:80]]
    _fit("BUILT_PASS_WEIGHTS", [cost.built_pass_work(model) for model in models[:80]], built_s)
    scenarios = [_lasting(_varied(draw, "fine_step"), 0.2) for _ in range(60)]
    work = [cost.reference_work(simulation(scenario)) for scenario in scenarios]
    _fit("REFERENCE_PRICES_S", work, [samples_cpu_s_per_step(scenario) for scenario in scenarios])


def estimates():
    """POST /v1/estimates over the time from submitting to the result, on two workers"""
    draw, ratios = random.Random(2), []
    scenarios = [changed(arcguard.example(name), {"run": {"duration_s": DAY_S}}) for name in _EXAMPLES] + [mega(DAY_S)]
    scenarios += [_varied(draw, method) for method in ["fast"] * 19 + ["fine_step", "dual_step"] * 3]
    with warm_service(2) as service:
        for scenario in (_lasting(scenario, 6) for scenario in scenarios):
            expected_s = service.client.estimate(scenario)["expected_run_time_s"]
            ratios.append(expected_s / timed(service.client.run, scenario).wall_s)
    within = sum(0.5 <= ratio <= 2 for ratio in ratios)
    show("Least, median, most", ", ".join(f"{ratio:.2f}" for ratio in np.percentile(ratios, [0, 50, 100])))
    show("Within a factor of two", f"{within} of {len(ratios)}", "all", within == len(ratios))
