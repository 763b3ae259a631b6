"""`fast` against `fine_step`, sample by sample."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.engine.fast.common.gain_table import STRIDE_ERROR, gain_table
from core.physics.antennas import earth_station, satellite
from tests.scenarios import SELECTIONS, acceptance, changed, random_scenarios, series, small


def assert_same(scenario, first=0):
    fast, fast_serving, fast_deg = series(scenario, "fast", first)
    fine, fine_serving, fine_deg = series(scenario, "fine_step", first)
    np.testing.assert_array_equal(fast_serving, fine_serving)
    assert np.abs(fast_deg - fine_deg).max() <= 1  # whole degrees, interpolated
    assert np.mean(fast_deg != fine_deg) < 0.02
    np.testing.assert_array_equal(fast > 0, fine > 0)
    np.testing.assert_allclose(10 * np.log10(fast[fine > 0] / fine[fine > 0]), 0, atol=0.05)
    return fine


@pytest.mark.parametrize("selection", SELECTIONS)
@settings(max_examples=20)
@given(data=st.data())
def test_random_scenarios(selection, data):
    scenario = data.draw(random_scenarios(selection))
    start_s = data.draw(st.sampled_from([0, 123_456, 10**8]))
    assert_same(scenario, round(start_s / scenario["run"]["step_s"]))


@pytest.mark.parametrize("selection", SELECTIONS)
def test_a_crowded_sky_with_a_cap_and_diversity(selection):
    tracking = {
        "ngso.tracking.selection": selection,
        "ngso.tracking.diversity": 2,
        "ngso.tracking.max_beams_per_satellite": 3,
    }
    scenario = changed(acceptance("mega4408")["scenario"], {"run.step_s": 0.25, "run.duration_s": 150, **tracking})
    assert assert_same(scenario).min() > 0


@pytest.mark.parametrize("selection", SELECTIONS)
def test_windows_of_eligibility_a_few_steps_long(selection):
    tracking = {"ngso.tracking.selection": selection, "ngso.tracking.min_elevation_deg": 89}
    scenario = changed(acceptance("mega4408")["scenario"], {"run.step_s": 0.5, "run.duration_s": 1500, **tracking})
    assert 0 < (assert_same(scenario) > 0).mean() < 0.6


@pytest.mark.parametrize("selection", SELECTIONS)
def test_stations_that_see_no_arc(selection):
    stations = [{"latitude_deg": latitude, "longitude_deg": 10} for latitude in (90, 84, 81.2, 78)]
    changes = {"ngso.earth_stations.stations": stations, "gso.earth_station.latitude_deg": 78}
    changes |= {"ngso.constellation.shells.0.inclination_deg": 88, "ngso.tracking.selection": selection}
    assert assert_same(small(changes)).min() > 0


@pytest.mark.parametrize(
    "pattern", [earth_station.s1428(700), satellite.s1528_1_2(40, 1.5, -30), satellite.s1528_1_4(30, 5, 20, 4, -30, 0)]
)
def test_a_straight_line_across_any_span_keeps_to_the_bound(pattern):
    def gain(chord):
        return 10 ** (pattern.gain_dbi(np.degrees(2 * np.arcsin(np.clip(chord, 0, 2) / 2))) / 10)

    pieces, random = gain_table(pattern).pieces, np.random.default_rng(0)
    start = 1.99 * random.random(20_000) ** 3
    piece = pieces[np.searchsorted(pieces["chord"], start, side="right") - 1]
    np.testing.assert_allclose(piece["gain"] + piece["slope"] * (start - piece["chord"]), gain(start), rtol=1e-3)
    end, along = np.clip(start + piece["span"] * random.choice([-1, 1], start.size), 0, 2), random.random(start.size)
    line = gain(start) + (gain(end) - gain(start)) * along
    np.testing.assert_allclose(line, gain(start + (end - start) * along), rtol=STRIDE_ERROR)
