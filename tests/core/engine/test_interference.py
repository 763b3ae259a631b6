"""Levels against closed forms, for one satellite in line with the victim at t = 0."""

import math

import numpy as np
import pytest

import arcguard
from tests.scenarios import in_line, series

pytestmark = pytest.mark.parametrize("method", ["fast", "fine_step"])

ALTITUDE_M, WAVELENGTH_M, BANDWIDTH_DB = 8062e3, 0.299792458 / 11.7, 10 * math.log10(40e3)
IN_LINE_DB = -80 + BANDWIDTH_DB + 32 - 10 * math.log10(4 * math.pi * ALTITUDE_M**2)
ISOTROPIC_AREA_DB = 10 * math.log10(WAVELENGTH_M**2 / (4 * math.pi))
BOLTZMANN_DB = -228.599


def first_sample_db(method, changes):
    return 10 * math.log10(series(in_line({"run.duration_s": 1, **changes}), method)[0][0])


@pytest.mark.parametrize(
    ("changes", "expected_db"),
    [
        ({}, IN_LINE_DB),
        ({"reference_bandwidth_khz": 4}, IN_LINE_DB - 10),
        ({"ngso.power": {"mode": "fixed", "transmit_w": 2.5, "bandwidth_mhz": 250}}, IN_LINE_DB),
        ({"ngso.earth_stations.polarization_isolation_db": 3}, IN_LINE_DB - 3),
        ({"ngso.power": {"mode": "range_control", "received_dbw_hz": -230}}, -230 + BANDWIDTH_DB - ISOTROPIC_AREA_DB),
        ({"ngso.power": {"mode": "range_control", "received_dbw_hz": -230, "max_transmit_dbw_hz": -80}}, IN_LINE_DB),
        (
            {
                "ngso.power": {
                    "mode": "range_control",
                    "received_dbw_hz": -230,
                    "max_transmit_w": 1,
                    "bandwidth_mhz": 100,
                }
            },
            IN_LINE_DB,
        ),
        (  # eq. (16), with the wanted station's gain and temperature
            {
                "ngso.power": {
                    "mode": "range_control",
                    "c0_n0_db": 12,
                    "station_gain_dbi": 35,
                    "station_noise_temperature_k": 100,
                }
            },
            12 + BOLTZMANN_DB + 20 - 35 + BANDWIDTH_DB - ISOTROPIC_AREA_DB,
        ),
    ],
)
def test_power(method, changes, expected_db):
    assert first_sample_db(method, changes) == pytest.approx(expected_db, abs=1e-3)


@pytest.mark.parametrize(
    ("access", "utc_hour", "share"), [("cdma", 15.5, 0.75), ("cdma", 17.5, 0.35), ("tdma", 17.5, 1)]
)
def test_traffic_by_local_time_at_90_east(method, access, utc_hour, share):
    places = ["ngso.constellation.planes.0.node_longitude_deg", "ngso.earth_stations.stations.0.longitude_deg"]
    places += ["gso.satellite_longitude_deg", "gso.earth_station.longitude_deg"]
    traffic = {"hourly": [0.2] + [1] * 21 + [0.5, 0.5], "access": access}
    changes = {"ngso.traffic": traffic, "run.start_utc_hour": utc_hour, **dict.fromkeys(places, 90)}
    assert first_sample_db(method, changes) == pytest.approx(IN_LINE_DB + 10 * math.log10(share), abs=1e-3)


def test_the_beam_follows_an_inclined_satellite(method):
    off_axis_deg = math.degrees(
        math.atan2(42164.2 * math.sin(math.radians(4)), 42164.2 * math.cos(math.radians(4)) - 6378.145)
    )
    discrimination_db = 29 - 25 * math.log10(off_axis_deg) - (20 * math.log10(3 / WAVELENGTH_M) + 8.4)
    inclined = {"gso.satellite_inclination_deg": 4}
    assert first_sample_db(method, inclined) == pytest.approx(IN_LINE_DB, abs=1e-3)
    at_top_db = first_sample_db(method, inclined | {"gso.satellite_phase_deg": 90})
    assert at_top_db == pytest.approx(IN_LINE_DB + discrimination_db, abs=2e-3)


def test_a_satellite_below_the_victims_horizon_adds_nothing(method):
    far = {"gso.earth_station.longitude_deg": 120, "gso.satellite_longitude_deg": 120, "run.duration_s": 9000}
    epfd, serving, _ = series(in_line(far | {"ngso.tracking.min_elevation_deg": 0}), method)
    rate_deg_s = math.degrees(math.sqrt(3.986012e5 / 14440.145**3)) - 4.1780745823e-3
    rises_s = (120 - math.degrees(math.acos(6378.145 / 14440.145))) / rate_deg_s
    first = np.flatnonzero(epfd)[0]
    assert (first, serving[first - 1, 0]) == (math.ceil(rises_s / 0.5), 0)


def test_noise_rise_by_eq_12(method):
    scenario = in_line({"run.method": method, "run.duration_s": 60, "gso.earth_station.noise_temperature_k": 200})
    gain_db = 20 * math.log10(3 / WAVELENGTH_M) + 8.4
    path_db = 20 * math.log10(WAVELENGTH_M / (4 * math.pi * ALTITUDE_M))
    expected_db = -80 + 32 + gain_db + path_db - BOLTZMANN_DB - 10 * math.log10(200)
    noise = arcguard.run(scenario)["noise"]
    assert noise["max"]["i0_n0_db"] == pytest.approx(expected_db, abs=0.011)
    assert noise["max"]["delta_t_over_t_percent"] == pytest.approx(100 * 10 ** (expected_db / 10), rel=0.003)
    epfd = series(scenario, method)[0]
    assert noise["mean"]["i0_n0_db"] == pytest.approx(expected_db + 10 * math.log10(epfd.mean() / epfd[0]), abs=0.011)


def test_link_statistics_and_passes_of_an_equatorial_ring(method):
    rate_rad_s = math.sqrt(3.986012e5 / 14440.145**3) - math.radians(4.1780745823e-3)
    lap_s, in_view = (
        2 * math.pi / rate_rad_s,
        (math.acos(6378.145 / 14440.145 * math.cos(math.radians(5))) - math.radians(5)) / math.pi,
    )
    timing = {"run.method": method, "run.duration_s": 2 * lap_s - 1000, "run.step_s": 1}
    alone = arcguard.run(in_line(timing))
    served_s = 2 * lap_s * in_view - 1000
    assert alone["link_statistics"]["outage_percent"] == pytest.approx(
        100 - 100 * served_s / (2 * lap_s - 1000), abs=0.01
    )
    assert alone["link_statistics"]["handovers_per_hour"] == 0

    ring = arcguard.run(in_line(timing | {"ngso.constellation.planes.0.arguments_of_latitude_deg": [0, 90, 180, 270]}))
    assert ring["link_statistics"]["outage_percent"] == 0
    assert ring["link_statistics"]["handovers_per_hour"] == pytest.approx(8 * 3600 / (2 * lap_s - 1000), abs=1e-3)
    passes = sorted(
        (event["time_s"], event["satellite"]) for event in ring["worst_events"] if event["off_axis_deg"] < 0.1
    )
    assert passes == [(pytest.approx(k * lap_s / 4, abs=0.5), -k % 4) for k in range(8)]
    assert ring["worst_events"][0]["epfd_db"] == ring["max_epfd_db"]
