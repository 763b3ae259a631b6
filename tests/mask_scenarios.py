"""Masks and scenarios for the tests."""

import numpy as np

from tests.scenarios import changed

AXES = {"alpha_deltaLongitude": ("alpha", "deltaLongitude"), "azimuth_elevation": ("azimuth", "elevation")}


def mask_xml(tables, kind="alpha_deltaLongitude", bandwidth_khz=40):
    """`tables` is by latitude, b and c. Each row has a line, and the first table opens on line 4."""
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<satellite_system ntc_id="7" sat_name="TEST">',
        f'<pfd_mask mask_id="1" low_freq_mhz="10700" high_freq_mhz="12750" refbw_khz="{bandwidth_khz}" type="{kind}" '
        f'a_name="latitude" b_name="{AXES[kind][0]}" c_name="{AXES[kind][1]}">',
    ]
    for a, rows in tables.items():
        lines.append(f'<by_a a="{a}">')
        for b, row in rows.items():
            lines.append(f'<by_b b="{b}">' + "".join(f'<pfd c="{c}">{db}</pfd>' for c, db in row.items()) + "</by_b>")
        lines.append("</by_a>")
    return "\n".join([*lines, "</pfd_mask>", "</satellite_system>"])


SMALL = {0: {-10: {-30: -152, 30: -148}, 0: {0: -176}, 10: {-30: -154, 30: -146}}, 60: {0: {0: -999}}}


def flat(level_db, **options):
    return mask_xml({a: {0: {0: level_db}} for a in (-90, 90)}, **options)


def random_tables(seed):
    """Sparse, out of order and with no symmetry."""
    random = np.random.default_rng(seed)

    def angles(most, count):
        return random.choice(np.arange(-most, most + 1, 5), random.integers(1, count), replace=False).tolist()

    return {
        a + 0.37: {b: {c: round(random.uniform(-175, -145), 2) for c in angles(60, 8)} for b in angles(70, 8)}
        for a in angles(60, 6)
    }


def planes(count, size, **orbit):
    return [
        {
            **orbit,
            "node_longitude_deg": 3 + 350 * plane / count,
            "arguments_of_latitude_deg": [(7 * plane + 360 * k / size) % 360 for k in range(size)],
        }
        for plane in range(count)
    ]


def filed(xml, changes=None):
    """24 satellites at 8000 km, and a 1.2 m dish at 40° N."""
    constellation = {"planes": planes(4, 6, altitude_km=8000, inclination_deg=50), "orbit_model": "s1503"}
    station = {"latitude_deg": 40, "longitude_deg": 10, "itu_region": 1}
    scenario = {
        "kind": "mask_epfd",
        "frequency_ghz": 11.2,
        "ngso": {"constellation": constellation},
        "mask": {"xml": xml},
        "gso": {
            "satellite_longitude_deg": 20,
            "earth_station": station | {"antenna": {"pattern": "S.1428", "diameter_m": 1.2}},
        },
        "run": {"step_s": 2, "duration_s": 1200},
    }
    return changed(scenario, changes)
