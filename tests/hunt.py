"""The hunt for false passes: awkward systems, with limits set by plain stepping through their life."""

import random
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

import arcguard
from core.engine.fast.beams.engine import Fast
from core.engine.runs.cost import fast_cpu_s_per_sample
from core.models.constellation import Constellation
from core.physics.constants import EARTH_RATE_RAD_S
from core.statistics.distributions import Distribution, exact
from tests.scenarios import SELECTIONS, changed, for_life, setting

FAMILIES = ("near-repeating", "near-equal shells", "equatorial", "sun-synchronous", "held links", "narrow beams")
OFFSETS_DB = {"1 dB below": -1.0, "just below": -0.02, "3 dB above": 3.0}
_PERCENTAGES = (10, 1, 0.1, 0.01, 0.001)
_STRETCHES, _FEWEST_STRETCHES_BEHIND_A_LEVEL = 64, 12


class Trial(NamedTuple):
    offset: str
    is_peak: bool
    verdict: str


def _repeating_km(inclination_deg, laps):
    """The altitude at which the track repeats after so many laps in a day."""

    def drift(altitude_km):
        shell = {"altitude_km": altitude_km, "inclination_deg": inclination_deg, "planes": 1, "satellites_per_plane": 1}
        orbit = Constellation(shells=[shell]).orbits()
        return orbit.rate_rad_s[0] - laps * (EARTH_RATE_RAD_S - orbit.precession_rad_s[0])

    return brentq(drift, 150, 5000)


def awkward(seed):
    draw, family = random.Random(seed), FAMILIES[seed % len(FAMILIES)]
    latitude_deg, width_deg, diameter_m = draw.uniform(-50, 50), draw.choice([2, 5, 12]), draw.choice([0.6, 1.2, 3])
    shell = {
        "altitude_km": draw.choice([550, 1200, 2000]),
        "inclination_deg": draw.choice([53, 70, 88]),
        "planes": draw.randint(4, 24),
        "satellites_per_plane": draw.randint(6, 30),
        "phasing": 1,
        "first_node_deg": draw.uniform(-180, 180),
    }
    shells, selection, more = [shell], draw.choice([*SELECTIONS, "highest_elevation"]), {}
    if family == "near-repeating":
        laps, planes = draw.choice([12, 13, 14]), draw.randint(20, 120)
        shell |= {"planes": planes, "satellites_per_plane": 1, "phasing": -laps}
        shell["altitude_km"] = _repeating_km(shell["inclination_deg"], laps) + draw.choice([0, 0.02, 0.2, 1])
    elif family == "near-equal shells":
        shells.append(shell | {"altitude_km": shell["altitude_km"] + draw.choice([0.05, 0.5, 5])})
    elif family == "equatorial":
        shell |= {"altitude_km": draw.choice([2000, 8062]), "inclination_deg": draw.choice([0, 0.1]), "planes": 1}
        shell["phasing"], latitude_deg = 0, draw.uniform(-6, 6)
        more["gso.satellite_inclination_deg"] = draw.choice([0, 1, 2.4, 5])
    elif family == "sun-synchronous":
        shell |= {"altitude_km": 1200, "inclination_deg": 100.42, "planes": draw.randint(1, 3), "phasing": 0}
        more["ngso.traffic.hourly"] = [draw.choice([0.05, 0.05, 1]) for _ in range(23)] + [1]
    elif family == "held links":
        selection = draw.choice(["highest_elevation_hold", "longest_dwell", "random"])
        shell["satellites_per_plane"] *= 2
    else:
        width_deg, diameter_m = draw.choice([0.3, 0.8]), draw.choice([3, 10])
    spread_deg = draw.choice([0, 0.5, 3])
    stations = [
        {"latitude_deg": latitude_deg + draw.gauss(0, spread_deg), "longitude_deg": 10 + draw.gauss(0, spread_deg)}
        for _ in range(draw.choice([1, 1, 3, 7]) if spread_deg else 1)
    ]
    tracking = {
        "min_elevation_deg": draw.choice([5, 10, 25]),
        "selection": selection,
        "diversity": draw.choice([1, 1, 2]),
        "max_beams_per_satellite": draw.choice([None, None, 2]),
        "arc_avoidance": {"angle_deg": draw.choice([0, 0, 3, 10])},
    }
    antenna = {
        "pattern": "S.1528-1.2",
        "peak_gain_dbi": round(44 - 20 * np.log10(width_deg)),
        "beamwidth_deg": width_deg,
    }
    return for_life(
        {
            "name": family,
            "ngso.constellation.shells": shells,
            "ngso.antenna": antenna,
            "ngso.earth_stations": {"layout": "list", "stations": stations},
            "ngso.tracking": tracking,
            "gso.satellite_longitude_deg": 10 + draw.uniform(-30, 30),
            "gso.earth_station.latitude_deg": latitude_deg,
            "gso.earth_station.antenna.diameter_m": diameter_m,
            "run.seed": seed,
            **more,
        }
    )


def brute_force(scenario, cpu_s):
    """Every step of long stretches spread over the life, each after twenty passes to settle its links."""
    simulation, jitter = setting(scenario).life.viewing, np.random.default_rng(0).random(_STRETCHES)
    timing = simulation.timing
    settling = round(20 * simulation.longest_pass_s / timing.step_s) * simulation.tracking.holds_links
    steps = round(cpu_s / fast_cpu_s_per_sample(simulation, timing.step_s) / _STRETCHES)
    steps, stretches = min(steps, timing.samples // (2 * _STRETCHES)), []
    for first in ((np.arange(_STRETCHES) + jitter) / _STRETCHES * (timing.samples - steps - settling)).astype(int):
        engine = Fast(simulation)
        engine.warm_up(first, first + settling) if settling else None
        stretches.append(Distribution())
        for batch in engine.run(first + settling, first + settling + steps):
            stretches[-1].add(batch.epfd)
    return stretches, _STRETCHES * steps * timing.step_s


def reached(stretches):
    """By percentage: the level found, and the least that it can be, at three standard errors of the time above it."""
    whole = Distribution()
    for stretch in stretches:
        whole.merge(stretch)
    levels_db = {} if whole.max_db is None else {0: (whole.max_db, whole.max_db)}
    for percent in _PERCENTAGES:
        if (level_db := whole.level_exceeded_db(exact(percent))) is None:
            continue
        bins = round(100 * level_db) - np.arange(300)
        shares = np.array([100 * each.count_above(bins - 1) / each.samples for each in stretches])
        sure = shares.mean(axis=0) - 3 * shares.std(axis=0, ddof=1) / len(stretches) ** 0.5 > percent
        if np.count_nonzero(shares[:, 0]) >= _FEWEST_STRETCHES_BEHIND_A_LEVEL and sure.any():
            levels_db[percent] = level_db, bins[sure.argmax()] / 100
    return levels_db


def hunt(seed, cpu_s):
    """One job judges every limit. One above the brute force counts only if no real sample comes within 2 dB of it."""
    scenario = awkward(seed)
    stretches, stepped_s = brute_force(scenario, cpu_s)
    limits = [
        {
            "name": f"{name}/{percent}",
            "points": [[(found_db if offset_db > 0 else least_db) + offset_db, 100 - percent]],
        }
        for percent, (found_db, least_db) in reached(stretches).items()
        for name, offset_db in OFFSETS_DB.items()
    ]
    if not limits:
        return [], stepped_s
    result = arcguard.run(changed(scenario, {"limits": limits, "run.max_cpu_s": cpu_s}), workers=1)
    trials = []
    for limit, judged in zip(limits, result["limits"], strict=True):
        offset, percent = limit["name"].split("/")
        if OFFSETS_DB[offset] < 0 or judged["worst_margin_db"] is None or judged["worst_margin_db"] > 2:
            trials.append(Trial(offset, percent == "0", judged["verdict"]))
    return trials, stepped_s
