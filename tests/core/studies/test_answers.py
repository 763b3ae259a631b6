"""The lines with which a result opens, and the questions that follow from it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcguard
from core.reporting.opening import Gist, lines_of
from core.studies import examples, job_files
from core.studies.asking import QUESTIONS, base_kinds, question
from core.studies.common.gist import deciding_point, usual_gist
from core.studies.registry import STUDIES, parse_scenario
from tests.scenarios import changed, for_life, small


def lines(result):
    return {line.label: line for line in job_files.answer_of(result.inputs(), result).lines}


def test_a_fail_is_told_with_its_margin_point_cause_and_next_step():
    limits = [{"name": "Mine", "points": [[-205, 90], [-100, 99]]}]
    result = arcguard.run(for_life({"limits": limits, "run.precision_db": 2}))
    told, point = lines(result), result["limits"][0]["points"][0]
    low_db, high_db = result["worst_margin_interval_db"]
    assert list(told) == ["Examined", "Verdict", "Margin", "Decided by", "Why", "Next"]
    assert "80 satellites" in told["Examined"].text and "a 3 m dish at 40°N 10°E" in told["Examined"].text
    assert (told["Verdict"].lead, told["Margin"].lead) == ("FAIL", f"{-205 - point['measured_epfd_db']:+.2f} dB")
    assert f"{low_db:+.2f} to {high_db:+.2f} dB). Negative means over the limit" in told["Margin"].text
    assert told["Decided by"].text.startswith("Mine at 90 % of the time: the limit is -205.00")
    assert told["Why"].text == result["why"]["summary"]
    assert "ngso.power.transmit_dbw_hz" in told["Next"].text


@pytest.mark.parametrize(
    ("changes", "verdict", "advice"),
    [
        ({}, "INCONCLUSIVE", "Set run.method to lifetime"),
        ({"frequency_ghz": 15}, "NOT APPLICABLE", "Check the frequency"),
        ({"ngso.tracking.arc_avoidance.latitude_deg": 60}, "INCONCLUSIVE", "Nothing reached the victim"),
        ({"limits": [{"points": [[-150, 99]]}]}, "PASS", "Find the worst site"),
    ],
)
def test_what_to_try_next_suits_the_verdict(changes, verdict, advice):
    told = lines(arcguard.run(small({"run.duration_s": 600, **changes})))
    assert (told["Verdict"].lead, told["Next"].text[: len(advice)]) == (verdict, advice)


def test_a_result_with_no_why_says_for_how_long_the_limit_is_broken():
    """A level that 10 % of the time passes, told in ten times the bandwidth."""
    plain = arcguard.run(small())
    level_db = next(row["epfd_db"] for row in plain["percentiles"] if row["percent_exceeded"] == 10)
    limits = [{"points": [[level_db + 10, 99]], "reference_bandwidth_khz": 400}]
    result = arcguard.run(small({"limits": limits}))
    why = usual_gist(result.inputs(), result | {"why": None}).why
    assert float(why.split()[6]) == pytest.approx(10, abs=1)
    assert "may be for 1 %" in why


def test_the_deciding_point_has_the_verdict_even_if_another_has_less_margin():
    def point(percent, margin_db, verdict):
        levels = {"epfd_db": -170, "measured_epfd_db": -170 - margin_db, "margin_db": margin_db}
        return {"percent_not_exceeded": percent, "verdict": verdict, **levels}

    def holder(verdict, *points):
        limit = {"id": "L", "table": "user", "reference_bandwidth_khz": 40, "points": points}
        return {"verdict": verdict, "limits": [limit]}

    assert deciding_point(holder("fail", point(99.9, -3, "inconclusive"), point(99, -1, "fail"))).startswith(
        "L at 99 %"
    )
    overturned = holder("inconclusive", point(99, 2, "pass")) | {"lifetime": holder("fail", point(100, -4, "fail"))}
    assert deciding_point(overturned).startswith("The check over the life: L at 100 %")


@pytest.mark.parametrize(("interval_db", "words"), [((1, None), "+1.00 dB or more"), ((None, 3), "+3.00 dB or less")])
def test_an_interval_that_is_open_on_one_side(interval_db, words):
    result = {"verdict": "pass", "verdict_reason": "So.", "warnings": ["a", "b"], "worst_margin_db": 2}
    _, verdict, margin, why = lines_of(result, "A study.", Gist(interval_db=interval_db), "")
    assert (verdict.text, words in margin.text, why.text) == ("Read it with its 2 warnings.", True, "So.")


@pytest.mark.parametrize(("kind", "base_kind"), [(kind, base) for kind in QUESTIONS for base in base_kinds(kind)])
def test_every_question_can_be_put_as_it_is_guessed(kind, base_kind):
    written = examples.scenario(base_kind)
    for base in (written, parse_scenario(written).document()):
        assert parse_scenario(question(kind, base)).base.sha256() == parse_scenario(written).sha256()


@settings(max_examples=25)
@given(st.floats(-40, 40))
def test_a_guessed_range_of_power_holds_the_value_that_the_margin_points_to(margin_db):
    asked = question("solve", small(), None, margin_db)
    assert asked["field"] == "ngso.power.transmit_dbw_hz"
    assert asked["low"] + 2 < small()["ngso"]["power"]["transmit_dbw_hz"] + margin_db < asked["high"] - 2


def test_another_field_gets_a_range_of_its_own():
    base = changed(examples.scenario("epfd"), {"ngso.power": {"mode": "fixed", "transmit_w": 2, "bandwidth_mhz": 250}})
    spans = {
        field: [question("solve", base, {"field": field})[end] for end in ("low", "high")]
        for field in (
            "ngso.power.transmit_w",
            "ngso.tracking.arc_avoidance.angle_deg",
            "ngso.constellation.shells[0].planes",
        )
    }
    assert list(spans.values()) == [[0.02, 20], [2.5, 30], [4, 16]]
    swept = question("sweep", base, {"field": "ngso.tracking.selection", "values": ["random"]})
    assert swept["vary"] == [{"field": "ngso.tracking.selection", "values": ["random"]}]
    assert question("sweep", base, {"field": "ngso.tracking.diversity"})["vary"][0]["values"] == [1, 2]
    assert "values" not in question("sweep", base, {"field": "ngso.tracking.selection"})["vary"][0]
    with pytest.raises(arcguard.InputError, match=r'did you mean "ngso\.power\.eirp_dbw"'):
        question("solve", base, {"field": "ngso.power.eirp"})
    with pytest.raises(arcguard.InputError, match="cannot be put to this kind"):
        question("worst_site", examples.scenario("srs_sharing"))
    assert set(QUESTIONS) == {kind for kind, study in STUDIES.items() if "base" in study.scenario_type.model_fields}
