"""Steps, durations, parts and whole results."""

import json
import math
from itertools import pairwise

import pytest
from scipy.optimize import brentq

import arcguard
from core.engine.common.timing import fine_step_s
from core.engine.reference.dual_step import fine_region_deg
from core.engine.runs import parts
from core.studies.common.interface import Part
from core.studies.epfd.study import EPFD
from core.studies.registry import parse_scenario
from tests.core.physics.test_orbits import one
from tests.scenarios import in_line, simulation, small

AUTO = {"run": {"method": "fast"}}


def test_the_step_with_eq_33_corrected():
    assert fine_step_s(one(550, 53), 40, 0.17) == pytest.approx(0.0661, abs=1e-4)
    at_zenith_s = math.radians(0.17) * 550 / (5 * 6928.145 * 1.0525e-3)
    assert fine_step_s(one(550, 53), 90, 0.17) == pytest.approx(at_zenith_s, rel=1e-3)


def test_the_fastest_shell_sets_the_step_and_eq_38_the_coarse_one():
    slow = small()["ngso"]["constellation"]["shells"][0]
    timing = simulation(small(AUTO | {"ngso.constellation.shells": [slow, slow | {"altitude_km": 550}]})).timing
    beamwidth_deg = 69.282 / (3 * 11.2 / 0.299792458)
    assert timing.step_s == pytest.approx(fine_step_s(one(550, 53), 43.62, beamwidth_deg), rel=1e-3)
    assert timing.coarse_steps == int(5 * 1.5 / beamwidth_deg)
    assert (fine_region_deg(117), fine_region_deg(10)) == (3.5, pytest.approx(3.981, abs=1e-3))


@pytest.mark.parametrize("more", [{}, {"run.hits": 40}, {"run.step_s": 0.01}])
def test_an_automatic_run_is_long_enough_for_every_point(more):
    timing = simulation(small(AUTO | more)).timing
    assert 5_000_000 <= timing.distinct(timing.samples) < 5_500_000


def test_an_automatic_run_covers_whole_repeats_of_the_track():
    altitude_km = brentq(lambda h: one(h, 53).rate_rad_s[0] / -one(h, 53).node_rate_rad_s[0] - 43 / 3, 500, 900)
    changes = {"ngso.constellation.shells.0.altitude_km": altitude_km, "limits": [{"points": [[-150, 99]]}]}
    timing = simulation(small(AUTO | changes)).timing
    assert timing.duration_s == pytest.approx(43 * one(altitude_km, 53).period_s[0], abs=timing.step_s)


def stretch(first, end):
    return Part({"layout": (None, 0, 0), "stretch": (0, 3000, first, end)}, 1)


@pytest.mark.parametrize("selection", ["highest_elevation", "largest_arc_separation", "random"])
def test_cutting_a_run_changes_nothing_where_links_forget(selection):
    scenario = parse_scenario(
        small({"ngso.tracking.selection": selection, "run.method": "fine_step", "run.duration_s": 1500})
    )
    whole, cut = (
        EPFD.combine(scenario, [EPFD.run(scenario, stretch(a, b), float) for a, b in pairwise(cuts)])
        for cuts in ([0, 3000], [0, 1, 777, 1801, 3000])
    )
    assert (cut.cdf, cut.link_statistics, cut.worst_events[0]) == (
        whole.cdf,
        whole.link_statistics,
        whole.worst_events[0],
    )


@pytest.mark.parametrize("method", ["fast", "fine_step"])
def test_held_links_are_cut_once_a_day_at_most(method):
    def firsts(duration_s):
        changes = {"ngso.tracking.selection": "longest_dwell", "run.method": method, "run.step_s": 0.01}
        model = simulation(small(changes | {"run.duration_s": duration_s}))
        return [each.first for each in parts.cut(model, 0, model.timing.samples)]

    assert firsts(86_400) == [0]
    assert len(later := firsts(100 * 86_400)) > 1
    assert all(first % 8_640_000 == 0 for first in later)


@pytest.mark.parametrize("selection", ["highest_elevation", "longest_dwell", "random"])
def test_the_result_does_not_depend_on_the_workers(selection):
    scenario = small({"ngso.tracking.selection": selection, "run.duration_s": 15 * 86_400})
    assert len(EPFD.plan(parse_scenario(scenario))) > 1
    assert json.dumps(arcguard.run(scenario, workers=1)) == json.dumps(arcguard.run(scenario, workers=3))


QUIET = {"ngso.power.transmit_dbw_hz": -110}


@pytest.mark.parametrize(
    ("changes", "verdict", "reason"),
    [
        (QUIET | AUTO, "pass", "this site only"),
        (QUIET, "inconclusive", "too short"),
        (QUIET | {"run.step_s": 0.001, "run.duration_s": 5000}, "inconclusive", "however fine its step"),
        (QUIET | AUTO | {"run.step_s": 0.7}, "inconclusive", "eq. (34)"),
        (QUIET | AUTO | {"run.hits": 4}, "inconclusive", "eq. (34)"),
        (AUTO | {"ngso.tracking.arc_avoidance.latitude_deg": 60}, "inconclusive", "No transmitting satellite"),
        ({"ngso.power.transmit_dbw_hz": -40}, "fail", "exceeds 22-4A1/3m/40kHz"),
        ({"frequency_ghz": 15}, "not_applicable", "covers 15 GHz"),
        ({"gso.earth_station.antenna.diameter_m": 2}, "not_applicable", "not 2 m"),
        ({"limits": [{"name": "mine", "points": [[-210, 50]]}, "22-4A"]}, "fail", "exceeds mine"),
        ({"limits": [{"points": [[-110, 50]]}, {"points": [[-210, 50]]}]}, "fail", "exceeds user curve 2."),
    ],
)
def test_verdicts(changes, verdict, reason):
    result = arcguard.run(small(changes))
    assert result["verdict"] == verdict
    assert reason in result["verdict_reason"]
    json.dumps(result, allow_nan=False)


def test_the_hash_tells_scenarios_apart():
    assert parse_scenario(in_line()).sha256() != parse_scenario(in_line({"run.seed": 1})).sha256()
