"""Seeded systems whose first days say little about their life, for each simulation of the sharing studies."""

import math

import numpy as np
from scipy.optimize import brentq

from core.models.constellation import AnyConstellation
from tests.scenarios import acceptance, changed

LIFE_S = 315_576_000
_NIGHT_AND_DAY = [0.05] * 8 + [1] * 10 + [0.05] * 6
_DRIFTS_DEG = (0, 8, 40, 200)
"""How far a near-repeating track slides in a life."""


def _near_repeating(plane_at, laps, days, drift_deg, orbit_model="s1592"):
    """The height at which so many laps take so many turns of the Earth under the node, but for the drift."""

    def slide_rad_s(height_km):
        orbit = AnyConstellation(planes=[plane_at(height_km)], orbit_model=orbit_model).orbits()
        return orbit.node_rate_rad_s[0] + orbit.rate_rad_s[0] * days / laps - math.radians(drift_deg) / LIFE_S

    return brentq(slide_rad_s, 450, 25_000, xtol=1e-9)


def circles(draws, index):
    """In turn: three near-repeating tracks, a sun-synchronous one, two near-equal shells and an equatorial plane."""
    sort, inclination_deg = index % 6, draws.uniform(35, 88)
    laps, days = ((14, 1), (4, 1), (25, 2), (13, 1), (6, 1))[draws.integers(5)]
    laps, days, inclination_deg = (14, 1, 99.0) if sort == 3 else (laps, days, 0.0 if sort == 5 else inclination_deg)

    def plane_at(height_km):
        place = {"node_longitude_deg": 0, "arguments_of_latitude_deg": [0]}
        return {"altitude_km": height_km, "inclination_deg": inclination_deg, **place}

    height_km = _near_repeating(plane_at, laps, days, float(draws.choice(_DRIFTS_DEG)))
    shell = {"altitude_km": height_km, "inclination_deg": inclination_deg, "planes": 1, "satellites_per_plane": 2}
    shell["first_node_deg"] = draws.uniform(0, 360)
    if sort == 4:
        return {"shells": [shell, shell | {"altitude_km": height_km + 0.02, "first_node_deg": draws.uniform(0, 360)}]}
    return {"shells": [shell | {"planes": 1 if sort == 5 else 2, "phasing": 1}]}


def _place(draws, index):
    latitude_deg = draws.uniform(-15, 15) if index % 6 == 5 else draws.uniform(10, 50)
    return {"latitude_deg": latitude_deg, "longitude_deg": draws.uniform(-180, 180)}


def _route(draws, index):
    hop = {"length_km": 30, "azimuth_deg": draws.choice([-1, 1]) * draws.uniform(40, 140)}
    return {"start": _place(draws, index), "hops": [hop | {"elevation_deg": draws.uniform(0, 2)}]}


def mss(index):
    """Every other one has fades, which exceed x dB for 10^(−x/10) of the time."""
    draws = np.random.default_rng([1, index])
    changes = {
        "mss.constellation": circles(draws, index),
        "mss.antenna": {"pattern": "table", "points": [[0, 10], [70, 6], [180, -10]]},
        "mss.carriers.blocks.0": {"start_ghz": 2.171, "carriers": 10},
        "mss.traffic.hourly": _NIGHT_AND_DAY if index % 3 == 0 else [1] * 24,
        "routes": [_route(draws, index)],
        "fading": {"model": "measured", "points": [[10, 10]], "step_s": 10} if index // 6 % 2 else {"model": "none"},
        "performance": {},
    }
    height_km = changes["mss.constellation"]["shells"][0]["altitude_km"]
    changes["mss.carriers.eirp_dbw"] = 22 + 10 * math.log10(height_km * (height_km + 12_756) / 1e7)
    return changed(acceptance("false-passes/m1319-ten-days")["scenario"], changes)


def fixed_service(index):
    draws = np.random.default_rng([2, index])
    dish = {"pattern": "F.1245", "diameter_m": float(draws.choice([0.6, 1.2, 2.4]))}
    receiver = {"frequency_ghz": 15, "bandwidth_mhz": 40, "noise_figure_db": 4, "antenna": dish}
    part = {"constellation": circles(draws, index), "receiver": receiver, "routes": [_route(draws, index)]}
    return {"kind": "srs_sharing", "fixed_service": {"non_gso": part | {"max_i_n_db": 100, "max_fdp_percent": 1e6}}}


def users(index):
    draws = np.random.default_rng([3, index])
    station = _place(draws, index) | {"diameter_m": 2.1}
    part = {
        "constellation": circles(draws, index),
        "relay_longitudes_deg": [(station["longitude_deg"] + draws.uniform(-70, 70)) % 360],
        "power_density_dbw_khz": -30,
        "antenna": {"pattern": "table", "points": [[0, 30], [10, 0], [180, -5]]},
        "station": station,
        "research_longitude_deg": (station["longitude_deg"] + draws.uniform(-30, 30)) % 360,
        "duration_s": 432_000,
    }
    return {"kind": "srs_sharing", "relay_users": part}


def heo(index):
    """Orbits of 12, 8 and 24 hours, whose tracks slide, and whose perigee turns unless the inclination is critical."""
    draws, laps = np.random.default_rng([4, index]), (2, 3, 1)[index % 3]
    inclination_deg = 63.435 + draws.choice([0, 0, 0.5, -0.5])
    spread_km = {2: 38_000, 3: 24_500, 1: 23_000}[laps]

    def plane_at(perigee_km, node_deg=0.0, argument_deg=90.0):
        heights = {"perigee_altitude_km": perigee_km, "apogee_altitude_km": perigee_km + spread_km}
        place = {"node_longitude_deg": node_deg, "arguments_of_latitude_deg": [argument_deg]}
        return {**heights, "perigee_argument_deg": 270, "inclination_deg": inclination_deg, **place}

    lowest_km = _near_repeating(plane_at, laps, 1, float(draws.choice(_DRIFTS_DEG[1:])), "s1503")
    planes = [plane_at(lowest_km, draws.uniform(0, 360), draws.uniform(50, 130)) for _ in range(3)]
    station = {"latitude_deg": draws.uniform(10, 65), "longitude_deg": draws.uniform(-180, 180)}
    simulation = {
        "constellation": {"planes": planes, "orbit_model": "s1503"},
        "active_arc": {"min_latitude_deg": draws.uniform(15, 40)} if index % 2 else {"from_apogee_s": 33_000 / laps},
        "earth_station": station,
        "gso_longitude_deg": (station["longitude_deg"] + draws.uniform(-30, 30)) % 360,
    }
    downlink = {
        "frequency_ghz": 4,
        "pfd_db": -165,
        "min_separation_deg": 180,
        "satellites": 2,
        "noise_temperature_k": 80,
    }
    return {
        "kind": "heo_worst_case",
        "downlink": downlink,
        "simulation": simulation,
        "gso_inclination_deg": 3 * (index % 4 == 0),
    }
