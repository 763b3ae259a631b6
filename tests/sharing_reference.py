"""Brute force for the sharing studies: every satellite at every time of a grid over the whole life.

It takes orbital elements and antenna patterns from the product. Geometry, link budgets and statistics are its own.
"""

import math

import numpy as np

from arcguard.local import LocalJob
from core.physics.antennas.envelopes import sa509

EARTH_KM, GSO_KM, TURN_RAD_S = 6378.145, 42164.2, math.radians(4.1780745823e-3)
_CHUNK = 20_000


def over_the_life(level, life_s, steps):
    """The step is an irrational share of the life, so that it divides no period."""
    times_s = np.arange(0, life_s, life_s / (steps + math.sqrt(0.5)))
    return np.concatenate([level(times_s[first : first + _CHUNK]) for first in range(0, len(times_s), _CHUNK)])


def tracks(orbits, times_s):
    """For each satellite: x, y and z on Earth-fixed axes, and its mean anomaly."""
    for index in range(len(orbits)):
        a, i, node, u, rate, precession, e, perigee, turn = (value[index] for value in vars(orbits).values())
        u, node, perigee = u + rate * times_s, node + (precession - TURN_RAD_S) * times_s, perigee + turn * times_s
        mean, radius = u - perigee, a
        if e:
            mean %= math.tau
            eccentric = mean + e * np.sin(mean)
            for _ in range(6):
                eccentric -= (eccentric - e * np.sin(eccentric) - mean) / (1 - e * np.cos(eccentric))
            u = perigee + 2 * np.arctan(math.sqrt((1 + e) / (1 - e)) * np.tan(eccentric / 2))
            radius = a * (1 - e * np.cos(eccentric))
        x, y, cos, sin = radius * np.cos(u), radius * np.sin(u), np.cos(node), np.sin(node)
        yield np.array([x * cos - y * sin * math.cos(i), x * sin + y * cos * math.cos(i), y * math.sin(i)]), mean


def _axes(latitude_deg, longitude_deg):
    """North, east and up."""
    p, q = math.radians(latitude_deg), math.radians(longitude_deg)
    up = np.array([math.cos(p) * math.cos(q), math.cos(p) * math.sin(q), math.sin(p)])
    east = np.array([-math.sin(q), math.cos(q), 0])
    return np.cross(up, east), east, up


def _length(vectors):
    return np.sqrt((vectors**2).sum(axis=0))


def _angle_deg(a, b):
    return np.degrees(np.arccos(np.clip((a * b).sum(axis=0) / _length(a) / _length(b), -1, 1)))


def _in_view(orbits, up, times_s):
    """For each satellite: when it is above the horizon, and then its position and the line of sight to it."""
    for position, _ in tracks(orbits, times_s):
        seen = np.flatnonzero((up[:, None] * position).sum(axis=0) >= EARTH_KM)
        yield seen, position[:, seen], position[:, seen] - EARTH_KM * up[:, None]


def _dish(route, radio):
    """Up at a one-hop route's receiver, its axis, its pattern, and the I/N of 1 W/m² through 0 dBi, in dB."""
    (span,) = route.spans()
    north, east, up = _axes(span.latitude_deg, span.longitude_deg)
    azimuth, elevation = math.radians(span.azimuth_deg), math.radians(span.elevation_deg)
    axis = math.cos(elevation) * (math.cos(azimuth) * north + math.sin(azimuth) * east) + math.sin(elevation) * up
    aperture_db = 10 * math.log10((0.299792458 / radio.frequency_ghz) ** 2 / (4 * math.pi))
    scale_db = aperture_db - radio.feeder_loss_db - radio.total_noise_dbw
    return up, axis[:, None], radio.antenna.build(radio.frequency_ghz), scale_db


def mss_i_n(document):
    """For one hop, under satellites with one beam to the nadir, whose carriers all lie in the receiver's band."""
    scenario = LocalJob(document).scenario
    mss, (up, axis, dish, scale_db) = scenario.mss, _dish(scenario.routes[0], scenario.radio)
    beam, orbits = mss.antenna.build(), mss.orbits()
    eirp_dbw = mss.carriers.eirp_dbw + 10 * math.log10(mss.carriers.blocks[0].carriers)

    def level(times_s):
        total = np.zeros(len(times_s))
        for seen, position, sight in _in_view(orbits, up, times_s):
            down_db, off_deg = (
                beam.gain_dbi(_angle_deg(position, sight)) - beam.boresight_gain_dbi,
                _angle_deg(axis, sight),
            )
            spared_db = scenario.polarization_advantage_db * ((down_db >= -3) & (off_deg <= dish.beamwidth_deg / 2))
            hour = times_s[seen] / 3600 + np.degrees(np.arctan2(position[1], position[0])) / 15
            load = np.interp(hour, range(24), mss.traffic.hourly, period=24)
            gain = 10 ** ((eirp_dbw + down_db + dish.gain_dbi(off_deg) - spared_db + scale_db) / 10)
            total[seen] += load * gain / (4e6 * math.pi * _length(sight) ** 2)
        return total

    return level


def fixed_service_i_n(document):
    """For one hop, under satellites at the non-GSO mask."""
    given = LocalJob(document).scenario.fixed_service.non_gso
    (up, axis, dish, scale_db), orbits = _dish(given.routes[0], given.receiver), given.constellation.orbits()
    scale_db += 10 * math.log10(given.receiver.bandwidth_mhz)

    def level(times_s):
        total = np.zeros(len(times_s))
        for seen, _, sight in _in_view(orbits, up, times_s):
            pfd_db, off_deg = -124 + np.clip(85 - _angle_deg(up[:, None], sight), 0, 20) / 2, _angle_deg(axis, sight)
            gain_db = dish.gain_dbi(off_deg) - 3 * (off_deg <= dish.beamwidth_deg / 2)
            total[seen] += 10 ** ((pfd_db + gain_db + scale_db) / 10)
        return total

    return level


def _gso_km(longitude_deg, inclination_deg=0.0, times_s=0.0):
    u, i = TURN_RAD_S * np.atleast_1d(times_s), math.radians(inclination_deg)
    flat = (np.cos(u) + 1j * np.sin(u) * math.cos(i)) * np.exp(1j * (math.radians(longitude_deg) - u))
    return GSO_KM * np.array([flat.real, flat.imag, np.sin(u) * math.sin(i)])


def users_w_hz(document):
    """For a station that points at a GSO satellite, and one relay."""
    given = LocalJob(document).scenario.relay_users
    station, wavelength_m, orbits = given.station, 0.299792458 / given.frequency_ghz, given.constellation.orbits()
    up, relay = _axes(station.latitude_deg, station.longitude_deg)[2], _gso_km(given.relay_longitudes_deg[0])
    axis, antenna = _gso_km(given.research_longitude_deg) - EARTH_KM * up[:, None], given.antenna.build()
    dish = sa509(station.diameter_m / wavelength_m, station.efficiency)

    def level(times_s):
        total = np.zeros(len(times_s))
        for seen, position, sight in _in_view(orbits, up, times_s):
            sending = _angle_deg(-position, relay - position) >= np.degrees(np.arcsin(EARTH_KM / _length(position)))
            gain_db = antenna.gain_dbi(_angle_deg(relay - position, -sight)) + dish.gain_dbi(_angle_deg(axis, sight))
            loss = (4000 * math.pi * _length(sight) / wavelength_m) ** 2
            total[seen] += sending * 10 ** ((given.power_density_dbw_khz - 30 + gain_db) / 10) / loss
        return total

    return level


def heo_ratio(document):
    """ΔT/T, for ellipses whose apogee stays in the north."""
    scenario = LocalJob(document).scenario
    link, given = scenario.downlink, scenario.simulation
    orbits, arc = given.constellation.orbits(), given.active_arc
    up = _axes(given.earth_station.latitude_deg, given.earth_station.longitude_deg)[2][:, None]
    isotropic_w_hz = 10 ** (link.pfd_db / 10) * (0.299792458 / link.frequency_ghz) ** 2 / (4 * math.pi) / 4000

    def level(times_s):
        axis, gains = _gso_km(given.gso_longitude_deg, scenario.gso_inclination_deg, times_s) - EARTH_KM * up, []
        for index, (position, mean) in enumerate(tracks(orbits, times_s)):
            heard = (up * position).sum(axis=0) >= EARTH_KM
            if arc.from_apogee_s:
                motion_rad_s = orbits.rate_rad_s[index] - orbits.perigee_rate_rad_s[index]
                heard &= np.abs(mean - math.pi) <= arc.from_apogee_s * motion_rad_s
            if arc.min_latitude_deg:
                heard &= position[2] >= _length(position) * math.sin(math.radians(arc.min_latitude_deg))
            off_deg = np.maximum(_angle_deg(axis, position - EARTH_KM * up), 1)
            gains.append(heard * np.maximum(10**3.2 * off_deg**-2.5, 0.1))
        strongest = np.sort(gains, axis=0)[-link.satellites :].sum(axis=0)
        return strongest * isotropic_w_hz / (1.380649e-23 * link.noise_temperature_k)

    return level
