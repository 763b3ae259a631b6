"""Small ordinary files, made up after public ones, from the command line to the result."""

import json

import jsonschema
import pytest
from typer.testing import CliRunner

import arcguard
from arcguard import sources
from arcguard.cli.main import app
from arcguard.local import LocalJob
from core.models.masks.grid import Grid
from core.studies.schema import scenario_schema
from tests.scenarios import DATA, REMOVE, changed, in_line
from tests.sharing_scenarios import SHORT

FIELD = DATA / "field"


def convert(name, target, *flags):
    done = CliRunner().invoke(app, ["convert", str(FIELD / name), "--as", target, *flags])
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


def satellites(constellation):
    return [plane["altitude_km"] for plane in constellation["planes"] for _ in plane["arguments_of_latitude_deg"]]


def test_a_bandwidth_in_another_spelling_counts():
    spelt, control = (LocalJob(FIELD / f"01-{name}.yaml") for name in ("mask-bandwidth-spelling", "control"))
    assert spelt.scenario == control.scenario
    result = spelt.run(1, None)
    assert result["verdict"] == "fail"
    assert (result["max_epfd_db"], result["worst_margin_db"]) == pytest.approx((-163.4, -1.6), abs=0.05)


def test_an_assumed_bandwidth_is_in_the_result_and_said_once(tmp_path):
    (tmp_path / "01-control.xml").write_text((FIELD / "01-control.xml").read_text().replace('refbw_khz="4"', ""))
    (tmp_path / "a.yaml").write_text((FIELD / "01-control.yaml").read_text() + "run: {duration_s: 60}\n")
    done = CliRunner().invoke(app, ["run", str(tmp_path / "a.yaml"), "--json", "--workers", "1"])
    assert json.loads(done.stdout)["warnings"][0].startswith("mask: The mask has no refbw_khz")
    assert done.stderr.count("refbw_khz") == 1


def test_heights_take_their_exponents():
    assert satellites(convert("02-sns-orbit-exponent.csv", "constellation")) == [8062] * 8


def test_a_mixed_catalogue_runs_and_claims_no_repeat():
    result = arcguard.run(FIELD / "04-mixed-catalogue.yaml", workers=1)
    assert (result["applied"]["satellites"], result["run"]["ground_track_repeat_s"]) == (400, None)
    assert "repeats" not in " ".join(LocalJob(FIELD / "04-cell-edge.yaml").warnings)


@pytest.mark.parametrize(
    ("example", "name", "count"), [("starlink-like", "04-mixed-catalogue", 400), ("oneweb-like", "06-one-eccentric", 4)]
)
def test_a_catalogue_takes_the_place_of_an_examples_shells(example, name, count):
    file = {"file": str(FIELD / f"{name}.csv"), "skip_unusable": True}
    job = LocalJob(changed(arcguard.example(example), {"ngso.constellation": file}))
    assert len(satellites(job.scenario.document()["ngso"]["constellation"])) == count
    assert job.estimate.cpu_s < 60


@pytest.mark.parametrize(
    ("kind", "path", "changes"),
    [
        ("mss_into_fixed", "mss.constellation", {"run.duration_s": 100}),
        ("heo_worst_case", "simulation.constellation", {"simulation.life_s": 100}),
        ("srs_sharing", "fixed_service.non_gso.constellation", {"fixed_service.non_gso.life_s": 100}),
        ("srs_sharing", "relay_users.constellation", {"fixed_service": REMOVE, "relay_users.life_s": 100}),
        (
            "srs_sharing",
            "relay_users.research_constellation",
            {"fixed_service": REMOVE, "relay_users.life_s": 100, "relay_users.research_longitude_deg": None},
        ),
    ],
)
def test_a_sharing_study_takes_a_catalogue_and_lists_what_it_left_out(kind, path, changes):
    file = {"file": str(FIELD / "05-one-reentering.csv"), "min_altitude_km": 300}
    scenario = changed(SHORT[kind], changes | {path: file})
    jsonschema.validate(scenario, scenario_schema())
    result = arcguard.run(scenario, workers=1)
    assert [group["satellites"] for group in result["left_out"]] == [["row 18, DEMO-16, number 80016"]]
    assert result["warnings"][0].startswith(f"{path}: Left out 1 as below min_altitude_km")


def test_the_satellite_that_sets_the_step_is_named_and_can_be_left_out():
    whole, control = LocalJob(FIELD / "05-one-reentering.yaml"), LocalJob(FIELD / "05-control.yaml")
    assert (whole.estimate.step_s, control.estimate.step_s) == pytest.approx((0.0424, 0.186), rel=3e-3)
    for words in ("DEMO-16, number 80016, at 110 km", "sets the step, which must be about 4.4 times shorter"):
        assert words in " ".join(whole.warnings)
    assert "far below" not in " ".join(control.warnings)
    file = {"file": str(FIELD / "05-one-reentering.csv"), "min_altitude_km": 300}
    result = arcguard.run(changed(control.scenario.document(), {"ngso.constellation": file}), workers=1)
    assert result["run"]["step_s"] == control.estimate.step_s
    left_out = {"reason": "below min_altitude_km, 300", "satellites": ["row 18, DEMO-16, number 80016"]}
    assert result["left_out"] == [left_out]
    assert result["warnings"][0].startswith("ngso.constellation: Left out 1 as below min_altitude_km, 300: row 18")


def test_one_ellipse_can_be_skipped():
    value = convert("06-one-eccentric.csv", "constellation", "--skip-unusable")
    assert (len(satellites(value)), value["left_out"][0]["satellites"]) == (4, ["row 6, DEMO-4, number 80004"])
    assert satellites(convert("06-one-eccentric.csv", "constellation", "--min-altitude-km", "1000")) == satellites(
        value
    )


@pytest.mark.parametrize(
    ("name", "flags", "pfd_db"),
    [
        ("07-masks-in-one-file.xml", ["--mask-id", "2"], -145),
        ("07-masks-in-one-file.xml", ["--frequency-ghz", "19.8"], -145),
        ("07-masks-in-one-file.xml", ["--frequency-ghz", "18"], -150),
        ("07-mask-with-eirp.xml", [], -150),
    ],
)
def test_one_mask_is_taken_from_several(name, flags, pfd_db):
    assert set(Grid.unpacked(convert(name, "mask", *flags)["packed_grid"]).pfd_db) == {pfd_db}


def test_cuts_from_hfss_and_planet():
    points = [[0, 34], [1.5, 31], [4, 12], [30, -5], [180, -5]]
    assert convert("08-hfss-cut.csv", "antenna") == {"pattern": "table", "points": points}
    assert convert("08-planet.msi", "antenna")["points"] == [[0, 34], [90, -5], [180, -5]]


@pytest.mark.parametrize(("ending", "count"), [("geojson", 2), ("json", 2), ("kml", 1)])
def test_gateways_from_map_files(ending, count):
    both = [{"latitude_deg": 46.95, "longitude_deg": 7.45}, {"latitude_deg": 40.42, "longitude_deg": -3.7}]
    assert convert(f"09-gateways.{ending}", "stations") == {"layout": "list", "stations": both[:count]}


def test_satellites_in_plane():
    value = convert("10-satellites-in-plane.csv", "constellation")
    assert (len(value["planes"]), satellites(value)) == (2, [550] * 44)
    assert value["file_warnings"] == ["Each plane's satellites were spaced evenly, from the node."]


def test_a_renamed_satellite_counts_once():
    (plane,) = convert("11-renamed-satellite.tle", "constellation")["planes"]
    assert plane["arguments_of_latitude_deg"] == [104]  # the later set's perigee and anomaly


def test_a_half_angle_for_the_beamwidth_draws_a_warning():
    slip = sources.read(FIELD / "13-half-beamwidth.json")
    assert "Is 2.65° the half angle, of a beam 5.3° wide?" in " ".join(LocalJob(slip).warnings)
    assert LocalJob(changed(slip, {"ngso.antenna.beamwidth_deg": 5.3})).warnings == []


def test_a_map_tells_once_of_each_file(tmp_path):
    (tmp_path / "sites.csv").write_text("Lat,Lon\n0.1,0\n0.2,0\n")
    (tmp_path / "beam.txt").write_text("0 30\n3 27\n180 -10\n")
    files = {"sites": {"file": str(tmp_path / "sites.csv")}, "ngso.antenna": {"file": str(tmp_path / "beam.txt")}}
    result = arcguard.run(in_line({"kind": "epfd_map", "run": {"duration_s": 10}, **files}), workers=1)
    told = " ".join(result["warnings"])
    assert (
        told.count("sites: The positions were read as degrees") == told.count("antenna: The table has no header") == 1
    )
