"""The patterns, propagation models and modems of the sharing studies, against independent check values."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.engine.sharing.passes import Passes
from core.engine.sharing.timeline import Timeline, uniform_draws
from core.models.constellation import Constellation
from core.models.routes import Span
from core.physics.antennas.envelopes import s465_dbi, sa509
from core.physics.antennas.radio_relay import f699, f1245
from core.physics.geometry import elevation_deg, ground_point_km
from core.physics.modulation import required_eb_n0_db
from core.statistics.distributions import Distribution
from core.studies.common.sharing.runs import Clock
from core.studies.mss_into_fixed.fading import p530
from core.studies.mss_into_fixed.fading.convolution import fdp_at_margin_percent
from core.studies.mss_into_fixed.inputs.fading import MeasuredFades, P530Edition17, P530Edition18
from core.studies.mss_into_fixed.inputs.objectives import DigitalSignal, FdmFmSignal, TvFmSignal
from core.studies.mss_into_fixed.sweep import lingering_azimuths_deg
from core.studies.srs_sharing.parts.mode1 import InlandPath, gas_db_km

HOP = Span(40, 0, 40, 0, 0, (150, 190))


def dish(pattern, size):
    return pattern(size, 20 * math.log10(size) + 7.7)


@pytest.mark.parametrize(
    ("gain", "expected"),
    [
        (dish(f699, 20).gain_dbi, {0: 33.72, 2: 29.72, 4: 21.52, 10: 13.99, 30: 2.06, 90: -3.01}),
        (dish(f699, 200).gain_dbi, {0: 53.72, 0.2: 49.72, 0.6: 36.52, 10: 7, 30: -4.93, 90: -10}),
        (dish(f1245, 20).gain_dbi, {0: 33.72, 2: 29.72, 4: 17.44, 10: 7.49, 30: -4.43, 90: -9.51, 180: -9.51}),
        (dish(f1245, 200).gain_dbi, {0.2: 49.72, 0.45: 36.52, 0.6: 34.55, 10: 4, 30: -7.93, 90: -13}),
        (sa509(200, 0.6, False).gain_dbi, {0: 53.75, 0.2: 49.75, 0.5: 33.75, 1: 29, 10: 4, 60: -13, 100: -8, 150: -13}),
        (sa509(200, 0.6).gain_dbi, {0: 53.75, 0.2: 49.75, 0.5: 36.75, 1: 32, 10: 7, 60: -10, 100: -5, 150: -10}),
        (s465_dbi, {1: 32, 2: 24.47, 10: 7, 40: -8.05, 48: -10, 180: -10}),
    ],
)
def test_patterns(gain, expected):
    assert gain(np.array(list(expected), float)) == pytest.approx(list(expected.values()), abs=0.0051)


def test_p530_occurrence():
    detailed = P530Edition17(model="P.530-17", refractivity_gradient=-300, terrain_roughness_m=50)
    quick = P530Edition17(model="P.530-17", refractivity_gradient=-300)
    given_k = P530Edition17(model="P.530-17", geoclimatic_factor=3.9089e-5)
    latest = P530Edition18(model="P.530-18", geoclimatic_factor=1e-5, dn75=30, terrain_height_m=80)
    found = [each.p0_percent(HOP, 2.2) for each in (detailed, quick, given_k, latest)]
    assert found == pytest.approx([7.7434, 8.4819, 7.7434, 11.7426], abs=1e-4)
    assert p530.average_year_db(HOP) == pytest.approx(5.879, abs=5e-4)
    year = detailed.model_copy(update={"period": "average_year"}).curve(HOP, 2.2)
    assert year.percent_exceeded(35) == pytest.approx(7.7434 * 10 ** (-0.5879 - 3.5), rel=1e-3)


@pytest.mark.parametrize(
    ("p0", "fades", "enhancements"),
    [
        (1, [63.21, 9.402, 1.082, 0.1288, 0.009376, 0.001], [36.80, 2.368, 0.1666, 0.006154, 0.001693]),
        (10, [63.21, 15.26, 3.193, 0.7050, 0.08598, 0.01], [36.80, 4.116, 0.4764, 0.02302, 0.006310]),
        (100, [63.21, 24.27, 9.237, 3.817, 0.7884, 0.1], [36.80, 7.072, 1.356, 0.08609, 0.02352]),
    ],
)
def test_p530_distributions(p0, fades, enhancements):
    assert p530.fade_percent(np.array([0, 2, 5, 10, 20, 30.0]), p0) == pytest.approx(fades, rel=5e-4)
    assert p530.enhancement_percent(np.array([0, 2, 5, 10, 12.0]), p0) == pytest.approx(enhancements, rel=5e-4)


@settings(max_examples=15)
@given(st.floats(-6, 3.3))
def test_fades_are_drawn_with_the_distribution_of_p530(log_p0):
    curve = P530Edition17(model="P.530-17", occurrence_percent=10**log_p0).curve(HOP, 2.2)
    depths_db = np.array([0.5, 2, 5, 10, 20, 35, 50])
    shares = p530.fade_percent(depths_db, 10**log_p0) / 100
    assert 10 * np.log10(curve.losses(shares)) == pytest.approx(depths_db, abs=0.02)
    rise_db = np.array([1.0, 4])
    shares = 1 - p530.enhancement_percent(rise_db, 10**log_p0) / 100
    assert 10 * np.log10(curve.losses(shares)) == pytest.approx(-rise_db, abs=0.02)


def test_draws_do_not_depend_on_where_a_run_is_cut():
    whole = uniform_draws((1, 2, 3), range(100))
    assert uniform_draws((1, 2, 3), range(37, 100)).tolist() == whole[37:].tolist()
    assert not np.isin(uniform_draws((1, 2, 4), range(100)), whole).any()


def test_measured_fades_are_straight_in_log_percent_and_then_rayleigh():
    curve = MeasuredFades(model="measured", points=[[10, 1], [20, 0.04]]).curve(HOP, 2.2)
    assert curve.percent_exceeded(np.array([-1, 5, 10, 15, 40])) == pytest.approx([100, 10, 1, 0.2, 0.0004])


def test_fdp_in_its_general_form():
    i_n = Distribution()
    i_n.add(np.array([0.01, 0.5, 100]), np.array([900, 99, 1]))
    curve = P530Edition17(model="P.530-17", occurrence_percent=10).curve(HOP, 2.2)
    assert fdp_at_margin_percent(i_n, curve, 40) == pytest.approx(14.42, abs=0.02)
    assert fdp_at_margin_percent(i_n, curve, 60) == pytest.approx(15.85, abs=0.02)


def test_the_azimuths_at_which_satellites_linger():
    shell = {"altitude_km": 1414, "inclination_deg": 52, "planes": 1, "satellites_per_plane": 1}
    assert lingering_azimuths_deg(Constellation(shells=[shell]).orbits(), 40, 0) == pytest.approx(
        [53.5, 306.5], abs=0.05
    )


@pytest.mark.parametrize(
    ("modulation", "expected"),
    {
        "BPSK": (6.79, 10.53),
        "QPSK": (6.79, 10.53),
        "8-PSK": (10.01, 13.95),
        "16-PSK": (14.35, 18.44),
        "16-QAM": (10.52, 14.40),
        "64-QAM": (14.77, 18.78),
        "256-QAM": (19.38, 23.51),
        "2-FSK": (9.80, 13.54),
        "4-FSK": (7.34, 10.78),
        "2-FSK non-coherent": (10.94, 14.19),
        "4-FSK non-coherent": (8.35, 11.40),
    }.items(),
)
def test_ideal_modems(modulation, expected):
    assert [required_eb_n0_db(modulation, ber) for ber in (1e-3, 1e-6)] == pytest.approx(expected, abs=0.0051)


def test_baseband_objectives_as_carrier_ratios():
    """The FM figures are the worked examples of Roddy, Satellite Communications, 4th edition, §9.6."""
    ideal = DigitalSignal(type="digital", modulation="64-QAM", bit_rate_mbit_s=140)
    real = DigitalSignal(type="digital", modem_points=[[1e-3, 20], [1e-7, 24]], implementation_margin_db=1)
    assert (ideal.required_db(1e-6, 28), real.required_db(1e-6, 28)) == pytest.approx((25.77, 24), abs=0.005)
    telephony = FdmFmSignal(type="fdm_fm", test_tone_deviation_khz=35, top_frequency_khz=108)
    television = TvFmSignal(type="tv_fm", peak_deviation_mhz=9, top_frequency_mhz=4.2, improvement_db=11.8)
    assert (25 + telephony.gain_db(0.7778), 62 - television.gain_db(26.4)) == pytest.approx((45.7, 27.8), abs=0.05)


@pytest.mark.parametrize(
    ("distance_km", "ducting", "troposcatter", "uncorrected"),
    [
        (100, 158.57, 191.58, 158.46),
        (150, 170.41, 201.47, 167.95),
        (200, 182.49, 210.33, 177.68),
        (300, 209.61, 226.59, 200.11),
    ],
)
def test_mode_1(distance_km, ducting, troposcatter, uncorrected):
    path, plain = InlandPath(15, 45, 0.1), InlandPath(15, 45, 0.1, corrected=False)
    found = path.ducting_db(distance_km), path.troposcatter_db(distance_km), plain.loss_db(distance_km)
    assert found == pytest.approx((ducting, troposcatter, uncorrected), abs=0.0051)
    assert (path.anomalous_percent, path.min_distance_km) == pytest.approx((10.520, 97.76), abs=0.005)
    assert gas_db_km(15, 7.5) == pytest.approx(0.00831 + 0.02116, abs=1e-5)


def test_mode_1_with_a_horizon_and_a_coast():
    flat_db = InlandPath(8, 45, 0.1).ducting_db(150)
    assert InlandPath(8, 45, 0.1, 1).ducting_db(150) - flat_db == pytest.approx(20 * math.log10(1 + 4.5 * 8**0.5) + 2)
    assert InlandPath(8, 45, 0.1, -1).ducting_db(150) - flat_db == pytest.approx(-1.5 * (3 - 0.0008 - 1.0487))
    assert InlandPath(8, 45, 0.1, coast_distance_km=2).ducting_db(150) - flat_db == pytest.approx(-2)
    assert InlandPath(8, 45, 0.1, 10).shielding_db == 40


@settings(max_examples=25)
@given(
    st.floats(200, 30_000),
    st.floats(0, 180),
    st.floats(-90, 90),
    st.sampled_from([0.5, 7, 300]),
    st.sampled_from([1, 7, 2000]),
)
def test_the_screen_loses_no_satellite_in_view(altitude_km, inclination_deg, latitude_deg, step_s, stretch):
    shell = {"altitude_km": altitude_km, "inclination_deg": inclination_deg, "planes": 4, "satellites_per_plane": 3}
    orbits, samples = Constellation(shells=[shell]).orbits(), range(1000, 2003)
    timeline = Timeline(step_s, stretch, 3e8)
    places_km = ground_point_km(latitude_deg, np.array([170, 175, 190]))
    passes, every_km = Passes.over(places_km, orbits, samples, timeline), orbits.positions_km(timeline.times_s(samples))
    for place_km in places_km:
        found = np.bincount(passes.samples[passes.seen_from(place_km)[0]], minlength=len(samples))
        assert found.tolist() == (elevation_deg(place_km, every_km) >= 0).sum(axis=1).tolist()


@settings(max_examples=30)
@given(st.integers(2, 10**7), st.floats(1e-9, 1e-4))
def test_parts_cover_a_run_once_and_meet_half_way(samples, cpu_s):
    specs = [part.spec for part in Clock(1, samples, cpu_s).parts({})]
    ends = [spec["end"] for spec in specs]
    assert [spec["first"] for spec in specs] == [0, *ends[:-1]]
    assert (ends[-1], samples // 2 in ends, ends == sorted(set(ends))) == (samples, True, True)
