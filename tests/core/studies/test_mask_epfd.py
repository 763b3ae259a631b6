"""`mask_epfd` against check values worked out from S.1503, and against brute force."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcguard
from core.engine.fast.masks.engine import MaskEngine
from core.engine.fast.masks.windows import WindowEngine
from core.engine.masks.series import SERIES_BINS, series_bins
from core.studies.common.schedule import _drifting
from core.studies.mask_epfd.setting import MaskSetting
from core.studies.registry import parse_scenario
from tests import mask_reference as reference
from tests.mask_scenarios import AXES, SMALL, filed, flat, mask_xml, planes, random_tables
from tests.scenarios import REMOVE

BROAD = {"pattern": "table", "diameter_m": 1, "points": [[0, 10], [179, 10], [180, 0]]}


def setting(scenario):
    return MaskSetting(parse_scenario(scenario))


def calculation(scenario):
    return setting(scenario).calculation


def samples(scenario):
    model = calculation(scenario)
    return np.concatenate([batch.epfd for batch in MaskEngine(model).run(0, model.timing.samples)])


def pfd_db(xml, site_deg, satellite_deg, changes=None):
    """Of one satellite at 1200 km over this place."""
    plane = {"altitude_km": 1200, "inclination_deg": 90, "node_longitude_deg": satellite_deg[1]}
    station = {"latitude_deg": site_deg[0], "longitude_deg": site_deg[1], "antenna": BROAD}
    own = {"ngso.constellation.planes": [plane | {"arguments_of_latitude_deg": [satellite_deg[0]]}]}
    own |= {"gso.earth_station": station, "run.duration_s": 2, **(changes or {})}
    epfd = samples(filed(xml, own))[0]
    return 10 * math.log10(epfd) if epfd else None


@pytest.mark.parametrize(
    ("site_deg", "satellite_deg", "expected_deg"),
    [
        ((40, 0), (30, 5), (3.842, 11.911, -17.969, 38.977)),
        ((40, 0), (38, -4), (-32.437, -14.983, 15.691, 10.340)),
        ((-40, 0), (-45, 3), (72.826, 25.473, -11.753, 23.704)),
        ((0, 0), (2, 3), (-11.951, 12.744, -15.391, -10.023)),
    ],
)
def test_alpha_delta_longitude_azimuth_and_elevation(site_deg, satellite_deg, expected_deg):
    """Read off masks whose level is -150 dB plus one of the angles."""
    by_b, by_c = {0: {-90: {0: -240}, 90: {0: -60}}}, {0: {0: {-90: -240, 90: -60}}}
    found = [pfd_db(mask_xml(ramp, kind), site_deg, satellite_deg) + 150 for kind in AXES for ramp in (by_b, by_c)]
    assert found == pytest.approx(expected_deg, abs=6e-4)
    brute = reference.place(site_deg, reference.point(*satellite_deg, 7578.145)[None])
    assert np.ravel(brute[1:]) == pytest.approx(expected_deg, abs=6e-4)


def test_the_look_up_rule():
    places = np.array([(20, 5, 15), (-70, -40, 90), (31, 0, 0)], float).T
    assert reference.look_up(reference.tables_of(mask_xml(SMALL)), *places).tolist() == [-162, -148, -999]
    between = -176 + 0.3842 * (176 - 154 + 8 * 41.911 / 60)
    assert pfd_db(mask_xml(SMALL | {60: {0: {0: -999}}, 30: SMALL[0]}), (40, 0), (30, 5)) == pytest.approx(
        between, abs=2e-3
    )
    assert pfd_db(mask_xml(SMALL), (40, 0), (31, 5)) is None
    assert pfd_db(flat(-162), (40, 0), (30, 5), {"reference_bandwidth_khz": 1000}) == pytest.approx(-148.02, abs=1e-3)
    assert pfd_db(flat(-172, bandwidth_khz=4), (40, 0), (30, 5)) == pytest.approx(-162)


def test_the_step_and_the_length_of_the_run():
    shell = {"altitude_km": 550, "inclination_deg": 53, "planes": 72, "satellites_per_plane": 22}
    changes = {"ngso.constellation": {"shells": [shell], "orbit_model": "s1503"}, "run": {"beamwidth_deg": 1.5}}
    model = setting(filed(flat(-150), changes))
    geometry, a_day = model.geometry, 86_400 * 180 / math.pi
    rates = geometry.orbits.precession_rad_s[0] * a_day, geometry.orbits.perigee_rate_rad_s[0] * a_day
    assert rates == pytest.approx((-4.4895, 3.0247), abs=5e-5)
    assert geometry.orbits.period_s[0] == pytest.approx(5735.455, abs=5e-4)
    assert (geometry.half_angle_deg[0], geometry.step_s(16)) == (pytest.approx(0.059543, abs=5e-7), 0.123)
    full = _drifting(geometry, 0.123, 16)
    assert full.steps == math.floor(24185 * geometry.orbits.period_s[0] / 0.123) == pytest.approx(1.12774e9, rel=5e-6)
    assert full.added_precession_deg_s == pytest.approx(-2.275e-6, abs=5e-10)
    assert (model.schedule.hits, model.timing.step_s) == (1, 1.975)
    repeating = calculation(filed(flat(-150), changes | {"run.repeat_period_s": 86_100})).timing
    assert repeating.step_s == pytest.approx(0.123 * 700_001 / 700_000, rel=1e-12)
    assert repeating.duration_s == pytest.approx(16 * 86_100, abs=0.124)


ORBITS = [
    planes(4, 6, altitude_km=8000, inclination_deg=50),
    planes(8, 9, altitude_km=1400, inclination_deg=98),
    planes(1, 12, altitude_km=8062, inclination_deg=0),
    planes(6, 3, apogee_altitude_km=27_000, perigee_altitude_km=600, inclination_deg=63.4, perigee_argument_deg=270),
    planes(
        5,
        4,
        apogee_altitude_km=9000,
        perigee_altitude_km=2000,
        min_operating_height_km=5000,
        inclination_deg=120,
        perigee_argument_deg=90,
    ),
]


@st.composite
def random_cases(draw):
    xml = mask_xml(random_tables(draw(st.integers(0, 1000))), draw(st.sampled_from(list(AXES))))
    latitude_deg, longitude_deg = draw(st.sampled_from([(40, 10), (-33, 179), (0, -60), (62, 25), (-5, 100)]))
    rules = {
        "exclusion_angle_deg": draw(st.sampled_from([0, 4, 15])),
        "min_elevation_deg": [{"latitude_deg": 0, "elevation_deg": [[0, 5], [100, 30], [250, 0], [360, 5]]}],
        "max_co_frequency": draw(st.sampled_from([1, 2, 3, 50, 0])),
        "min_angle_at_station_deg": draw(st.sampled_from([0, 35])),
    }
    step_s = draw(st.sampled_from([0.5, 3, 20]))
    changes = {
        "ngso.constellation.planes": draw(st.sampled_from(ORBITS)),
        "operating_parameters": rules,
        "gso.earth_station.latitude_deg": latitude_deg,
        "gso.earth_station.longitude_deg": longitude_deg,
        "gso.satellite_longitude_deg": longitude_deg - draw(st.integers(0, 30)),
        "run": {"step_s": step_s, "duration_s": 250 * step_s},
    }
    return filed(xml, changes), xml


def assert_close(found, expected):
    np.testing.assert_array_equal(found > 0, expected > 0)
    np.testing.assert_allclose(10 * np.log10(found[found > 0] / expected[found > 0]), 0, atol=0.02)


@settings(max_examples=40)
@given(random_cases())
def test_every_sample_against_brute_force(case):
    scenario, xml = case
    parts = reference.contributions(scenario, xml, calculation(scenario).victim_pattern.gain_dbi, 250)
    assert_close(samples(scenario), reference.each_step(scenario["operating_parameters"], *parts))


@settings(max_examples=25)
@given(random_cases(), st.integers(-50, 40), st.sampled_from([(0, 1, 0), (1, 0, 0), (0, 0, 1)]))
def test_a_mask_that_is_live_at_some_angles_from_the_arc_against_brute_force(case, alpha_deg, live):
    """Time is skipped while α is beyond the live rows. A live row at an end holds for ever."""
    rows = {alpha_deg + 10 * row: {0: -150 if on else -320} for row, on in enumerate(live)}
    xml = mask_xml({-90: rows, 90: rows})
    scenario = case[0] | {"mask": {"xml": xml}}
    parts = reference.contributions(scenario, xml, calculation(scenario).victim_pattern.gain_dbi, 250)
    assert_close(samples(scenario), reference.each_step(scenario["operating_parameters"], *parts))


@settings(max_examples=15)
@given(random_cases(), st.sampled_from([7, 30]), st.integers(1, 249))
def test_every_series_of_windows_against_brute_force(case, length, cut):
    scenario, xml = case
    rules = scenario["operating_parameters"]
    rules["min_duration_s"] = (length + 0.5) * scenario["run"]["step_s"]
    model = calculation(scenario)
    slide = math.ceil(max(1, model.orbits.period_s.min() / 100 / len(model.orbits)) / model.timing.step_s)
    parts = reference.contributions(scenario, xml, model.victim_pattern.gain_dbi, 250 + 2 * length)[:3]
    expected = [reference.by_windows(rules, *parts, length, start, 250) for start in range(0, length, slide)]
    engine = WindowEngine(model, model.windows)
    assert_close(np.concatenate([b.epfd for ends in ((0, cut), (cut, 250)) for b in engine.run(*ends)]), expected[0])
    assert len(engine.counts) == len(expected)
    for counts, epfd in zip(engine.counts, expected, strict=True):
        bins = np.repeat(np.arange(1, SERIES_BINS), counts[1:])
        np.testing.assert_allclose(bins, np.sort(series_bins(epfd[epfd > 0])), atol=1)


def test_parameters_at_a_latitude():
    parameters = {
        "exclusion_angle_deg": [[0, 10], [60, 4]],
        "exclusion_by_plane": [{"plane": 2, "angle_deg": 1}],
        "max_co_frequency": [[0, 1], [50, 3]],
        "min_elevation_deg": [{"latitude_deg": 0, "elevation_deg": 5}, {"latitude_deg": 70, "elevation_deg": 20}],
    }
    local = calculation(filed(flat(-150), {"operating_parameters": parameters})).local
    assert (local.exclusion_deg.tolist(), local.most_operating, *set(local.min_elevations_deg)) == ([6, 1, 6, 6], 3, 20)


@pytest.mark.parametrize(
    ("level_db", "binned_db", "verdicts"),
    [(-160.03, -160.1, ["pass", "pass"]), (-159.95, -160, ["pass", "fail"]), (-159.9, -159.9, ["fail", "fail"])],
)
def test_levels_are_rounded_down_and_each_point_is_judged_alone(level_db, binned_db, verdicts):
    changes = {"gso.earth_station.antenna": BROAD, "run": {"beamwidth_deg": 30}}
    changes["ngso.constellation.planes"] = planes(1, 1, altitude_km=8062, inclination_deg=0)
    result = arcguard.run(filed(flat(level_db), changes | {"limits": [{"points": [[-160, 90], [-160, 100]]}]}))
    assert (result["max_epfd_db"], [point["verdict"] for point in result["limits"][0]["points"]]) == (
        binned_db,
        verdicts,
    )
    assert "not the Bureau's examination" in result["verdict_reason"]


@pytest.mark.parametrize("duration_s", [0, 120])
def test_the_result_does_not_depend_on_the_workers(duration_s):
    rules = {"exclusion_angle_deg": 5, "max_co_frequency": 2, "min_duration_s": duration_s}
    scenario = filed(mask_xml(random_tables(1)), {"operating_parameters": rules, "run.duration_s": 1e6})
    one, three = (arcguard.run(scenario, workers=workers) for workers in (1, 3))
    assert json.dumps(one, allow_nan=False) == json.dumps(three)


def test_warnings_and_a_short_run():
    result = arcguard.run(filed(mask_xml({-20: {0: {0: -190}}, 20: {0: {0: -190}}})))
    assert result["verdict"] == "inconclusive"
    text = " ".join(result["warnings"])
    assert all(words in text for words in ("the satellites reach ±50°", "none are given", "S.1503 (D4.6) would run"))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"frequency_ghz": 18}, "frequency_ghz: Outside the band.*10.7 to 12.75"),
        ({"mask": {"file": "/no/such/mask.xml"}}, "mask.file .*Cannot read"),
        ({"mask": REMOVE}, "mask: This field is required"),
        ({"mask.xml": flat("loud")}, "mask.xml.*line 5: The pfd"),
        ({"operating_parameters.exclusion_by_plane": [{"plane": 1, "angle_deg": 3}]}, "Plane 2 has no exclusion"),
        ({"ngso.constellation.planes": [ORBITS[3][0] | {"perigee_argument_deg": 10}]}, "perigee_argument_deg: S.1503"),
        ({"run": {"step_s": 0.001, "duration_s": 1e9}}, "run.duration_s: The run has"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(arcguard.InputError, match=message):
        arcguard.run(filed(flat(-150), changes))
