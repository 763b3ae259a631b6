"""Patterns against check values computed with other implementations of each Recommendation."""

import numpy as np
import pytest

from core.models.antennas.choices import MeasuredDish
from core.models.antennas.measured import fit_main_lobe
from core.models.inputs.errors import InputError
from core.models.inputs.validation import validate
from core.physics.antennas import earth_station, satellite
from core.physics.antennas.pattern import tabulated
from core.physics.geometry import dish_axes, dot, ground_point_km
from tests.scenarios import airy_main_lobe

CHECK_VALUES = {
    "S.1428 22": (earth_station.s1428(22), {0: 34.55, 2: 29.71, 4.2: 13.2, 10: 4, 40: -9, 100: -5, 180: -5}),
    "S.1428 50": (earth_station.s1428(50), {0: 41.68, 1: 35.43, 1.85: 22.03, 10: 4, 80: -9, 120: -4, 150: -9}),
    "S.1428 200": (
        earth_station.s1428(200),
        {0: 54.42, 0.2: 50.42, 0.5: 33.52, 5: 11.53, 20: -5.03, 40: -12, 80: -7, 120: -12},
    ),
    "BO.1443 12": (earth_station.bo1443(12), {0: 29.68, 4: 23.92, 8: 6.64, 8.5: 5.76}),
    "BO.1443 20": (earth_station.bo1443(20), {0: 34.12, 2: 30.12, 4.7: 12.08, 10: 4, 35: -9.6, 40: -10}),
    "BO.1443 50": (earth_station.bo1443(50), {0: 42.08, 1: 35.83, 1.85: 22.03, 40: -9, 100: -4}),
    "BO.1443 200": (earth_station.bo1443(200), {0: 54.12, 0.2: 50.12, 0.5: 33.52, 20: -5.03, 100: -7}),
    "22.5C.12 200": (
        earth_station.rr_22_5c_12(200),
        {0: 53.72, 0.2: 49.72, 0.6: 36.52, 10: 4, 22: -3.5, 30: -4.93, 60: -10},
    ),
    "22.5C.12 20": (earth_station.rr_22_5c_12(20), {0: 33.72, 2: 29.72, 4: 21.52, 10: 7, 40: -8.05, 48: -10}),
    "S.672 -20": (satellite.s672(40, 2, -20), {1: 37, 2: 28, 2.7: 20, 5: 20, 10: 15, 20: 7.47, 60: 0}),
    "S.672 -25": (satellite.s672(40, 2, -25), {1: 37, 2: 28, 2.7: 18.13, 5: 15, 10: 10, 20: 2.47, 60: 0}),
    "S.1528-1.2 -15": (satellite.s1528_1_2(35, 3.2, -15), {0: 35, 1.6: 32, 3: 27.3, 6: 20, 20: 12.6, 80: 0, 120: 8.75}),
    "S.1528-1.2 -20": (satellite.s1528_1_2(35, 3.2, -20), {3: 27.3, 6: 15, 20: 7.6, 90: 0, 120: 3.75}),
    "S.1528-1.3 LEO": (satellite.s1528_1_3(35, 3.2, -6.75, 5), {1.6: 32, 2.4: 28.25, 5: 20.28, 10: 12.76, 30: 5}),
    "S.1528-1.3 MEO": (satellite.s1528_1_3(35, 3.2, -12, 3), {1.6: 32, 3.2: 23, 5: 18.15, 10: 10.63, 30: 3}),
    "table": (tabulated([(0, 30), (10, 10), (90, 0)]), {0: 30, 5: 20, 50: 5, 180: 0}),
}


@pytest.mark.parametrize("name", CHECK_VALUES)
def test_check_values(name):
    pattern, expected = CHECK_VALUES[name]
    assert pattern.gain_dbi(np.array(list(expected), float)) == pytest.approx(list(expected.values()), abs=0.006)


@pytest.mark.parametrize("name", CHECK_VALUES)
def test_the_beamwidth_is_three_db_down(name):
    pattern, _ = CHECK_VALUES[name]
    assert pattern.gain_dbi(np.array([pattern.beamwidth_deg / 2]))[0] == pytest.approx(pattern.boresight_gain_dbi - 3)


def test_taylor_pattern_of_a_ten_wavelength_aperture():
    pattern = satellite.s1528_1_4(0, 2 * np.degrees(np.arcsin(0.5153 / 10)), 20, 4, floor_dbi=-60, back_lobe_dbi=-50)
    expected = {0: 0, 1: -0.33, 2: -1.33, 3: -3.10, 5: -9.83, 9: -20.84, 15: -21.94, 30: -33.06, 60: -37.81, 175: -50}
    assert pattern.gain_dbi(np.array(list(expected), float)) == pytest.approx(list(expected.values()), abs=0.03)


def test_taylor_pattern_is_continuous_where_its_formula_is_zero_over_zero():
    pattern = satellite.s1528_1_4(0, 6, 20, 4, floor_dbi=-200, back_lobe_dbi=-200)
    aperture = 4.2410628637960699 / np.sin(np.radians(pattern.corners_deg[3]))  # the fourth null is a zero of J1
    at_deg = np.degrees(np.arcsin(1.2196698912665045 / aperture))
    before, at, after = pattern.gain_dbi(at_deg + np.array([-1e-4, 0, 1e-4]))
    assert at == pytest.approx((before + after) / 2, abs=1e-4)


@pytest.mark.parametrize(
    ("around_deg", "expected"),
    [
        (90, [-4.28, 0, -7.06, -12.53, -17]),
        (30, [-7.69, -5.97, -4, -11.15, -17]),
        (270, [-9.23, -8.66, -8, -12.95, -17]),
    ],
)
def test_bo1443_back_lobes(around_deg, expected):
    gains = earth_station.bo1443_back_lobes_dbi(np.array([70.0, 90, 120, 150, 180]), np.full(5, around_deg))
    assert gains == pytest.approx(expected, abs=0.006)


def test_bo1443_angle_round_the_boresight():
    def direction(azimuth_deg, elevation_deg):  # at latitude 0 and longitude 0, x is up, y east and z north
        azimuth, elevation = np.radians([azimuth_deg, elevation_deg])
        return np.array([np.sin(elevation), np.cos(elevation) * np.sin(azimuth), np.cos(elevation) * np.cos(azimuth)])

    right, above = dish_axes(ground_point_km(0, 0), direction(134.5615, 73.42))
    sight = direction(-110.4248, 10.03)
    assert np.degrees(np.arctan2(dot(sight, above), dot(sight, right))) == pytest.approx(26.6975, abs=1e-3)


def parabola(depths_db):
    return [(0.3 * (depth / 3) ** 0.5, 50.0 - depth) for depth in depths_db]


def test_a_parabolic_lobe_is_recovered_exactly():
    lobe = fit_main_lobe(parabola([0, 5, 10, 15, 20, 21]), 3)
    assert lobe.gain_dbi.convert().coef == pytest.approx([50, 0, -3 / 0.09], abs=1e-9)


def test_a_real_lobe_is_followed_between_its_points_then_joins_the_reference_side_lobes():
    dish = validate(MeasuredDish, {"pattern": "measured", "diameter_m": 3, "points": airy_main_lobe(3, 11.7, 49.5)})
    pattern, dense = dish.build(11.7), np.array(airy_main_lobe(3, 11.7, 49.5, down_to_db=20, points=300))
    assert pattern.gain_dbi(dense[:, 0]) == pytest.approx(dense[:, 1], abs=0.1)
    assert pattern.beamwidth_deg == pytest.approx(58.9 / 117.08, rel=0.02)  # an evenly lit aperture: 58.9 λ/D
    assert pattern.gain_dbi(np.array([5.0, 100])) == pytest.approx([11.53, -7], abs=0.006)


@pytest.mark.parametrize(("diameter_m", "enough_db", "short_db"), [(3, 20.75, 20.7), (10, 19, 18.9), (5, 20.75, 19)])
def test_the_range_rule(diameter_m, enough_db, short_db):
    assert fit_main_lobe(parabola([0, 5, 10, 15, enough_db]), diameter_m).error_db < 1e-9
    with pytest.raises(InputError, match=f"at least -{enough_db:g} dB"):
        fit_main_lobe(parabola([0, 5, 10, 15, short_db]), diameter_m)


def test_the_accuracy_rule():
    noisy = [(angle, gain + 0.4 * (-1) ** k) for k, (angle, gain) in enumerate(parabola(np.arange(0, 23, 0.5)))]
    with pytest.raises(InputError, match=r"within 0\.1 dB"):
        fit_main_lobe(noisy, 3)


def test_too_few_points_to_check_the_fit():
    with pytest.raises(InputError, match="near the -10 dB level"):
        fit_main_lobe(parabola([0, 5, 15, 21]), 3)


@pytest.mark.parametrize("gain_dbi", [-12, -10, -9, -8, -6, -2.4, -1.4, -0.1, 0, 3])
def test_bo1443_back_lobes_are_above_a_gain_only_within_their_reach(gain_dbi):
    off_axis_deg, around_deg = np.meshgrid(np.arange(50, 180.1, 0.25), np.arange(0, 360, 0.25))
    above = earth_station.bo1443_back_lobes_dbi(off_axis_deg, around_deg) > gain_dbi
    least_deg, least_height = earth_station.bo1443_back_lobes_reach(np.array(float(gain_dbi)))
    assert off_axis_deg[above].min(initial=np.inf) == pytest.approx(least_deg + 0.125, abs=0.1251)
    assert (np.sin(np.radians(off_axis_deg)) * np.sin(np.radians(around_deg)) >= least_height)[above].all()
