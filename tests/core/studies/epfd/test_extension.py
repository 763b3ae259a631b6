"""An automatic run goes on until every point is decided."""

import pytest

import arcguard
from tests.scenarios import small

DAY_S = 86_400


def run(level_db, percent=99, **changes):
    return arcguard.run(
        small({"run": {"max_duration_s": 64 * DAY_S, **changes}, "limits": [{"points": [[level_db, percent]]}]})
    )


@pytest.fixture(scope="module")
def true_db():
    """The level exceeded for 1 % of a long run."""
    return arcguard.run(small({"run.duration_s": 200 * DAY_S}))["percentiles"][3]["epfd_db"]


@pytest.mark.parametrize(("margin_db", "verdict"), [(10, "pass"), (-10, "fail")])
def test_a_wide_margin_is_decided_in_the_first_round(true_db, margin_db, verdict):
    result = run(true_db + margin_db)
    assert (result["verdict"], result["run"]["ended"]) == (verdict, "decided")
    assert result["run"]["duration_s"] == pytest.approx(DAY_S, abs=1)


@pytest.mark.parametrize(("margin_db", "verdict"), [(0.35, "pass"), (-0.35, "fail")])
def test_a_narrow_margin_takes_more_rounds(true_db, margin_db, verdict):
    assert run(true_db + margin_db, max_duration_s=DAY_S)["verdict"] == "inconclusive"
    result = run(true_db + margin_db)
    assert (result["verdict"], result["run"]["ended"]) == (verdict, "decided")
    assert round(result["run"]["duration_s"] / DAY_S) in (2, 4, 8, 16, 32, 64)


def test_no_margin_reaches_the_cap_and_says_so(true_db):
    result = run(true_db, max_duration_s=5 * DAY_S)
    assert (result["verdict"], result["run"]["ended"]) == ("inconclusive", "cap")
    assert result["run"]["duration_s"] == pytest.approx(5 * DAY_S, abs=1)
    assert "inside the 95 % confidence interval" in result["verdict_reason"]
    assert "stopped at its cap of 5 days" in result["warnings"][-1]


def test_rounds_add_up_to_the_same_samples_as_one_run(true_db):
    extended = run(true_db, max_duration_s=5 * DAY_S, step_s=0.5)
    whole = arcguard.run(small({"run.duration_s": 5 * DAY_S}))
    levels = [[row["epfd_db"] for row in result["percentiles"]] for result in (extended, whole)]
    assert (extended["run"]["samples"], levels[0]) == (864_000, pytest.approx(levels[1], abs=0.021))


def test_more_time_is_not_spent_where_it_cannot_help(true_db):
    result = run(true_db + 10, step_s=5)
    assert (result["verdict"], result["run"]["ended"], result["run"]["duration_s"]) == (
        "inconclusive",
        "undecidable",
        DAY_S,
    )


def test_a_run_does_not_stop_because_no_pass_has_happened_yet():
    """One satellite and a narrow beam: the first 5 million samples hold no pass near the axis."""
    lone = {"altitude_km": 700, "inclination_deg": 60, "planes": 1, "satellites_per_plane": 1}
    changes = {"ngso.constellation.shells": [lone], "ngso.tracking.arc_avoidance.angle_deg": 0}
    changes |= {"gso.earth_station.antenna.diameter_m": 18, "limits": [{"points": [[-100, 100]]}]}
    first = arcguard.run(small(changes | {"run": {"method": "fast", "max_cpu_s": 0.1}}))
    assert first["worst_pass"]["epfd_db"] > first["max_epfd_db"] + 20
    limit = {"points": [[first["worst_pass"]["epfd_db"] - 3, 100]]}
    cap_s = 4 * first["run"]["duration_s"]
    result = arcguard.run(small(changes | {"limits": [limit], "run": {"max_duration_s": cap_s}}))
    assert (result["verdict"], result["run"]["ended"]) == ("inconclusive", "cap")
    assert result["run"]["duration_s"] == pytest.approx(cap_s)
    assert "No sample exceeds it, but a pass" in result["verdict_reason"]
