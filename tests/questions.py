"""Scenarios of the kinds that put a question, and the plain grid that `worst_site` is held to."""

import math

import numpy as np

import arcguard
from core.studies import examples
from core.studies.common.margins import Aim
from core.studies.common.questions.trials import answers_of
from core.studies.registry import STUDIES, parse_scenario
from tests.scenarios import changed

ANGLE, POWER = "ngso.tracking.arc_avoidance.angle_deg", "ngso.power.pfd_db"
DISH, SATELLITE = "gso.earth_station.antenna.diameter_m", "gso.satellite_longitude_deg"
_SHORTLIST = 8


def base(changes=None):
    """288 satellites, 19 cells and a 3 m dish in Madrid, with one limit point, which is quick to sample."""
    quick = {"limits": [{"points": [[-182, 99.8]]}], "run.max_cpu_s": 3}
    return changed(changed(examples.scenario("sweep")["base"], quick), changes)


def sweep(vary, changes=None):
    return {"kind": "sweep", "base": base(changes), "vary": [{"field": f, "values": v} for f, v in vary.items()]}


def solve(field, low, high, tolerance, changes=None, **more):
    return {
        "kind": "solve",
        "base": base(changes),
        "field": field,
        "low": low,
        "high": high,
        "tolerance": tolerance,
        **more,
    }


def worst_site(south_deg, north_deg, changes=None, **more):
    area = {"min_latitude_deg": south_deg, "max_latitude_deg": north_deg}
    return {"kind": "worst_site", "base": base(changes), "area": area, **more}


def random_system(draw):
    """A search of 30° of latitude, for a system whose cells follow the victim."""
    width_deg, south_deg = draw.choice([3, 6, 12]), draw.uniform(-70, 40)
    shells = [
        {
            "altitude_km": draw.uniform(500, 2000),
            "inclination_deg": draw.choice([35, 45, 53, 70, 88, 98]),
            "planes": draw.randint(8, 18),
            "satellites_per_plane": draw.randint(8, 20),
            "phasing": 1,
        }
        for _ in range(draw.choice([1, 1, 2]))
    ]
    changes = {
        "ngso.constellation.shells": shells,
        "ngso.antenna": {
            "pattern": "S.1528-1.2",
            "peak_gain_dbi": round(44 - 20 * math.log10(width_deg)),
            "beamwidth_deg": width_deg,
        },
        "ngso.earth_stations": {"layout": "hexagonal", "cell_radius_km": draw.uniform(80, 400), "rings": 1},
        "ngso.tracking": {
            "min_elevation_deg": draw.choice([10, 25, 35]),
            "selection": draw.choice(["highest_elevation", "highest_elevation", "largest_arc_separation"]),
            "arc_avoidance": {"angle_deg": draw.choice([3, 6, 10, 15])},
        },
        "gso.earth_station.antenna.diameter_m": draw.choice([0.6, 1.2, 3, 10]),
        "limits": "auto",
    }
    return worst_site(south_deg, south_deg + 30, changes)


def _at(scenario, latitude_deg, offset_deg):
    station = {"gso.earth_station.latitude_deg": latitude_deg, "gso.earth_station.itu_region": None}
    longitude_deg = scenario["base"]["gso"]["earth_station"]["longitude_deg"]
    return changed(scenario["base"], {**station, "gso.satellite_longitude_deg": longitude_deg + offset_deg})


def dense_grid_db(scenario, step_deg, offsets):
    """The margin of a whole job at the grid's worst place, and how many places it has.

    Every place gets a rough look, and the worst few a close one. The satellite is at least 10° up.
    """
    area, cases = scenario["area"], []
    for latitude_deg in np.arange(area["min_latitude_deg"], area["max_latitude_deg"] + 1e-9, step_deg).tolist():
        reach_deg = math.degrees(math.acos(math.cos(math.radians(71.43)) / math.cos(math.radians(latitude_deg))))
        cases += [_at(scenario, latitude_deg, x) for x in np.linspace(-reach_deg, reach_deg, offsets).tolist()]
    places = len(cases)
    for aim, kept in ((Aim(), _SHORTLIST), (Aim(0.2), 1)):
        answers = [answers_of(STUDIES["epfd"], [parse_scenario(x)], aim, lambda _: None)[0] for x in cases]
        order = np.argsort([math.inf if x.worst_margin_db is None else x.worst_margin_db for x in answers])
        cases = [cases[at] for at in order[:kept]]
    return arcguard.run(changed(cases[0], {"run.seed": 9}), workers=1)["worst_margin_db"], places
