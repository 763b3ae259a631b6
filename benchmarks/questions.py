"""What `sweep`, `solve` and `worst_site` cost on mega4408, and how near the search comes to a dense grid."""

import random
from statistics import median

import numpy as np

import arcguard
from benchmarks.lifetime import year_of_fast_s
from benchmarks.measure import TRIES, mega, show, timed
from tests.questions import dense_grid_db, random_system
from tests.scenarios import changed

_SYSTEMS, _MOST_KINDER_DB = 20, 0.3
_ANGLE, _POWER = "ngso.tracking.arc_avoidance.angle_deg", "ngso.power.received_dbw_hz"


def _job(scenario):
    return timed(arcguard.run, scenario, workers=1)


def _single_s(base):
    return median(_job(changed(base, {"run.seed": seed})).cpu_s for seed in range(TRIES))


def costs():
    """CPU time of each question, in single `lifetime` runs and in years of `fast`"""
    base = mega(60, {"run": {}, "limits": "auto"})
    _job(changed(base, {"run.max_cpu_s": 0.1}))  # compiles or loads the kernels
    single_s = _single_s(base)
    show("One lifetime run", f"{single_s:.1f} s")
    vary = [
        {"field": "gso.satellite_longitude_deg", "values": list(range(-136, -63, 8))},
        {"field": "gso.earth_station.antenna.diameter_m", "values": [0.6, 1.2, 3, 10]},
    ]
    solve = {"kind": "solve", "base": base, "tolerance": 0.1}
    for label, scenario, most in (
        ("4 dishes by 10 GSO longitudes", {"kind": "sweep", "base": base, "vary": vary}, 15),
        ("The avoidance angle, to 0.1°", solve | {"field": _ANGLE, "low": 0, "high": 60, "margin_db": 10}, 8),
        ("The power, to 0.5 dB", solve | {"field": _POWER, "low": -250, "high": -220, "tolerance": 0.5}, 1.2),
        ("The power, to 0.1 dB", solve | {"field": _POWER, "low": -250, "high": -220}, None),
    ):
        job = _job(scenario)
        goal = (f"{most} runs", job.cpu_s <= most * single_s) if most else ()
        show(f"{label}: {job.value.get('value') or job.value['verdict']}", f"{job.cpu_s / single_s:.1f} runs", *goal)
    cells = {"layout": "hexagonal", "cell_radius_km": 86.6, "rings": 5}
    year_s = year_of_fast_s()
    for label, changes in (("its own stations", {}), ("91 cells round each site", {"ngso.earth_stations": cells})):
        job = _job({"kind": "worst_site", "base": changed(base, changes)})
        figure = f"{job.value['search']['places']} places, {job.cpu_s:.0f} s, {job.cpu_s / year_s:.2f} years"
        show(f"The whole Earth, {label}: {job.value['worst_margin_db']:+.2f} dB", figure, "1 year", job.cpu_s < year_s)


def against_a_grid():
    """how much kinder `worst_site` is than the worst of a dense grid, on 20 random systems"""
    kinder_db = []
    for seed in range(_SYSTEMS):
        scenario = random_system(random.Random(seed))
        result, (grid_db, places) = arcguard.run(scenario, workers=1), dense_grid_db(scenario, 2.5, 13)
        kinder_db.append(result["worst_margin_db"] - grid_db)
        label = f"Seed {seed}: {result['search']['places']} places against {places}"
        show(label, f"{result['worst_margin_db']:+.2f} against {grid_db:+.2f} dB")
    figure = f"{np.median(kinder_db):+.2f}, {max(kinder_db):+.2f} dB"
    show("Kinder by: median, and most", figure, f"{_MOST_KINDER_DB} dB", max(kinder_db) <= _MOST_KINDER_DB)
