"""Kind `sweep`."""

import csv
import io
import json

import pytest

import arcguard
from core.studies import examples, job_files
from core.studies.common.questions import trials
from core.studies.registry import STUDIES, parse_scenario
from tests.mask_scenarios import filed, flat
from tests.questions import ANGLE, DISH, POWER, base, sweep
from tests.scenarios import changed, small

LOOSE = {"run.precision_db": 0.5}


@pytest.fixture(scope="module")
def swept():
    scenario = sweep({ANGLE: [4, 95], DISH: [1.2, 3], POWER: [-155, -130]}, LOOSE)
    return parse_scenario(scenario).document(), arcguard.run(scenario)


def test_the_last_field_runs_fastest_and_an_invalid_case_is_marked(swept):
    _, result = swept
    assert [list(case["values"].values()) for case in result["cases"]][:3] == [
        [4, 1.2, -155],
        [4, 1.2, -130],
        [4, 3, -155],
    ]
    assert [case["verdict"] for case in result["cases"]] == ["pass", "fail"] * 2 + ["inconclusive"] * 4
    assert all(case["error"].startswith(f"{ANGLE}: Out of range") for case in result["cases"][4:])
    assert result["verdict"] == "fail"
    assert "4 of the cases could not be run" in result["warnings"][0]


def test_cases_agree_with_separate_jobs_within_their_intervals(swept):
    for case in swept[1]["cases"][1:3]:
        alone = arcguard.run(base(LOOSE | case["values"] | {"run.seed": 7}))
        (low_db, high_db), (own_low_db, own_high_db) = (x["worst_margin_interval_db"] for x in (alone, case))
        assert own_low_db <= high_db
        assert low_db <= own_high_db
        assert own_high_db - own_low_db <= 1
        assert case["verdict"] == alone["verdict"]
        assert case["max_epfd_db"] == pytest.approx(alone["max_epfd_db"], abs=1)


def test_power_moves_every_level_by_exactly_as_much(swept):
    weak, strong = swept[1]["cases"][:2]
    assert weak["worst_margin_db"] - strong["worst_margin_db"] == pytest.approx(25, abs=1e-6)
    assert strong["curve"]["epfd_db"] == pytest.approx([db + 25 for db in weak["curve"]["epfd_db"]])


def test_a_ceiling_on_the_power_is_not_taken_for_a_plain_gain():
    one, other = (parse_scenario(base({POWER: db, "ngso.power.max_eirp_dbw": -5})) for db in (-140, -120))
    assert STUDIES["epfd"].gain_db(one, other) is None
    assert STUDIES["epfd"].gain_db(*(parse_scenario(base({POWER: db})) for db in (-140, -120))) == 20
    assert STUDIES["epfd"].gain_db(parse_scenario(base()), parse_scenario(base({ANGLE: 3}))) is None


def test_cases_are_sampled_at_the_same_instants():
    """A change that touches nothing near the beam then changes nothing, where fresh samples would scatter."""
    result = arcguard.run(sweep({"ngso.tracking.min_elevation_deg": [25, 25.001, 25.002]}, {"run.precision_db": 2}))
    margins_db = [case["worst_margin_db"] for case in result["cases"]]
    assert max(margins_db) - min(margins_db) <= 0.03


def test_the_files(swept):
    file = job_files.maker(*swept)
    rows = list(csv.DictReader(io.StringIO(file("cases.csv").decode("utf-8-sig"))))
    assert [(row[POWER], row["verdict"]) for row in rows[:2]] == [("-155", "pass"), ("-130", "fail")]
    assert float(rows[1]["worst_margin_db"]) == swept[1]["cases"][1]["worst_margin_db"]
    assert b"angle_deg 4, diameter_m 3, pfd_db -130" in file("cdf.svg")
    assert b"Notes on single cases" in file("report.html")


def test_choices_and_an_unbroken_run_give_the_numbers_of_separate_jobs(monkeypatch):
    """`hold_s` was filled in for `random`, and gives way. Long cases keep their own parts, with the same result."""
    field, short = "ngso.tracking.selection", {"run.duration_s": 600, "limits": [{"points": [[-230, 50]]}]}
    vary = [{"field": field, "values": ["random", "highest_elevation"]}]
    scenario = parse_scenario({"kind": "sweep", "base": small(short | {field: "random"}), "vary": vary}).document()
    result = arcguard.run(scenario, workers=1)
    for case in result["cases"]:
        assert case["worst_margin_db"] == arcguard.run(small(short | case["values"]))["worst_margin_db"]
    monkeypatch.setattr(trials, "_LONG_ALONE_S", 0)
    assert all("of" in part.spec for part in STUDIES["sweep"].plan(parse_scenario(scenario)))
    assert arcguard.run(scenario, workers=2) == result


def test_other_kinds_are_swept():
    heo = examples.scenario("heo_worst_case")
    heo.pop("simulation", None)
    scenario = {"kind": "sweep", "base": heo, "vary": [{"field": "threshold_percent", "values": [1, 10]}]}
    result = arcguard.run(scenario)
    assert result["cases"][1]["worst_margin_db"] - result["cases"][0]["worst_margin_db"] == pytest.approx(10, abs=0.01)
    assert b"No case has a distribution" in job_files.make("cdf.svg", parse_scenario(scenario).document(), result)
    masked = filed(
        flat(-150), {"run": {"method": "lifetime", "precision_db": 1}, "limits": [{"points": [[-140, 100]]}]}
    )
    result = arcguard.run(
        {"kind": "sweep", "base": masked, "vary": [{"field": "limits[0].points[0].epfd_db", "values": [-140, -160]}]}
    )
    assert [case["verdict"] for case in result["cases"]] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"ngso.tracking.arc_avoidence.angle_deg": [1]}, f'did you mean "{ANGLE}"'),
        ({"angle_deg": [1]}, f'did you mean "{ANGLE}"'),
        ({"ngso.constellation.shells[1].altitude_km": [1]}, "Allowed: ngso.constellation.shells[0] to [0]"),
        ({"ngso.tracking": [1]}, "vary[0].field: This holds several values"),
        ({"ngso..power": [1]}, "Not a path"),
        ({"__class__.x": [1]}, "The base has no __class__"),
        (
            {ANGLE: list(range(40)), POWER: list(range(40))},
            "vary: Too many cases. Got 1600. Allowed: values that make up to 1000",
        ),
        ({ANGLE: [91, 92]}, f"no case can be run; in the first, base.{ANGLE}: Out of range"),
        ({ANGLE: [[1]]}, "vary[0].values[0]: Wrong type"),
    ],
)
def test_refusals(vary, message):
    with pytest.raises(arcguard.InputError) as refusal:
        arcguard.run(sweep(vary))
    assert message in str(refusal.value)


def test_a_bad_base_is_named_by_its_path():
    with pytest.raises(
        arcguard.InputError, match=r"^base\.ngso\.constellation\.shells\[0\]\.altitude_km: Out of range"
    ):
        arcguard.run(sweep({ANGLE: [1]}, {"ngso.constellation.shells.0.altitude_km": 5}))
    with pytest.raises(arcguard.InputError, match=r"^base\.kind: Not an allowed value"):
        arcguard.run(changed(sweep({ANGLE: [1]}), {"base": sweep({ANGLE: [1]})}))


def test_a_base_may_name_files(tmp_path):
    (tmp_path / "gateways.csv").write_text("latitude,longitude\n40,-3\n41,2\n")
    scenario = sweep({ANGLE: [1]}, {"ngso.earth_stations": {"file": "gateways.csv", "cell_radius_km": 50}})
    (tmp_path / "sweep.json").write_text(json.dumps(scenario))
    assert len(arcguard.sources.read(tmp_path / "sweep.json")["base"]["ngso"]["earth_stations"]["stations"]) == 2
    (tmp_path / "gateways.csv").unlink()
    with pytest.raises(arcguard.InputError, match=r"^base\.ngso\.earth_stations\.file"):
        arcguard.sources.read(tmp_path / "sweep.json")
