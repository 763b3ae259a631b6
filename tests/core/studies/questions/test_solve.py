"""Kind `solve`, and its search on margins that are known in closed form."""

import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import arcguard
from core.studies import job_files
from core.studies.common.margins import Answer
from core.studies.registry import parse_scenario
from core.studies.solve.search import MOST_TRIALS, Range, Search, is_monotonic
from tests.questions import ANGLE, POWER, base, solve, worst_site
from tests.scenarios import changed


def search_of(margin_db, span, wanted_db=0):
    """Each answer is the true margin, with an interval as wide as its aim allows."""

    def ask(values, aim):
        side_db, answers = aim.finest_db or 1, []
        for db in map(margin_db, values):
            verdict = "pass" if db >= side_db else "fail" if db < -side_db else "inconclusive"
            fields = {"worst_margin_db": db, "worst_margin_interval_db": (db - side_db, db + side_db)}
            answers.append(
                Answer(verdict=verdict, verdict_reason="", is_sampled=True, is_rough=not aim.finest_db, **fields)
            )
        return answers

    return Search(span, wanted_db, 0.25, ask)


@given(
    st.floats(2, 18),
    st.floats(1, 8),
    st.sampled_from([-1, 1]),
    st.sampled_from([0.2, 0.5]),
    st.sampled_from([0, 1]),
    st.sampled_from([math.asinh, math.floor, float]),
)
def test_the_value_passes_and_one_tolerance_beyond_it_does_not(root, slope, way, tolerance, wanted_db, shape):
    def margin_db(value):
        return wanted_db + 3 * shape(way * slope * (value - root) / 2) + 0.3

    search = search_of(margin_db, Range(0, 20, tolerance, False), wanted_db)
    good, _ = search.run()
    assert not good.answer.is_rough
    assert margin_db(good.value) >= wanted_db > margin_db(good.value - way * tolerance * 1.001) - 0.02
    assert search.side == ("low" if way > 0 else "high")
    assert is_monotonic(search.trials)
    assert len(search.trials) < MOST_TRIALS / 2


def test_a_window_of_passing_values_is_found_and_called_so():
    search = search_of(lambda x: 4 - 2 * abs(x - 12), Range(0, 20, 0.1, False))
    assert search.run()[0].value == pytest.approx(10.05, abs=0.06)
    assert not is_monotonic(search.trials)


def test_whole_numbers_stay_whole():
    good, bad = search_of(lambda x: 6.6 - x, Range(1, 64, 1, True)).run()
    assert (good.value, bad.value) == (6, 7)


@pytest.mark.parametrize(("field", "low", "high", "tolerance"), [(POWER, -160, -120, 0.5), (ANGLE, 4, 20, -1)])
def test_separate_jobs_pass_at_the_value_and_not_beyond(field, low, high, tolerance):
    scenario = solve(field, low, high, abs(tolerance), {POWER: -132})
    result = arcguard.run(scenario)
    assert (result["found"], result["verdict"], result["failing_side"]) == (
        True,
        "pass",
        "high" if tolerance > 0 else "low",
    )
    assert result["worst_margin_interval_db"][0] >= 0
    solved = json.loads(job_files.make("solved.json", parse_scenario(scenario).document(), result))
    assert solved == parse_scenario(base({POWER: -132, field: result["value"]})).document()
    assert arcguard.run(solved)["verdict"] == "pass"
    assert arcguard.run(changed(solved, {field: result["value"] + tolerance}))["worst_margin_db"] < 0


def test_a_stated_margin_and_a_range_that_all_passes_or_all_fails():
    quick = {"run.precision_db": 1}
    plain, spared = (arcguard.run(solve(POWER, -160, -120, 2, quick, margin_db=db)) for db in (0, 10))
    assert plain["value"] - spared["value"] == pytest.approx(10, abs=0.5)
    assert spared["worst_margin_interval_db"][0] >= 10
    every, none = (arcguard.run(solve(POWER, low, low + 5, 2, quick)) for low in (-170, -120))
    assert (every["value"], every["failing_side"]) == (-165, None)
    assert "Both ends" in every["verdict_reason"]
    assert (none["found"], none["value"], none["verdict"], none["scenario"]) == (False, None, "fail", None)
    assert b"No value tried complies" in job_files.make("margins.svg", {"kind": "solve"}, none)


def test_with_no_limit_nothing_is_found():
    result = arcguard.run(solve(POWER, -160, -120, 2, {"frequency_ghz": 15, "limits": "auto", "run.precision_db": 3}))
    assert (result["found"], result["verdict"]) == (False, "inconclusive")
    assert "No limit applies" in result["verdict_reason"]


def test_the_power_that_complies_everywhere():
    everywhere = worst_site(40, 40, {"run.max_cpu_s": 0.2}, satellite_longitudes_deg=[-30])
    everywhere["area"] |= {"min_longitude_deg": -30, "max_longitude_deg": -20}
    result = arcguard.run(changed(solve(POWER, -160, -120, 2), {"base": everywhere}))
    assert result["scenario"]["kind"] == "worst_site"
    assert result["scenario"]["base"]["ngso"]["power"]["pfd_db"] == result["value"]
    place = {f"gso.earth_station.{name}": result["worst"][name] for name in ("latitude_deg", "longitude_deg")}
    alone = arcguard.run(base({**place, POWER: result["value"] - 0.3}))
    assert alone["verdict"] == "pass"
    assert alone["worst_margin_db"] < 2


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (solve(ANGLE, 5, 5, 1), "high: Not above low"),
        (solve(ANGLE, 0, 100, 1), f"high: at this value, base.{ANGLE}: Out of range"),
        (solve(ANGLE, 0, 10, 1e-9), "tolerance: Too fine"),
        (solve("ngso.tracking.selection", 0, 1, 1), "base.ngso.tracking.selection: Not an allowed value"),
        (solve("ngso.power.pdf_db", 0, 1, 1), f'did you mean "{POWER}"'),
        (changed(solve("ngso.power.pdf_db", 0, 1, 1), {"base": worst_site(0, 9)}), f'did you mean "{POWER}"'),
    ],
)
def test_refusals(scenario, message):
    with pytest.raises(arcguard.InputError) as refusal:
        arcguard.run(scenario)
    assert message in str(refusal.value)
