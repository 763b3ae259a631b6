"""Whole jobs over the life: their levels, their verdicts, and the check of another method's pass."""

import math
import re

import pytest

import arcguard
from core.studies.common.annex1.scenario import Run
from core.studies.registry import STUDIES
from tests.mask_scenarios import filed, flat, planes
from tests.scenarios import DATA, SELECTIONS, acceptance, changed, for_life, in_line, levels_db, small

BIN_DB = 0.01


@pytest.mark.parametrize("name", ["mega4408", "repeating", "slow-drift", "sun-synchronous"])
def test_levels_agree_with_a_separate_sampler(name):
    """Within three standard errors of the difference. Each of the two rounds to a bin."""
    case = acceptance(f"lifetime/{name}")
    result, expected = arcguard.run(case["scenario"]), case["expected"]
    rows = {f"{row['percent_exceeded']:g}": row for row in result["percentiles"]}
    for percent, level_db in expected["epfd_db_exceeded_for_percent"].items():
        low_db, high_db = rows[percent]["confidence_interval_db"]
        error_db = math.hypot((high_db - low_db) / 2 / 1.96, expected["standard_error_db"][percent], BIN_DB)
        assert rows[percent]["epfd_db"] == pytest.approx(level_db, abs=3 * error_db + BIN_DB), percent
    assert (result["run"]["method"], result["run"]["duration_s"]) == ("lifetime", 315_576_000)
    assert (result["run"]["ended"], result["lifetime"]) == ("decided", None)
    assert result["run"]["sampling"]["precision_db"] <= 0.25


@pytest.mark.parametrize("name", ["slow-drift", "mask-with-traffic", "mask-equatorial-inclined-gso", "held-random"])
def test_systems_that_a_short_run_passes_fail(name):
    quicker = {"run.max_cpu_s": 2} if name == "held-random" else {}
    assert arcguard.run(changed(acceptance(f"false-passes/{name}")["scenario"], quicker))["verdict"] == "fail"


def test_a_pass_of_three_weeks_that_the_life_refutes_is_inconclusive():
    scenario = changed(acceptance("false-passes/slow-drift")["scenario"], {"run.method": "fast"})
    result = arcguard.run(scenario)
    assert [limit["verdict"] for limit in result["limits"]] == ["pass"] * len(result["limits"])
    assert (result["verdict"], result["lifetime"]["verdict"]) == ("inconclusive", "fail")
    assert levels_db(result["lifetime"])["0.001"] == pytest.approx(-161.7, abs=0.25)
    worst = min(result["lifetime"]["limits"], key=lambda limit: limit["worst_margin_db"])
    life_db = min(worst["points"], key=lambda point: point["margin_db"])["measured_epfd_db"]
    assert f"and the life {life_db:.2f}" in result["verdict_reason"]
    assert re.search(r"the run gives -\d+\.\d\d", result["verdict_reason"])


def test_a_pass_that_the_life_confirms_stands_and_a_fail_needs_no_check():
    passed, failed = (arcguard.run(small({"limits": [{"points": [[db, 90]]}]})) for db in (-150, -230))
    assert (passed["verdict"], passed["lifetime"]["verdict"]) == ("pass", "pass")
    assert (failed["verdict"], failed["lifetime"]) == ("fail", None)


@pytest.mark.parametrize(
    ("run", "method"),
    [({}, "lifetime"), ({"step_s": 1}, "fast"), ({"duration_s": 60}, "fast"), ({"max_duration_s": 60}, "fast")],
)
def test_the_automatic_method(run, method):
    assert Run(**run).chosen_method == method


@pytest.mark.parametrize("field", ["duration_s", "max_duration_s", "start_s"])
def test_the_life_has_no_duration(field):
    with pytest.raises(arcguard.InputError, match=f"run.{field}: The lifetime method samples the whole life"):
        arcguard.run(for_life({"run": {"method": "lifetime", field: 600}}))


def test_the_same_bytes_for_any_number_of_workers():
    scenario = for_life({"ngso.tracking.selection": "random", "ngso.tracking.hold_s": 30, "run.max_cpu_s": 0.5})
    assert arcguard.run(scenario, workers=1) == arcguard.run(scenario, workers=3)


def test_a_finer_precision_is_reached_or_the_cap_is_named():
    fine, capped = (arcguard.run(for_life({"run": {"precision_db": 0.15, "max_cpu_s": cap}})) for cap in (600, 0.1))
    assert fine["run"]["ended"] == "decided"
    for row in fine["percentiles"]:
        assert row["confidence_interval_db"] == pytest.approx([row["epfd_db"]] * 2, abs=0.1501)
    assert capped["run"]["ended"] == "cap"
    assert any(warning.startswith("run.max_cpu_s") for warning in capped["warnings"])


def test_the_peak_of_an_in_line_pass_is_its_closed_form():
    peak_db = acceptance("in-line")["expected"]["max_epfd_db"]
    for limit_db, verdict in ((peak_db - 0.05, "fail"), (peak_db + 0.3, "pass")):
        assert arcguard.run(in_line({"run": {}, "limits": [{"points": [[limit_db, 100]]}]}))["verdict"] == verdict


def _ellipses(changes):
    orbit = {"apogee_altitude_km": 27_000, "perigee_altitude_km": 800, "inclination_deg": 63.435}
    return filed(flat(-150), {"ngso.constellation.planes": planes(3, 2, perigee_argument_deg=270, **orbit), **changes})


QUICK = {"run": {"method": "lifetime", "max_cpu_s": 0.1}}
REPLAYED = {
    **{rule: for_life({"ngso.tracking.selection": rule, **QUICK}) for rule in SELECTIONS},
    "kept on station": for_life({"ngso.constellation.station_keeping_deg": 1.5, **QUICK}),
    "inclined": for_life({"gso.satellite_inclination_deg": 5, "ngso.traffic.hourly": [1, 0.1] * 12, **QUICK}),
    "ellipses": _ellipses(QUICK),
    "windows": filed(flat(-150), {"operating_parameters": {"min_duration_s": 200, "max_co_frequency": 1}, **QUICK}),
}


@pytest.mark.parametrize("name", REPLAYED)
def test_the_worst_instant_can_be_replayed(name):
    scenario = REPLAYED[name]
    result = arcguard.run(scenario)
    replayed = arcguard.run(changed(scenario, {"run": result["replay"]}))
    found, again = result["worst_events"][0], replayed["worst_events"][0]
    assert again["epfd_db"] == pytest.approx(found["epfd_db"], abs=0.03)
    assert (again["time_s"], again["satellite"]) == (pytest.approx(found["time_s"], abs=1e-3), found["satellite"])


@pytest.mark.parametrize(
    "selection", ["highest_elevation_hold", pytest.param("longest_dwell", marks=pytest.mark.long), "random"]
)
def test_held_links_pass_a_peak_limit_only_above_their_ceiling(selection):
    scenario = for_life({"ngso.tracking.selection": selection, "run": {"max_cpu_s": 0.5}})
    worst = arcguard.run(changed(scenario, {"limits": [{"points": [[-100, 100]]}]}))["worst_pass"]
    assert worst["ceiling_epfd_db"] > worst["epfd_db"] + 0.1
    limits_db = {
        "fail": worst["epfd_db"] - 0.5,
        "inconclusive": worst["ceiling_epfd_db"] - 0.05,
        "pass": worst["ceiling_epfd_db"] + 0.5,
    }
    for verdict, limit_db in limits_db.items():
        result = arcguard.run(changed(scenario, {"limits": [{"points": [[limit_db, 100]]}]}))
        assert result["verdict"] == verdict
        assert ("the strongest held links" in result["verdict_reason"]) == (verdict == "inconclusive")


UNSEEN = {
    "ngso.constellation.shells": [{"altitude_km": 500, "inclination_deg": 0, "planes": 1, "satellites_per_plane": 9}]
}
SILENT = {
    "epfd": for_life(UNSEEN),
    "operational_mask": for_life({"kind": "operational_mask", **UNSEEN}),
    "operational_mask, unbroken": small({"kind": "operational_mask", **UNSEEN}),
    "mask_epfd": filed(flat(-999), {"run": {"method": "lifetime"}}),
    "never visible": DATA / "field" / "03-never-visible.yaml",
    "silent mask": DATA / "field" / "03-silent-mask.yaml",
}


@pytest.mark.parametrize("name", SILENT)
def test_no_signal_is_a_result_with_every_file(name):
    result = arcguard.run(SILENT[name])
    assert (result["max_epfd_db"], result["verdict"]) == (None, "inconclusive")
    assert any("no signal" in warning for warning in result["warnings"])
    assert all(draw(result) for draw in STUDIES[result["kind"]].files.values())


def test_a_users_whole_curve_binds_a_mask():
    result = arcguard.run(DATA / "field" / "12-whole-curve-passes.yaml")
    assert (result["verdict"], result["worst_margin_db"]) == ("fail", pytest.approx(-15.47, abs=0.1))
