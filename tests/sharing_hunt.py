"""Sets each limit of an awkward system just below what brute force reaches over its life, and then clearly above."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

import arcguard
from tests import awkward_sharing as awkward
from tests import sharing_reference as reference
from tests.scenarios import changed

BREACH_DB, CLEAR_DB = 0.2, 3.0


@dataclass(frozen=True)
class Trial:
    verdict: str
    covered: bool
    """Whether the interval, or the range from the highest level to its ceiling, holds the brute-force value."""
    error_db: float
    """The value found, less that one. A positive error is on the safe side."""
    settled: bool | None = None


@dataclass(frozen=True)
class Quarry:
    """One limit of one system."""

    name: str
    scenario: dict
    timing: str
    """The path of the object that holds the life, the seed and the duration."""
    limit: Callable[[float], dict]
    """The changes that leave this margin in dB."""
    read: Callable[[dict], Trial]

    def trial(self, margin_db, **timing):
        changes = self.limit(margin_db) | {f"{self.timing}.{name}": value for name, value in timing.items()}
        return self.read(arcguard.run(changed(self.scenario, changes), workers=1))


def _db(ratio):
    return 10 * math.log10(max(ratio, 1e-30))


def _holds(interval, value):
    low, high = interval
    return bool((low is None or low <= value) and (high is None or value <= high))


def _share(verdict, found, interval, true, settled=None):
    return Trial(verdict, _holds(interval, true), _db(found) - _db(true), settled)


def _peak(verdict, found_db, ceiling_db, true_db):
    """Brute force falls short of a peak, so it is only the ceiling that it can contradict."""
    return Trial(verdict, true_db <= ceiling_db, found_db - true_db)


def mss(index, steps):
    scenario, percent = awkward.mss(index), (1, 0.1)[index % 2]
    i_n = reference.over_the_life(reference.mss_i_n(scenario), awkward.LIFE_S, steps)
    fdp_percent, depth_db = 100 * i_n.mean(), _db(1 + np.quantile(i_n, 1 - percent / 100))
    if scenario["fading"]["model"] != "none":
        counts, edges = np.histogram(np.log1p(i_n), 5000)
        rises = np.exp((edges[1:] + edges[:-1]) / 2)
        depth_db = brentq(lambda db: 100 * counts @ np.minimum(rises / 10 ** (db / 10), 1) / len(i_n) - percent, 0, 99)
    hop = arcguard.run(changed(scenario, {"run.duration_s": 3600}))["routes"][0]["hops"][0]
    level_db = hop["unfaded_c_n_db"] - depth_db

    def read_fdp(result):
        (route,) = result["routes"]
        found = route["fdp_percent"], route["fdp_interval_percent"]
        return _share(result["verdict"], *found, fdp_percent, route["settling"]["settled"])

    def read_level(result):
        (route,) = result["routes"]
        (found,) = route["objectives"]
        low_db, high_db = found["c_ni_interval_db"]
        interval = low_db, None if high_db is None else high_db + 0.01  # levels are rounded down
        return Trial(
            result["verdict"], _holds(interval, level_db), level_db - found["c_ni_db"], route["settling"]["settled"]
        )

    def fdp_limit(margin_db):
        return {"performance.max_fdp_percent": fdp_percent * 10 ** (margin_db / 10)}

    def objective(margin_db):
        return {"performance.objectives": [{"c_ni_db": level_db - margin_db, "percent_of_time": percent}]}

    return [
        Quarry("M.1319 FDP", scenario, "run", fdp_limit, read_fdp),
        Quarry("M.1319 objective", scenario, "run", objective, read_level),
    ]


def fixed_service(index, steps):
    scenario, path = awkward.fixed_service(index), "fixed_service.non_gso"
    i_n = reference.over_the_life(reference.fixed_service_i_n(scenario), awkward.LIFE_S, steps)
    fdp_percent, top_db = 100 * i_n.mean(), _db(i_n.max())

    def read_fdp(result):
        (route,) = result["fixed_service"]["non_gso"]["routes"]
        return _share(result["verdict"], route["fdp_percent"], route["fdp_interval_percent"], fdp_percent)

    def read_peak(result):
        (route,) = result["fixed_service"]["non_gso"]["routes"]
        return _peak(result["verdict"], route["max_i_n_db"], route["ceiling_i_n_db"], top_db)

    return [
        Quarry(
            "SA.1626 FDP",
            scenario,
            path,
            lambda db: {f"{path}.max_fdp_percent": fdp_percent * 10 ** (db / 10)},
            read_fdp,
        ),
        Quarry("SA.1626 highest I/N", scenario, path, lambda db: {f"{path}.max_i_n_db": top_db + db}, read_peak),
    ]


def users(index, steps):
    """The protection level is the one that is exceeded for about 0.1 % of the life."""
    scenario = awkward.users(index)
    levels = reference.over_the_life(reference.users_w_hz(scenario), awkward.LIFE_S, steps)
    protection_db = _db(np.quantile(levels, 0.999))
    percent = 100 * np.mean(levels > 10 ** (protection_db / 10))

    def limit(margin_db):
        return {
            "relay_users.protection_dbw_hz": protection_db,
            "relay_users.max_percent": percent * 10 ** (margin_db / 10),
        }

    def read(result):
        found = result["relay_users"]
        return _share(result["verdict"], found["percent_exceeded"], found["percent_exceeded_interval"], percent)

    return [Quarry("SA.1626 relay users", scenario, "relay_users", limit, read)]


def heo(index, steps):
    """Only the simulation's own verdict is read, since the worst case may fail by itself."""
    scenario = awkward.heo(index)
    top = reference.over_the_life(reference.heo_ratio(scenario), awkward.LIFE_S, steps // 4).max()
    if top > 1:  # a threshold may not be over 1000 %
        scenario, top = changed(scenario, {"downlink.pfd_db": scenario["downlink"]["pfd_db"] - _db(top)}), 1

    def read(result):
        found = result["simulation"]
        top_db = _db(found["max_delta_t_over_t_percent"] / 100)
        return _peak(found["verdict"], top_db, _db(found["ceiling_delta_t_over_t_percent"] / 100), _db(top))

    return [
        Quarry(
            "S.1560 highest ΔT/T",
            scenario,
            "simulation",
            lambda db: {"threshold_percent": 100 * top * 10 ** (db / 10)},
            read,
        )
    ]
