"""SA.1626: Tables 3 to 6, and the simulations against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcguard
from core.models.inputs.errors import InputError
from tests.scenarios import REMOVE, changed

EXAMPLE = changed(arcguard.example("srs_sharing"), {"fixed_service.gso": REMOVE, "fixed_service.non_gso": REMOVE})
SYSTEM_A = EXAMPLE["fixed_service"]["systems"][0]
EARTH_KM, GSO_KM = 6378.145, 42164.2


def run(part, changes=None):
    return arcguard.run({"kind": "srs_sharing", part: changed({part: EXAMPLE[part]}, changes)[part]})


def column(cases, name):
    return [case[name] for case in cases]


def test_table_3():
    links = run("link_budget")["link_budget"]["links"]
    assert column(links, "eirp_dbw") == pytest.approx([39.5, 52.5, 57.7])
    assert column(links, "theoretical_eb_n0_db") == pytest.approx([10.5] * 3, abs=0.05)
    assert column(links, "required_eb_n0_db") == pytest.approx([11.5] * 3, abs=0.05)
    assert column(links, "system_temperature_k") == [150] * 3
    # The table adds up rounded figures, so these are held to one unit in its last place.
    assert column(links, "path_loss_db") == pytest.approx([183.4, 208.1, 225.65], abs=0.1)
    assert column(links, "eb_n0_db") == pytest.approx([18.9, 17.2, 14.8], abs=0.1)
    assert column(links, "margin_db") == pytest.approx([7.4, 5.7, 3.3], abs=0.1)
    assert column(links, "pfd_db") == pytest.approx([-146.0, -157.6, -143.8], abs=0.1)  # the last is printed "< -146"
    assert column(links, "beamwidth_deg") == pytest.approx([3.68, 1.63, 0.93], abs=0.005)  # printed 1.64 and 1.06


def test_table_4():
    systems = run("fixed_service")["fixed_service"]["systems"]
    assert [round(db, 1) for db in column(systems, "max_pfd_db")] == pytest.approx([-149, -147, -136, -142], abs=0.5)
    assert column(systems, "interference_dbw_mhz") == pytest.approx([-150, -150, -149, -149], abs=0.05)
    assert column(systems, "interference_dbw") == pytest.approx([-134, -146 + 1.5, -142, -139], abs=0.05)
    figure = run(
        "fixed_service", {"fixed_service.systems.3.noise_dbw": REMOVE, "fixed_service.systems.3.noise_figure_db": 7}
    )
    assert column(figure["fixed_service"]["systems"], "noise_dbw") == pytest.approx(
        [-124, -136 + 1.5, -132, -129 + 2], abs=0.05
    )


def test_table_5():
    result = run("separation_distance")
    found = result["separation_distance"]
    near, far, psk = found["transmitters"]
    assert (found["protection_dbw"], found["receive_gain_dbi"]) == pytest.approx((-180, 7), abs=0.05)
    assert (near["power_density_dbw"], far["eirp_density_dbw"]) == pytest.approx((-39.7, 9.3), abs=0.05)
    assert psk["power_density_dbw"] == pytest.approx(-46, abs=0.5)
    assert (near["required_loss_db"], far["required_loss_db"]) == pytest.approx((147.3, 196.3), abs=0.05)
    # No confirmed model gives the printed 30 and 200 km.
    assert (near["distance_km"], near["limited_by"]) == (97.76, "least_distance")
    sight_km = near["line_of_sight_km"]
    assert 92.448 + 20 * math.log10(15 * sight_km) + 0.02947 * sight_km == pytest.approx(
        near["required_loss_db"], abs=0.002
    )
    assert near["radio_horizon_km"] == pytest.approx(35.6, abs=0.05)
    assert (far["distance_km"], far["limited_by"], far["line_of_sight_km"]) == (253.76, None, None)
    assert (result["verdict"], result["warnings"]) == ("not_applicable", [])


@pytest.mark.parametrize(
    ("gain_dbi", "distance_km", "verdict"),
    [
        (49, 254, "pass"),
        (49, 253, "fail"),
        (0, 98, "pass"),
        (0, 50, "inconclusive"),
        (99, 400, "inconclusive"),
        (99, 300, "fail"),
    ],
)
def test_a_real_distance_is_judged_only_where_mode_1_holds(gain_dbi, distance_km, verdict):
    first = "separation_distance.transmitters.0"
    result = run("separation_distance", {f"{first}.gain_dbi": gain_dbi, f"{first}.distance_km": distance_km})
    assert result["verdict"] == verdict
    assert any("ends at 375 km" in warning for warning in result["warnings"]) == (gain_dbi == 99)


def test_table_6():
    cases = run("relay_protection", {"relay_protection.0.distance_km": 11.9})["relay_protection"]
    assert column(cases, "margin_db") == pytest.approx([0, 76.9, 23.6, 22.0], abs=0.05)
    assert column(cases, "path_loss_db") == pytest.approx([137.5, 214.4, 214.4, 206.8], abs=0.051)
    assert column(cases, "interference_dbw_khz") == pytest.approx([-178, -254.9, -201.6, -200], abs=0.051)
    assert column(cases, "distance_km") == pytest.approx([11.9, 83_360, 83_360, 34_985], abs=2.1)
    assert (round(cases[0]["min_distance_km"]), round(cases[0]["min_separation_deg"], 2)) == (12, 0.02)


@settings(max_examples=15)
@given(st.floats(-60, -20), st.floats(0, 53))
def test_the_least_spacing_along_the_arc_leaves_no_margin(density, gain_dbi):
    case = {"power_density_dbw_khz": density, "receive_gain_dbi": gain_dbi}
    first = run("relay_protection", {"relay_protection": [case | {"distance_km": 1}]})["relay_protection"][0]
    geometry = {"case": "adjacent", "separation_deg": first["min_separation_deg"]}
    result = run("relay_protection", {"relay_protection": [case | {"geometry": geometry}]})
    assert (result["verdict"], result["worst_margin_db"]) == ("pass", 0)


def pfd(**satellite):
    return run("pfd_compliance", {"pfd_compliance.satellites": [satellite]})["pfd_compliance"]["satellites"][0]


@pytest.mark.parametrize(("orbit", "low_db"), [("gso", -126), ("non_gso", -124)])
def test_the_masks(orbit, low_db):
    found = pfd(orbit=orbit, pfd_points=[[0, -130], [12.345, -115], [12.346, -130], [90, -130]])
    limits = dict(zip(found["arrival_deg"], found["limit_db"], strict=True))
    assert [limits[angle] - low_db for angle in (0, 5, 15, 25, 90)] == [0, 0, 5, 10, 10]
    assert (found["worst_arrival_deg"], found["verdict"]) == (12.345, "fail")
    assert found["worst_margin_db"] == pytest.approx(low_db + 0.5 * 7.345 + 115, abs=0.001)


def test_pfd_of_steered_and_fixed_beams():
    link = {"orbit": "non_gso", "altitude_km": 800, "eirp_dbw": 39.5, "data_rate_mbit_s": 400}
    nadir_db = 39.5 - 10 * math.log10(200 * 4 * math.pi * 800e3**2)
    steered = pfd(**link)
    assert (steered["worst_margin_db"], steered["worst_arrival_deg"]) == pytest.approx((-114 - nadir_db, 90), abs=0.001)
    assert steered["pfd_db"][20] == pytest.approx(-146.0 + 10 * math.log10(250), abs=0.05)  # Table 3, at 10°
    fixed = pfd(**link, min_elevation_deg=90, antenna={"pattern": "table", "points": [[0, 30], [90, -15]]})
    off_nadir_deg = math.degrees(math.asin(EARTH_KM / (EARTH_KM + 800)))
    assert fixed["pfd_db"][0] == pytest.approx(steered["pfd_db"][0] - off_nadir_deg / 2, abs=0.002)
    narrow = pfd(**link | {"data_rate_mbit_s": 0.1})
    assert narrow["pfd_db"][-1] == pytest.approx(nadir_db + 10 * math.log10(200), abs=0.001)


def route(azimuth_deg, elevation_deg=0.0, longitude_deg=0.0):
    """One hop on the equator, whose receiver stands at this longitude and points east (90) or west (270)."""
    start = {"latitude_deg": 0, "longitude_deg": longitude_deg + (0.1 if azimuth_deg == 90 else -0.1)}
    return {
        "start": start,
        "hops": [{"latitude_deg": 0, "longitude_deg": longitude_deg, "elevation_deg": elevation_deg}],
    }


def fixed(name, **deployment):
    result = run("fixed_service", {"fixed_service": {name: {"receiver": SYSTEM_A, **deployment}}})
    return result["fixed_service"][name]


@pytest.mark.parametrize(("aimed", "verdict"), [(1, "pass"), (2, "fail")])
def test_gso_satellites_on_a_receivers_axis_give_table_4s_excess(aimed, verdict):
    longitude_deg = math.degrees(math.acos(EARTH_KM / GSO_KM * math.cos(math.radians(2)))) - 2
    found = fixed("gso", longitudes_deg=[longitude_deg], routes=[route(90, 2)] * aimed + [route(270, 2)] * (10 - aimed))
    on_axis_db = -126 + 149.0 - 10
    assert found["routes"][0]["max_i_n_db"] == pytest.approx(on_axis_db, abs=0.05)
    assert found["routes"][-1]["max_i_n_db"] == pytest.approx(on_axis_db + 3 - 49 - 10, abs=0.05)
    assert found["routes"][0]["fdp_percent"] == pytest.approx(100 * 10 ** (on_axis_db / 10), rel=0.01)
    assert (found["routes_over_percent"], found["stations_over_percent"]) == (10 * aimed, 10 * aimed)
    assert found["verdict"] == verdict


@pytest.mark.parametrize(("count", "extra_db", "verdict"), [(60, 0, "pass"), (10, 0, "inconclusive"), (10, 25, "fail")])
def test_24_gso_satellites_over_random_routes(count, extra_db, verdict):
    points = [[angle, level + extra_db] for angle, level in ((0, -126), (5, -126), (25, -116), (90, -116))]
    found = fixed("gso", satellites=24, random_routes={"count": count, "hops": 3}, pfd_points=points)
    assert (found["verdict"], found["stations"], found["satellites"]) == (verdict, 3 * count, 24)
    assert all(abs(each["latitude_deg"]) < 60.2 for each in found["routes"])


EQUATORIAL = {
    "shells": [{"altitude_km": 800, "inclination_deg": 0, "planes": 1, "satellites_per_plane": 1}],
    "precession": "none",
}
RATE_RAD_S = math.sqrt(3.986012e5 / (EARTH_KM + 800) ** 3) - math.radians(4.1780745823e-3)


def test_non_gso_fdp_is_the_mean_over_an_orbit():
    found = fixed("non_gso", constellation=EQUATORIAL, routes=[route(90, 2)], life_s=8 * math.tau / RATE_RAD_S)
    angle = np.linspace(-math.pi, math.pi, 400_000)
    from_east_deg = np.degrees(
        np.arctan2((EARTH_KM + 800) * np.cos(angle) - EARTH_KM, (EARTH_KM + 800) * np.sin(angle))
    )
    up_deg = from_east_deg[from_east_deg >= 0]
    off_deg, size = np.abs(up_deg - 2), 2.4 / 0.019986
    main_dbi = np.maximum(49 - 0.0025 * (size * off_deg) ** 2, 2 + 15 * math.log10(size))
    gain_dbi = np.where(off_deg < 15.85 * size**-0.6, main_dbi, np.maximum(32 - 25 * np.log10(off_deg), -10))
    pfd_db = -124 + np.clip(np.minimum(up_deg, 180 - up_deg) - 5, 0, 20) / 2
    ratio_db = pfd_db + gain_dbi - 3 * (off_deg < 34.64 / size) - 44.98 - 2 + 139.98
    assert found["max_fdp_percent"] == pytest.approx(100 * (10 ** (ratio_db / 10)).sum() / len(angle), rel=0.03)
    assert found["routes"][0]["worst_pass_i_n_db"] == pytest.approx(15.0, abs=0.05)
    assert 14.8 < found["max_i_n_db"] <= found["routes"][0]["worst_pass_i_n_db"]
    assert found["verdict"] == "pass"


@pytest.mark.parametrize(
    ("changes", "verdict", "words"),
    [
        ({"max_i_n_db": 14}, "fail", "limit +14"),
        ({"max_fdp_percent": 1}, "fail", "limit 1 %"),
        ({"step_s": 30}, "inconclusive", "step_s"),
        ({"duration_s": 300, "max_i_n_db": 14}, "fail", "limit +14"),
        ({"duration_s": 300, "max_duration_s": 300}, "inconclusive", "inside the FDP's 99.9 % interval"),
    ],
)
def test_non_gso_verdicts(changes, verdict, words):
    found = fixed("non_gso", **{"constellation": EQUATORIAL, "routes": [route(90, 2)], "duration_s": 26_000} | changes)
    assert found["verdict"] == verdict
    assert words in found["verdict_reason"]


def users(changes):
    """An equatorial user with an even antenna crosses the beam of a dish that points straight up."""
    part = {
        "constellation": EQUATORIAL,
        "relay_longitudes_deg": [0],
        "power_density_dbw_khz": -30,
        "antenna": {"pattern": "table", "points": [[0, 0], [180, 0]]},
        "station": {"latitude_deg": 0, "longitude_deg": 0, "diameter_m": 2.4},
        "research_longitude_deg": 0,
        "life_s": 4 * math.tau / RATE_RAD_S,
    }
    return run("relay_users", {"relay_users": changed(part, changes)})["relay_users"]


@pytest.mark.parametrize(("density", "verdict"), [(-40, "pass"), (-25, "fail")])
def test_the_time_for_which_a_relays_user_is_over_the_protection_level(density, verdict):
    found, off_rad = users({"power_density_dbw_khz": density, "step_s": 0.05}), 0.0
    for _ in range(9):  # the angle at which SA.509's side lobes bring the level down to -216 dB(W/Hz)
        range_km = math.sqrt((EARTH_KM + 800) ** 2 - (EARTH_KM * math.sin(off_rad)) ** 2) - EARTH_KM * math.cos(off_rad)
        isotropic_db = density - 30 - 20 * math.log10(4 * math.pi * range_km * 1000 / 0.019986)
        off_rad = math.radians(10 ** ((32 + isotropic_db + 216) / 25))
    geocentric_rad = off_rad - math.asin(EARTH_KM / (EARTH_KM + 800) * math.sin(off_rad))
    assert found["percent_exceeded"] == pytest.approx(100 * geocentric_rad / math.pi, rel=0.02)
    assert (found["verdict"], found["margin_db"] > 0) == (verdict, verdict == "pass")
    assert found["receiving_percent_of_all_time"] == 100


def test_a_user_sends_only_towards_a_relay_that_it_sees():
    beam = {"pattern": "table", "points": [[0, 40], [10, 0], [170, -20], [180, -20]]}
    peak_db = -30 - 30 - 174.03 + 10 * math.log10(0.6 * (math.pi * 2.4 / 0.019986) ** 2)
    assert users({"antenna": beam})["max_interference_dbw_hz"] == pytest.approx(peak_db - 20, abs=0.05)
    assert users({"relay_longitudes_deg": [180]})["max_interference_dbw_hz"] is None


def test_a_tracking_station_counts_only_the_time_in_which_it_receives():
    found = users({"research_longitude_deg": REMOVE, "research_constellation": EQUATORIAL})
    reach_rad = math.acos(EARTH_KM / (EARTH_KM + 800) * math.cos(math.radians(10))) - math.radians(10)
    assert found["receiving_percent_of_all_time"] == pytest.approx(100 * reach_rad / math.pi, rel=0.01)
    assert (found["percent_exceeded"], found["verdict"]) == (pytest.approx(100, abs=1), "fail")


@pytest.mark.parametrize(
    ("part", "changes", "message"),
    [
        ("relay_protection", {"relay_protection.1.distance_km": 5}, r"relay_protection\[1\].geometry: Cannot be given"),
        ("relay_protection", {"relay_protection.1.geometry": {}}, "geometry.case: This field is required"),
        ("separation_distance", {"separation_distance.percent_of_time": 60}, "0.001 to 50"),
        ("separation_distance", {"separation_distance.horizon_elevation_deg": 9.5}, "10.5 to 90"),
        ("pfd_compliance", {"pfd_compliance.satellites.1.altitude_km": 800}, "Not geostationary"),
        ("fixed_service", {"fixed_service.systems.2.antenna.peak_gain_dbi": 49}, r"systems\[2\].antenna.peak_gain_dbi"),
        ("relay_users", {"relay_users.research_longitude_deg": 100}, "least elevation"),
        ("relay_users", {"relay_users.duration_s": 3e8, "relay_users.step_s": 0.001}, "too large"),
    ],
)
def test_refusals(part, changes, message):
    with pytest.raises(InputError, match=message):
        run(part, changes)


def test_an_empty_scenario_is_refused_and_another_band_warned_about():
    with pytest.raises(InputError, match="any of link_budget, pfd_compliance"):
        arcguard.run({"kind": "srs_sharing"})
    (warning,) = run("relay_protection", {"relay_protection.1.frequency_ghz": 26})["warnings"]
    assert warning == "relay_protection[1].frequency_ghz: SA.1626 is written for 14.8 to 15.35 GHz."
