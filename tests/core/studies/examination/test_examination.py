"""Which runs are made, what is said of a faulty filing, and whole jobs."""

import io
import json
import math
import zipfile

import jsonschema
import openpyxl
import pytest

import arcguard
import arcguard.local
from core.engine.to_gso.receiver import Aim
from core.studies import job_files
from core.studies.examination.readings import readings
from core.studies.registry import STUDIES, parse_scenario
from core.studies.schema import scenario_schema
from tests.core.formats.files import read, zipped
from tests.core.formats.filings import database, mask_xml, rows, table_4, v10, v10_masks
from tests.examinations import QUICK, SAMPLE, between, eirp_xml, filing, pfd, setting, uplink
from tests.mask_scenarios import planes

FLAT = {0: {0: -20}}
RING = {"ngso.constellation.planes": planes(1, 1, altitude_km=1200, inclination_deg=0)}
ONE_DISH = {"tables": ["22-1A"], "diameters_m": [0.6]}


def planned(scenario):
    cases = [each.case for each in setting(scenario).links]
    return [
        (row.table, row.diameter_m, round(1000 * case.frequency_ghz(row), 2)) for case in cases for row in case.rows
    ]


def told(scenario):
    return "\n".join(STUDIES["examination"].estimate(parse_scenario(scenario)).warnings)


def test_the_runs_of_each_band():
    ku = [("22-1A", size, 10700.02) for size in (0.6, 1.2, 3, 10)]
    ku += [("22-1D", size, 11700.02) for size in (0.3, 0.45, 0.6, 0.9, 1.2, 1.8, 2.4, 3)]
    assert planned(filing([pfd(-170), between(FLAT), uplink()])) == [
        *ku,
        ("22-2", None, 14000.02),
        ("22-3", None, 10700.02),
    ]
    ka = [("22-1B", size, 17800 + half) for size in (1, 2, 5) for half in (0.02, 0.5)]
    ka += [("22-1C", size, 19700 + half) for size in (0.7, 0.9, 2.5, 5) for half in (0.02, 0.5)]
    masks = [
        pfd(-170, 17800, 20200),
        between(FLAT, 17800, 18600),
        uplink(SAMPLE, 27500, 28600),
        uplink(SAMPLE, 29500, 30000),
    ]
    assert planned(filing(masks)) == [*ka, ("22-2", None, 27500.02), ("22-3", None, 17800.02)]
    assert planned(filing([masks[2], uplink(FLAT, 29500, 30000)])) == [
        ("22-2", None, 27500.02),
        ("22-2", None, 29500.02),
    ]


def test_a_band_is_cut_where_its_inputs_change():
    band = {"link": "down", "low_frequency_mhz": 10950, "high_frequency_mhz": 11700}
    sets = [{"high_frequency_mhz": 11400}, {"low_frequency_mhz": 11400, "exclusion_angle_deg": 3}]
    scenario = filing(
        [pfd(-170, 10700, 11200), pfd(-171, 11200, 12750)],
        {"bands": [band], "operating_parameters": sets, "run": ONE_DISH},
    )
    assert [mhz for _, _, mhz in planned(scenario)] == [10950.02, 11200.02, 11400.02]


@pytest.mark.parametrize(
    ("masks", "changes", "words"),
    [
        (
            [pfd(-170)],
            {},
            "Inter-satellite, Table 22-3, 10.7 to 11.7 and 12.5 to 12.75 GHz. No e.i.r.p. mask of a satellite",
        ),
        ([pfd(-170)], {}, "Uplink. No e.i.r.p. mask of an earth station is given"),
        ([pfd(-170, 10700, 11000), between(FLAT)], {}, "Table 22-1A, 11 to 12.75 GHz. No pfd mask is given"),
        ([pfd(-170, planes=[1, 3])], {}, "No pfd mask is given for planes 2, 4"),
        (
            [pfd(-170), pfd(-171, 11000, 11500)],
            {},
            "masks[0] (mask_id 1, 10.7 to 12.75 GHz) and masks[1] (mask_id 1, 11 to 11.5 GHz): overlap",
        ),
        (
            [pfd(-170)],
            {"operating_parameters": [{}, {"low_frequency_mhz": 12000, "max_co_frequency": 2}]},
            "operating_parameters[0] and operating_parameters[1] overlap",
        ),
        (
            [pfd(-170)],
            {"operating_parameters.high_frequency_mhz": 11700},
            "11.7 to 12.75 GHz. No set of operating parameters",
        ),
        ([pfd(-170), uplink()], {"operating_parameters": {}}, "masks[1] (14 to 14.5 GHz) is for typical stations, but"),
        ([pfd(-170), uplink(head='ES_ID="3"')], {}, "masks[1] (14 to 14.5 GHz) is for a specific station"),
        ([pfd(-170), uplink(), uplink(stations=[{"latitude_deg": 0, "longitude_deg": 0}])], {}, "may not mix"),
        (
            [uplink(head='min_elev="10"')],
            {"operating_parameters.min_elevation_deg": 25},
            "masks[0] (14 to 14.5 GHz): its min_elev of 10° contradicts",
        ),
        ([pfd(-170), pfd(-999, planes=[2])], {}, "masks[1] (mask_id 1, 10.7 to 12.75 GHz): it has no transmission"),
    ],
)
def test_a_missing_overlapping_or_contradictory_mask_is_named(masks, changes, words):
    assert words in told(filing(masks, changes | {"run.diameters_m": [0.6]}))


@pytest.mark.parametrize(
    ("masks", "changes", "message"),
    [
        ([pfd(-170, planes=[5])], {}, r"masks\[0\].planes: The constellation has no such plane"),
        ([uplink(), pfd("loud")], {}, r"masks\[1\].xml, line 5: The pfd"),
        ([uplink(planes=[1])], {}, r"masks\[0\].planes: Only for the mask of a satellite"),
        ([{"id": "x"}], {}, r"masks\[0\].id: A stored submission"),
        ([{"file": "/no/such.xml"}], {}, r"masks\[0\].file .*Cannot read"),
        ([pfd(-170, 2000, 2100)], {}, "Nothing can be examined. Downlink, 2 to 2.1 GHz. Article 22 has no epfd limit"),
        ([], {}, "Nothing can be examined. Downlink. No pfd mask"),
        ([uplink()], {"run": {"method": "lifetime", "duration_s": 5}}, "run.duration_s: The lifetime method"),
    ],
)
def test_bad_input(masks, changes, message):
    with pytest.raises(arcguard.InputError, match=message):
        arcguard.run(filing(masks, changes))


@pytest.mark.parametrize(
    ("shells", "reduce_tracks", "step_s", "steps"),
    [
        ([(1200, 87.9, 18, 43)], False, 4.256, 23_811_330),
        ([(540, 53.2, 72, 1), (570, 70, 36, 20), (560, 97.6, 10, 52)], True, 1.880, 4_766_818),
    ],
)
def test_the_steps_of_official_result_files(shells, reduce_tracks, step_s, steps):
    names = "altitude_km", "inclination_deg", "planes", "satellites_per_plane"
    changes = {"ngso.constellation": {"shells": [dict(zip(names, x, strict=True)) for x in shells]}}
    schedule = (
        setting(filing([pfd(-170, 17800, 18600)], changes | {"run.reduce_tracks": reduce_tracks}))
        .links[0]
        .flight.schedule
    )
    assert (schedule.step_s, schedule.steps) == (step_s, pytest.approx(steps, rel=6e-4))


@pytest.fixture(scope="module")
def in_line():
    """One equatorial satellite with flat masks, and one station, by S.1503's own steps and search."""
    masks = [
        pfd(-170.03, 3700, 4200),
        uplink({0: {0: -12}}, 14000, 14500, beamwidth_deg=5),
        between({0: {0: -8}}, 17800, 18400),
    ]
    bands = [
        {"link": x, "low_frequency_mhz": low, "high_frequency_mhz": low + 100}
        for x, low in (("down", 3700), ("up", 14000), ("down", 17800))
    ]
    changes = {"name": "=1+1", "bands": bands, "run": {"diameters_m": [1.8], "max_cpu_s": 0.1}}
    scenario = parse_scenario(filing(masks, RING | changes)).document()
    return scenario, arcguard.run(scenario, workers=1)


def test_flat_masks_give_their_in_line_peaks_in_all_three_directions(in_line):
    def spreading_db(distance_km):
        return 10 * math.log10(4e6 * math.pi * distance_km**2)

    def range_km(radius_km, off_nadir_deg):
        angle = math.radians(off_nadir_deg)
        return 42164.2 * math.cos(angle) - math.sqrt(radius_km**2 - (42164.2 * math.sin(angle)) ** 2)

    runs = {run["direction"]: run for run in in_line[1]["runs"]}
    peaks_db = {
        "down": -180.03,
        "up": -12 - spreading_db(range_km(6378.145, 6.567)),
        "inter_satellite": -8 - spreading_db(range_km(7578.145, 6.172)),
    }
    for direction, peak_db in peaks_db.items():
        for found in (runs[direction], runs[direction]["lifetime"]):
            assert found["max_epfd_db"] == pytest.approx(peak_db - 0.05, abs=0.075), direction
    assert [(run["direction"], run["verdict"]) for run in in_line[1]["runs"]] == [
        ("down", "fail"),
        ("inter_satellite", "pass"),
        ("up", "pass"),
    ]
    assert (in_line[1]["verdict"], in_line[1]["worst_margin_db"]) == ("fail", -15.3)


def test_the_files(in_line):
    scenario, result = in_line
    files = zipfile.ZipFile(io.BytesIO(job_files.make("bundle.zip", scenario, result)))
    book = openpyxl.load_workbook(io.BytesIO(files.read("runs.xlsx")))
    assert (book["Summary"]["B2"].value, book["Summary"]["B2"].data_type, book["Runs"].max_row) == ("=1+1", "s", 4)
    assert job_files.make("runs.xlsx", scenario, result) == files.read("runs.xlsx")
    page = files.read("report.html").decode()
    assert all(
        words in page for words in ("not the Bureau&#39;s finding", "Inter-satellite step (D4.4)", "run.diameters_m")
    )
    assert "Format A" not in page
    assert arcguard.run(json.loads(files.read("worst.json")))["cdf"]["epfd_db"] == result["runs"][0]["cdf"]["epfd_db"]
    assert arcguard.run(json.loads(files.read("scenario.json")), workers=3) == result


@pytest.mark.parametrize(
    ("table", "diameter_m", "exclusion_deg", "is_listed"),
    [("22-1D", 0.3, 18, True), ("22-1D", 0.6, 5, False), ("22-1A", 3, 18, False), ("22-1A", 3, 30, True)],
)
def test_back_lobes_that_count_are_among_the_readings(table, diameter_m, exclusion_deg, is_listed):
    """They reach 0 dBi on a small BSS dish and -7 dBi on a large one, against 29 - 25 log α0 and the peak less 30."""
    run = {"tables": [table], "diameters_m": [diameter_m]}
    examined = setting(filing([pfd(-150)], {"run": run, "operating_parameters.exclusion_angle_deg": exclusion_deg}))
    assert any(each.subject.startswith("Back lobes") for each in readings(examined, [0], [])) == is_listed


def test_the_schema_and_the_runs_agree_on_the_default_orbit_model():
    shown = scenario_schema()["$defs"]["ExaminedConstellation"]["properties"]["orbit_model"]["default"]
    run = setting(filing([pfd(-150)])).links[0].scenario(Aim(0, 0, 0), over_life=True)
    assert (shown, run["ngso"]["constellation"]["orbit_model"]) == ("s1503", "s1503")


def test_only_a_whole_examination_passes():
    whole = filing([uplink(FLAT, beamwidth_deg=20)], RING | {"run.max_cpu_s": 0.1})
    assert (partial := arcguard.run(whole))["verdict"] == partial["procedure"]["verdict"] == "inconclusive"
    assert [run["verdict"] for run in partial["runs"]] == ["pass"]
    whole["bands"] = [{"link": "up", "low_frequency_mhz": 14000, "high_frequency_mhz": 14800}]
    result = arcguard.run(whole)
    assert [result["verdict"], result["procedure"]["verdict"], result["lifetime"]["verdict"]] == ["pass"] * 3
    assert not any(gap["prevents_pass"] for gap in result["not_examined"])
    assert arcguard.run(whole | {"run": {"search_step_deg": 1, "max_cpu_s": 0.1}})["verdict"] == "inconclusive"


def test_a_short_run_does_not_pass_what_the_life_fails():
    changes = {"ngso.constellation.planes": planes(1, 1, altitude_km=8000, inclination_deg=50), "run": QUICK}
    (run,) = arcguard.run(filing([uplink()], changes | {"run.max_cpu_s": 0.5}))["runs"]
    assert (run["verdict"], run["lifetime"]["verdict"]) == ("inconclusive", "fail")


def test_orbit_sets_are_examined_apart_and_planes_use_their_own_masks():
    def orbit_set(masks):
        return {
            "ngso": {"constellation": {"planes": planes(1, 1, altitude_km=1200, inclination_deg=0) * 2}},
            "masks": masks,
        }

    sets = [orbit_set([pfd(-170.05, planes=[2])]), orbit_set([pfd(-170.05), pfd(-160.05, planes=[1])])]
    result = arcguard.run({"kind": "examination", "filing": {"orbit_sets": sets}, "run": ONE_DISH | {"max_cpu_s": 0.1}})
    assert [(run["orbit_set"], run["max_epfd_db"]) for run in result["runs"]] == [
        ("orbit set 2", -159.7),
        ("orbit set 1", -170.1),
    ]


def test_our_own_search_stands_beside_the_recommendations():
    changes = {"operating_parameters": {"min_latitude_deg": 0, "max_latitude_deg": 0, "exclusion_angle_deg": 5}}
    changes["run"] = ONE_DISH | {
        "method": "lifetime",
        "worst_site": "worst_run",
        "max_cpu_s": 0.1,
        "search_step_deg": 1,
    }
    result = arcguard.run(filing([pfd(-150)], changes))
    (run,), site = result["runs"], result["runs"][0]["worst_site"]
    assert site["latitude_deg"] == 0 and site["verdict"] == "fail" and result["procedure"] is None
    assert site["worse_by_db"] == pytest.approx(run["worst_margin_db"] - site["worst_margin_db"], abs=0.01)
    assert "Our own search beside" in str(STUDIES["examination"].outline(result))


def test_xml_files_beside_a_constellation(tmp_path):
    both = pfd(-170)["xml"].replace("</satellite_system>", uplink()["xml"].partition(">")[2])
    head = '<non_gso_operating_parameters low_freq_mhz="{}" high_freq_mhz="{}" es_density="1e-6" es_distance="900" '
    head += 'min_angle_at_sat="2">'
    sets = "".join(
        head.format(*band) + '<max_co_freq_sat a="0">7</max_co_freq_sat></non_gso_operating_parameters>'
        for band in ((10700, 12750), (14000, 14500))
    )
    (tmp_path / "masks.zip").write_bytes(zipped({"masks.xml": both}))
    (tmp_path / "rules.xml").write_text(f"<satellite_system>{sets}</satellite_system>")
    written = filing(
        [{"file": "masks.zip", "planes": [1, 2], "beamwidth_deg": 2}], {"operating_parameters": {"file": "rules.xml"}}
    )
    jsonschema.validate(written, scenario_schema())
    (tmp_path / "scenario.json").write_text(json.dumps(written))
    scenario = arcguard.local.LocalJob(tmp_path / "scenario.json").scenario
    assert (scenario.masks[0].planes, scenario.masks[1].beamwidth_deg) == ([1, 2], 2)
    own = scenario.operating_parameters[1]
    assert (
        own.station_spacing_km,
        own.station_density_per_km2,
        own.max_co_frequency_at_satellite,
        own.min_angle_at_satellite_deg,
    ) == (900, 1e-6, 7, 2)


def test_an_srs_database_of_several_configurations(tmp_path):
    (tmp_path / "srs.mdb").write_bytes(v10())
    (tmp_path / "masks.mdb").write_bytes(v10_masks())
    (tmp_path / "scenario.yaml").write_text(
        "kind: examination\nfiling: {file: srs.mdb, masks: masks.mdb}\nrun: {diameters_m: [0.6]}"
    )
    job = arcguard.local.LocalJob(tmp_path / "scenario.yaml")
    sets = job.scenario.filing.orbit_sets
    assert [(x.name, [(mask.mask_id, mask.planes) for mask in x.masks]) for x in sets] == [
        ("configuration 1, scenario 1", [(1, [1, 2])]),
        ("configuration 1, scenario 3", [(3, None)]),
        ("configuration 2, scenario 2", [(2, [1])]),
        ("configuration 2, scenario 3", [(3, None)]),
    ]
    assert [
        x.operating_parameters[0].at(0, len(x.ngso.constellation.planes)).exclusion_deg.tolist() for x in sets[::2]
    ] == [[5, 6], [7]]
    assert "Mask 5 (10.7 to 12.75 GHz): masks: The XML of mask 5 of notice 7 is not here" in "\n".join(job.warnings)


def test_an_srs_database_with_an_uplink_and_a_mask_for_one_satellite():
    masks = database(
        masks=rows(
            "mask_id f_mask mask",
            *((1, "P", mask_xml(-170)), (2, "P", mask_xml(-160)), (4, "P", uplink()["xml"].encode())),
            (3, "E", eirp_xml("eirp_mask_es", SAMPLE, 14000, 14500, 'ES_ID="1" min_elev="3"').encode()),
            ntc_id=5,
        ),
        mask_lnk1=rows("grp_id mask_id orb_id sat_orb_id", (1, 1, -1, 0), (1, 2, 1, 2), (1, 4, 2, 0)),
        mask_lnk2=rows("grp_id seq_e_as mask_id", (3, 1, 3)),
        e_as_stn=rows(
            "grp_id seq_no stn_type bmwdth lat_deg lat_min lat_ns long_deg long_ew",
            (3, 1, "S", 0.8, 10, 30, "S", 60, "W"),
        ),
    )
    srs = table_4(non_geo=lambda old: [old[0] | {"nbr_sat_td": 2, "density": 1e-6, "avg_dist": 500.0}])
    (own,) = read(srs, "filing", masks=masks, notice=5).value["orbit_sets"]
    assert [plane["arguments_of_latitude_deg"] for plane in own["ngso"]["constellation"]["planes"]] == [
        [5, 250],
        [100],
        [0, 180],
    ]
    assert [(x["mask_id"], x.get("planes")) for x in own["masks"]] == [(1, None), (2, [2]), (3, None)]
    assert (own["masks"][2]["stations"], own["masks"][2]["beamwidth_deg"]) == (
        [{"latitude_deg": -10.5, "longitude_deg": -60}],
        0.8,
    )
    (up,) = (x for x in own["operating_parameters"] if x["link"] == "up")
    assert (up["max_co_frequency"], up["station_spacing_km"], up["min_elevation_deg"], own["repeat_period_s"]) == (
        2,
        500,
        3,
        93_784,
    )
    assert "lists it with f_mask P, but its XML is an earth station's" in own["unread"][0]["reason"]
    assert ("22-2", None, 14000.02) in planned({"kind": "examination", "filing": {"orbit_sets": [own]}})
