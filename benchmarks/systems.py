"""Random scenarios of a given cost."""

import numpy as np

from benchmarks.measure import DAY_S
from core.engine.runs import cost
from tests.scenarios import SELECTIONS, changed, simulation, small


def varied(draw, method):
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


def lasting(scenario, cpu_s):
    """With the duration whose samples are priced at this."""
    model = simulation(scenario)
    samples = max(20, round(cpu_s / cost.cpu_s_per_sample(model)))
    return changed(scenario, {"run.duration_s": samples * model.timing.step_s})
