"""Antenna tables as long and as rough as a measured cut can be."""

import numpy as np

from tests.scenarios import changed


def rippled(count, ripple_db):
    """A beam 4° wide, and side lobes in which every other point lies this much lower."""
    angles_deg = np.linspace(0, 180, count)
    lobes_dbi = np.clip(29 - 25 * np.log10(np.maximum(angles_deg, 1)), -10, 12) - ripple_db * (np.arange(count) % 2)
    return np.stack([angles_deg, np.maximum(32 - 3 * (angles_deg / 2) ** 2, lobes_dbi)], axis=1).tolist()


def with_table(scenario, side, points):
    table = {"pattern": "table", "points": points}
    if side == "satellite":
        return changed(scenario, {"ngso.antenna": table})
    return changed(scenario, {"gso.earth_station.antenna": table | {"diameter_m": 0.45}})
