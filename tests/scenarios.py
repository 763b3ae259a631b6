"""Scenarios for tests: the acceptance cases, a small one to vary, and random ones."""

import copy
import json
import math
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

from core.engine.runs.parts import start_engine
from core.studies.common.annex1.setting import Setting
from core.studies.registry import parse_scenario

DATA = Path(__file__).parent / "data"
SELECTIONS = ["highest_elevation", "highest_elevation_hold", "longest_dwell", "largest_arc_separation", "random"]
REMOVE = object()


def acceptance(name):
    return json.loads((DATA / "acceptance" / f"{name}.json").read_text())


def changed(document, changes=None):
    """A copy with each dotted path set, or removed."""
    document = copy.deepcopy(document)
    for path, value in (changes or {}).items():
        *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
        place = document
        for key in parents:
            place = place[key] if isinstance(key, int) else place.setdefault(key, {})
        if value is REMOVE:
            del place[last]
        else:
            place[last] = copy.deepcopy(value)
    return document


def small(changes=None):
    """80 satellites, 19 stations and a 3 m dish in Region 1, for an orbit or so. Any check of a pass is short."""
    base = {"run.duration_s": 7200, "run.step_s": 0.5, "run.max_cpu_s": 1}
    base |= {"frequency_ghz": 11.2, "gso.earth_station.itu_region": 1}
    return changed(changed(acceptance("leo80-highest")["scenario"], base), changes)


def for_life(changes=None):
    """The small scenario, judged over its life."""
    return changed(small({"run": {}}), changes)


def small_map(changes=None):
    """The small scenario at its own site, one 300 km away, and one that cannot see the GSO satellite."""
    sites = [
        {"latitude_deg": 40, "longitude_deg": 10, "name": "=1+1"},
        {"latitude_deg": 42.7, "longitude_deg": 10},
        {"latitude_deg": 40, "longitude_deg": 190},
    ]
    return changed(small({"kind": "epfd_map", "sites": sites, "limits": [{"points": [[-185, 90]]}]}), changes)


def in_line(changes=None):
    """One equatorial satellite, at the zenith of the victim and of its own station at t = 0."""
    return changed(acceptance("in-line")["scenario"], changes)


def setting(document):
    return Setting(parse_scenario(document))


def simulation(document):
    return setting(document).simulation


def levels_db(result):
    return {f"{row['percent_exceeded']:g}": row["epfd_db"] for row in result["percentiles"]}


def series(document, method, first=0):
    """Every sample of a run by one method: epfd, the first station's satellites, and their angles from the arc."""
    model = simulation(changed(document, {"run.method": method}))
    batches = list(start_engine(model).run(first, first + model.timing.samples))
    epfd, serving, separation_deg = (
        np.concatenate([getattr(batch, name) for batch in batches]) for name in ("epfd", "serving", "separation_deg")
    )
    return epfd, np.sort(serving, axis=1), np.sort(np.where(serving >= 0, separation_deg, -1), axis=1)


def airy_main_lobe(diameter_m, frequency_ghz, peak_dbi, down_to_db=22, points=25):
    """The main lobe of an evenly lit dish: a stand-in for measured data that is not a polynomial."""
    from scipy.special import j1

    u = np.linspace(1e-9, 3.8, 4000)
    gain_db = 20 * np.log10(2 * j1(u) / u)
    u = np.linspace(1e-9, u[np.argmax(gain_db < -down_to_db)], points)
    angles_deg = np.degrees(np.arcsin(u / (math.pi * diameter_m * frequency_ghz / 0.299792458)))
    return [
        [round(a, 6), round(peak_dbi + g, 4)] for a, g in zip(angles_deg, 20 * np.log10(2 * j1(u) / u), strict=True)
    ]


def _number(low, high, *notable):
    plain = st.integers(0, 10_000).map(lambda k: round(low + (high - low) * k / 10_000, 4))
    return st.one_of(plain, st.sampled_from(notable)) if notable else plain


@st.composite
def _constellations(draw):
    altitude_km = st.one_of(_number(300, 1500), _number(300, 1500), _number(1500, 30_000))
    inclination_deg = _number(0, 180, 0, 53, 90, 97.6, 180)
    shell = st.fixed_dictionaries(
        {
            "altitude_km": altitude_km,
            "inclination_deg": inclination_deg,
            "planes": st.integers(3, 14),
            "satellites_per_plane": st.integers(4, 16),
            "phasing": st.integers(0, 3),
            "first_node_deg": _number(-180, 180, 0),
            "node_spread_deg": st.sampled_from([360, 180]),
        }
    )
    plane = st.fixed_dictionaries(
        {
            "altitude_km": altitude_km,
            "inclination_deg": inclination_deg,
            "node_longitude_deg": _number(-180, 180, 0),
            "arguments_of_latitude_deg": st.lists(_number(0, 360, 0), min_size=1, max_size=5),
        }
    )
    return {
        "shells": draw(st.lists(shell, min_size=1, max_size=2)),
        "planes": draw(st.lists(plane, max_size=2)),
        "precession": draw(st.sampled_from(["j2", "none", {"deg_per_day": 30}])),
    }


@st.composite
def _satellite_antennas(draw):
    width_deg = draw(st.one_of(_number(0.1, 1), _number(1, 40)))
    named = {"peak_gain_dbi": round(44 - 20 * math.log10(width_deg), 1), "beamwidth_deg": width_deg}
    spike = [[0, 30], [width_deg, 5], [2 * width_deg, 5], [2.01 * width_deg, 25], [2.02 * width_deg, 0], [180, -5]]
    patterns = [{"pattern": name, **named} for name in ("S.1528-1.2", "S.1528-1.3", "S.1528-1.4", "S.672")]
    return draw(st.sampled_from([*patterns, {"pattern": "table", "points": spike}]))


@st.composite
def _earth_stations(draw, latitude_deg, longitude_deg):
    def near(spread_deg):
        return st.fixed_dictionaries(
            {
                "latitude_deg": _number(-spread_deg, spread_deg, 0).map(lambda d: max(-90, min(90, latitude_deg + d))),
                "longitude_deg": _number(-spread_deg, spread_deg, 0).map(
                    lambda d: (longitude_deg + d + 180) % 360 - 180
                ),
            }
        )

    radius_km = draw(_number(10, 400))
    if draw(st.booleans()):
        stations = draw(st.lists(near(draw(st.sampled_from([0.3, 4, 25]))), min_size=1, max_size=6))
        return {"layout": "list", "stations": stations, "cell_radius_km": radius_km}
    reuse, rings = draw(st.sampled_from([(1, 1), (3, 2), (4, 1), (4, 2), (7, 3)]))
    return {
        "layout": "hexagonal",
        "cell_radius_km": radius_km,
        "rings": rings,
        "reuse": reuse,
        "polarization_isolation_db": [0, 12] if reuse == 4 else 3,
        "centre": draw(st.one_of(st.just("victim"), near(2))),
    }


@st.composite
def random_scenarios(draw, selection, samples=1500):
    """Every option, at southern, polar and date-line sites, with retrograde and equatorial orbits and narrow beams."""
    latitude_deg, longitude_deg = draw(_number(-75, 75, 0, -40, 80, -81)), draw(_number(-180, 180, 0, 180, -179.9))
    polar = abs(latitude_deg) > 60
    tracking = {
        "min_elevation_deg": draw(_number(0, 45, 0, 10)),
        "selection": selection,
        "diversity": draw(st.sampled_from([1, 1, 2, 3])),
        "max_beams_per_satellite": draw(st.sampled_from([None, 1, 2, 4])),
        "arc_avoidance": {
            "angle_deg": draw(_number(0.1, 30, 0, 10)),
            "measured_at": draw(st.sampled_from(["cell_centre", "cell_edge", "whole_cell", "satellite"])),
            "latitude_deg": draw(st.one_of(st.just(0), _number(0, abs(latitude_deg) + 5))),
        },
    }
    if selection == "random":
        tracking["hold_s"] = draw(_number(0.05, 200, 15))
    dishes = [("S.1428", 0.6), ("S.1428", 1.2), ("S.1428", 3), ("S.1428", 18), ("BO.1443", 0.3), ("BO.1443", 0.6)]
    antennas = [{"pattern": name, "diameter_m": size} for name, size in [*dishes, ("RR22.5C.12", 2.4)]]
    antennas.append({"pattern": "measured", "diameter_m": 3, "points": airy_main_lobe(3, 11.7, 49.5)})
    antennas.append(
        {"pattern": "table", "diameter_m": 2, "points": [[0, 45], [0.5, 42], [1.2, 20], [30, -5], [180, 0]]}
    )
    antenna = draw(_satellite_antennas())
    ceiling = {"max_transmit_dbw_hz": round(-61 - antenna.get("peak_gain_dbi", 30) + draw(_number(-6, 6)), 2)}
    powers = [{"mode": "fixed", "transmit_dbw_hz": -80}, {"mode": "range_control", "received_dbw_hz": -237}]
    step_s = draw(st.sampled_from([0.02, 0.1, 0.25, 1, 2, 7, 100]))
    return {
        "kind": "epfd",
        "frequency_ghz": 11.7,
        "ngso": {
            "constellation": draw(_constellations()),
            "antenna": antenna,
            "power": draw(st.sampled_from([*powers, powers[1] | ceiling])),
            "earth_stations": draw(_earth_stations(latitude_deg, longitude_deg)),
            "tracking": tracking,
            "traffic": draw(st.sampled_from([{}, {"hourly": [0, 1, 0.2, 0, 0, 0.7] * 4}])),
        },
        "gso": {
            "satellite_longitude_deg": (longitude_deg + (0 if polar else draw(_number(-45, 45, 0))) + 180) % 360 - 180,
            "satellite_inclination_deg": 0 if polar else draw(st.sampled_from([0, 0, 3, 8])),
            "satellite_phase_deg": draw(_number(0, 360, 0)),
            "earth_station": {
                "latitude_deg": latitude_deg,
                "longitude_deg": longitude_deg,
                "antenna": draw(st.sampled_from(antennas)),
            },
        },
        "run": {
            "step_s": step_s,
            "duration_s": step_s * samples,
            "start_utc_hour": draw(_number(0, 24, 0)),
            "seed": draw(st.integers(0, 2**63 - 1)),
        },
    }
