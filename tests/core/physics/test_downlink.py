"""Rain and spectral efficiency against their validation values, and the closed forms against a sum over fades."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.physics.downlink import Downlink, s2131_efficiency
from core.physics.rain import RainPath, coefficients

LONDON = 51.5, 31.076991, 0, 26.48052, 2.452733 - 0.031383
TROPIC = 22.9, 22.278335, 0, 50.639304, 4.158779
EQUATOR = 3.133, 85.804596, 90, 99.151172, 4.957974 - 0.051251


@pytest.mark.parametrize(
    ("site", "frequency_ghz", "expected_db"),
    [
        (LONDON, 14.25, [0.4953, 2.1858, 6.7981, 14.8998]),
        (LONDON, 29, [2.2078, 8.5701, 23.4444, 45.1987]),
        (TROPIC, 14.25, [1.7069, 8.2716, 18.9441, 29.9117]),
        (TROPIC, 29, [6.8134, 29.3190, 59.6258, 83.5996]),
        (EQUATOR, 14.25, [2.0010, 11.0015, 21.6106, 28.8195]),
        (EQUATOR, 29, [10.2131, 48.8200, 83.3786, 96.6752]),
    ],
)
def test_the_validation_values_of_p618(site, frequency_ghz, expected_db):
    """ITU's examples for P.618-13, as the ITU-Rpy project keeps them."""
    percents = np.array([1, 0.1, 0.01, 0.001])
    assert RainPath(frequency_ghz, *site).attenuation_db(percents) == pytest.approx(expected_db, abs=1e-4)


def test_the_coefficients_of_p838_at_20_ghz():
    assert coefficients(20, 0, 0) == pytest.approx((0.09164, 1.0568), rel=6e-5)
    assert coefficients(20, 0, 90) == pytest.approx((0.09611, 0.9847), rel=6e-5)


def test_the_curve_of_s2131():
    ratios_db = np.array([-9, -5, 0, 5, 10, 20, 30])
    assert s2131_efficiency(ratios_db) == pytest.approx([0, 0.2250, 0.5933, 1.3623, 2.2813, 4.5693, 5.944], abs=5e-5)


@pytest.mark.parametrize(("c_n_db", "i_n_db"), [(0, -15.3), (5, -12.4), (10, -10.8), (15, -9.7), (20, -8.8)])
def test_the_steady_interference_that_costs_3_percent(c_n_db, i_n_db):
    i_n = np.append(0, 10 ** ((i_n_db + np.array([-0.05, 0.05])) / 10))
    clear, weaker, stronger = Downlink(c_n_db, -8, None, False, 0, True).mean_efficiency(i_n)
    assert weaker > 0.97 * clear > stronger


def by_every_fade(link, i_n):
    """Each of many thin slices of the year, by itself."""
    edges = np.geomspace(0.001, 5, 40_001)
    fades_db = np.maximum.accumulate(link.rain.attenuation_db(np.append(0.001, np.sqrt(edges[1:] * edges[:-1]))[::-1]))
    fades_db, shares = np.append(0, fades_db), np.concatenate([[95], np.diff(edges)[::-1], [0.001]]) / 100
    noise = 1 + link.sky_noise * (1 - 10 ** (-fades_db / 10)) + i_n / 10 ** (link.interference_fades * fades_db / 10)
    ratios_db = link.clear_sky_c_n_db - fades_db - 10 * np.log10(noise)
    carried = s2131_efficiency(ratios_db)
    if link.modes:
        carried = np.max([efficiency * (ratios_db >= least_db) for least_db, efficiency in link.modes], axis=0)
    down = ratios_db < link.threshold_db
    return 100 * shares @ down, shares @ (carried * ~(down & link.outage_stops_throughput))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.builds(
        Downlink,
        st.floats(6.1, 30),
        st.floats(-10, 5),
        st.builds(
            RainPath, st.floats(4, 50), *(st.floats(*x) for x in ((-70, 70), (0, 90), (0, 90), (1, 150), (1, 5)))
        ),
        st.booleans(),
        st.sampled_from([0, 0.7, 3]),
        st.booleans(),
        st.sampled_from([(), ((-2.03, 0.5), (4.07, 1.5), (12.01, 3))]),
    ),
    st.floats(-30, 25),
)
def test_the_closed_forms_agree_with_a_sum_over_every_fade(link, i_n_db):
    i_n = np.array([10 ** (i_n_db / 10)])
    down, carried = by_every_fade(link, i_n[0])
    assert link.unavailability_percent(i_n)[0] == pytest.approx(down, rel=1e-3)
    assert link.mean_efficiency(i_n)[0] == pytest.approx(carried, rel=2e-5, abs=2e-5)
