"""S.1503's downlink calculation by brute force. It shares nothing with the product but the victim's pattern."""

import math
from xml.etree import ElementTree

import numpy as np

EARTH_KM, GSO_KM, MU, J2, EARTH_RAD_S = 6378.145, 42164.2, 3.986012e5, 0.001082636, math.radians(4.1780745823e-3)


def point(latitude_deg, longitude_deg, radius_km=EARTH_KM):
    a, b = np.broadcast_arrays(np.radians(latitude_deg), np.radians(longitude_deg))
    return radius_km * np.stack([np.cos(a) * np.cos(b), np.cos(a) * np.sin(b), np.sin(a)], -1)


def unit(v):
    return v / np.linalg.norm(v, axis=-1, keepdims=True)


def between_deg(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(-1)))


def propagate(plane, phase_deg, t):
    """Case 1 of D6.3.6, with no added precession."""
    high, low = (plane.get(f"{end}_altitude_km", plane.get("altitude_km")) for end in ("apogee", "perigee"))
    a, i, w = EARTH_KM + (high + low) / 2, *np.radians([plane["inclination_deg"], plane.get("perigee_argument_deg", 0)])
    e = (high - low) / 2 / a
    p, v = a * (1 - e * e), math.radians(phase_deg) - w
    k = 1.5 * J2 * (EARTH_KM / p) ** 2
    n = math.sqrt(MU / a**3) * (1 + k * (1 - 1.5 * math.sin(i) ** 2) * math.sqrt(1 - e * e))
    first = math.atan2(math.sqrt(1 - e * e) * math.sin(v), e + math.cos(v))
    eccentric = mean = first - e * math.sin(first) + n * t
    for _ in range(150 if e else 0):
        eccentric = mean + e * np.sin(eccentric)
    v = 2 * np.arctan2(math.sqrt(1 + e) * np.sin(eccentric / 2), math.sqrt(1 - e) * np.cos(eccentric / 2))
    u = w + k * n * (2 - 2.5 * math.sin(i) ** 2) * t + v
    node = math.radians(plane["node_longitude_deg"]) - (k * n * math.cos(i) + EARTH_RAD_S) * t
    flat = (np.cos(u) + 1j * np.sin(u) * math.cos(i)) * np.exp(1j * node)
    return (p / (1 + e * np.cos(v)))[:, None] * np.stack([flat.real, flat.imag, np.sin(u) * math.sin(i)], -1)


def place(site_deg, satellites_km):
    """Latitude, α, ΔL, and the azimuth and elevation of the station from each satellite."""
    station, (x, y, z) = point(*site_deg), satellites_km.T
    sight, half_deg = satellites_km - station, math.degrees(math.acos(EARTH_KM**2 / GSO_KM / math.hypot(*station[:2])))
    best = np.zeros(len(sight))
    for scale in half_deg * 0.1 ** np.arange(6):
        tried = np.clip(best[:, None] + scale * np.linspace(-1, 1, 21), -half_deg, half_deg)
        gaps = unit(point(0, site_deg[1] + tried, GSO_KM) - station) - unit(sight)[:, None]
        best = tried[np.arange(len(best)), (gaps**2).sum(-1).argmin(1)]
    alpha = between_deg(sight, point(0, site_deg[1] + best, GSO_KM) - station)
    along = -station[2] / np.where(sight[:, 2] == 0, 1e-300, sight[:, 2])
    inside = (along > 0) & (np.hypot(*(station + along[:, None] * sight).T[:2]) < GSO_KM)
    south = sight[:, 2] < 0 if site_deg[0] == 0 else inside == (site_deg[0] > 0)
    delta = (site_deg[1] + best - np.degrees(np.arctan2(y, x)) + 180) % 360 - 180
    nadir, east = -unit(satellites_km), unit(np.cross([0, 0, 1], satellites_km))
    down = -unit(sight)
    azimuth = np.degrees(np.arctan2((down * east).sum(-1), (down * nadir).sum(-1)))
    elevation = np.degrees(np.arcsin((down * np.cross(east, nadir)).sum(-1)))
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.where(south, alpha, -alpha), delta, azimuth, elevation


def tables_of(xml):
    return {
        float(table.get("a")): {
            float(row.get("b")): np.array(sorted((float(each.get("c")), float(each.text)) for each in row)).T
            for row in table
        }
        for table in ElementTree.fromstring(xml).iter("by_a")
    }


def look_up(tables, latitude, b, c):
    """C4.2 and D5.1.5."""
    latitudes, pfd_db = np.array(sorted(tables)), np.zeros(len(b))
    nearest = latitudes[np.abs(latitude[:, None] - latitudes).argmin(1)]
    for each in np.unique(nearest):
        here, rows = nearest == each, sorted(tables[each])
        for index, row in enumerate(rows):
            weight = np.interp(b[here], rows, np.arange(len(rows)) == index)
            pfd_db[here] += weight * np.interp(c[here], *tables[each][row])
    return pfd_db


def contributions(scenario, xml, gain_dbi, steps):
    """By satellite and step: epfd, whether it operates, whether it is in the main beam, and the line of sight."""
    site, rules = scenario["gso"]["earth_station"], scenario["operating_parameters"]
    site_deg, t = (site["latitude_deg"], site["longitude_deg"]), np.arange(steps) * scenario["run"]["step_s"]
    planes = [(p, u) for p in scenario["ngso"]["constellation"]["planes"] for u in p["arguments_of_latitude_deg"]]
    position = np.array([propagate(plane, phase_deg, t) for plane, phase_deg in planes])
    station = point(*site_deg)
    sight, east = position - station, unit(np.cross([0, 0, 1], station))
    elevation = 90 - between_deg(sight, station)
    least_km = np.array([[plane.get("min_operating_height_km", 0)] for plane, _ in planes])
    on = (elevation > 0) & (np.linalg.norm(position, axis=-1) - EARTH_KM >= least_km)
    latitude, alpha, delta, *at_satellite = place(site_deg, position[on])
    pfd_db = look_up(tables_of(xml), latitude, *((alpha, delta) if "alpha_delta" in xml else at_satellite))
    peak_dbi, edge_dbi = gain_dbi(np.array([0.0, rules["exclusion_angle_deg"]]))
    gain = gain_dbi(between_deg(sight[on], point(0, scenario["gso"]["satellite_longitude_deg"], GSO_KM) - station))
    azimuth = np.degrees(np.arctan2(sight[on] @ east, sight[on] @ np.cross(unit(station), east))) % 360
    lowest = np.interp(azimuth, *np.array(rules["min_elevation_deg"][0]["elevation_deg"]).T)
    epfd, operating, in_beam = np.zeros(on.shape), np.zeros_like(on), np.zeros_like(on)
    epfd[on] = (pfd_db > -300) * 10 ** ((pfd_db + gain - peak_dbi) / 10)
    operating[on] = (np.abs(alpha) >= rules["exclusion_angle_deg"]) & (elevation[on] >= lowest)
    in_beam[on] = gain > min(peak_dbi - 30, edge_dbi)
    return epfd, operating, in_beam, sight


def each_step(rules, epfd, operating, in_beam, sight):
    """D5.1.4.1."""
    counted = in_beam.copy()
    for step in range(epfd.shape[1]):
        taken = []
        for one in sorted(np.flatnonzero(operating[:, step]), key=lambda one: -epfd[one, step]):
            if len(taken) == rules["max_co_frequency"]:
                break
            if (
                not taken
                or between_deg(sight[taken, step], sight[one, step]).min() >= rules["min_angle_at_station_deg"]
            ):
                taken.append(one)
        counted[taken, step] = True
    return (epfd * counted).sum(0)


def by_windows(rules, epfd, operating, in_beam, length, start, samples):
    """One series of D5.1.4.2."""
    counted = in_beam.copy()
    for first in range(start, start + samples, length):
        window = slice(first, first + length)
        steady = sorted(np.flatnonzero(operating[:, window].all(1)), key=lambda one: -epfd[one, window].max())
        counted[steady[: rules["max_co_frequency"]], window] = True
    return (epfd * counted).sum(0)[start : start + samples]
