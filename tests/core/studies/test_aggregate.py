"""`aggregate_epfd` against its check values, exact enumeration, single runs, and itself on one clock."""

import io
import itertools
import json
import math
import zipfile

import numpy as np
import pytest

import arcguard
from core.engine.lifetime import joint
from core.studies import examples, job_files
from core.studies.mask_epfd.setting import MaskSetting
from core.studies.registry import STUDIES, parse_scenario
from tests.mask_scenarios import filed, flat, mask_xml
from tests.scenarios import changed, for_life, levels_db

A, B = [[-170, 0.9], [-160, 0.1]], [[None, 0.5], [-165, 0.5]]
DISH = "gso.earth_station.antenna.diameter_m"
ONE = for_life({DISH: 0.6, "run": {"precision_db": 0.5, "max_cpu_s": 1}})


def aggregate(systems, changes=None):
    named = [{"name": f"S{at}", **(x if isinstance(x, dict) else {"distribution": x})} for at, x in enumerate(systems)]
    shared = {name: ONE[name] for name in ("frequency_ghz", "gso", "run")}
    return changed({"kind": "aggregate_epfd", **shared, "systems": named}, changes)


def run(scenario):
    return arcguard.run(scenario, workers=1)


def level_at(result, percents):
    """With a limit point at each percentage not exceeded, the level that each measured."""
    return [point["measured_epfd_db"] for point in result["limits"][0]["points"]][: len(percents)]


def probing(percents):
    return {"limits": [{"points": [[-100, percent] for percent in percents]}]}


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (A, {81: -166.99, 81.001: -159.59, 99: -159.59, 99.001: -156.99, 100: -156.99}),
        (B, {45: -170, 45.001: -163.81, 90: -163.81, 90.001: -160, 95: -160, 95.001: -158.81, 100: -158.81}),
    ],
)
def test_the_check_values(other, expected):
    assert level_at(run(aggregate([A, other], probing(expected))), expected) == list(expected.values())


def test_the_check_value_of_a_synchronised_copy():
    """A satellite that is always in view of an even antenna, and gives 10 dB more for a tenth of its orbit."""
    edge_deg = math.degrees(math.asin(math.sin(math.radians(10)) * math.sin(math.radians(72))))
    xml = mask_xml({edge_deg - 1: {0: {0: -170}}, edge_deg + 1: {0: {0: -160}}})
    plane = {
        "apogee_altitude_km": 35_786,
        "perigee_altitude_km": 35_786,
        "inclination_deg": 10,
        "node_longitude_deg": 10,
    }
    planes = [plane | {"perigee_argument_deg": 90, "arguments_of_latitude_deg": [0]}]
    system = {"ngso": {"constellation": {"planes": planes, "precession": "none"}}, "mask": {"xml": xml}}
    even = {"pattern": "table", "diameter_m": 0.6, "points": [[0, 30], [0.5, 29.9999], [60, 29.999], [61, 0], [180, 0]]}
    changes = {"gso.earth_station.antenna": even, "run.life_s": 864_000, "combine": "joint", **probing([88, 92, 100])}
    assert level_at(run(aggregate([system] * 2, changes)), "abc") == pytest.approx(
        [-166.99, -156.99, -156.99], abs=0.02
    )


def test_three_bare_distributions_match_exact_enumeration():
    random, curves = np.random.default_rng(1), []
    for _ in range(3):
        shares = np.append(0.4, np.geomspace(1, 1e-4, 7))
        levels = [None, *np.sort(random.uniform(-185, -162, 7)).tolist()]
        curves.append([list(pair) for pair in zip(levels, (shares / shares.sum()).tolist(), strict=True)])
    cases = list(itertools.product(*curves))
    powers = np.array([[0 if db is None else 10 ** (db / 10) for db, _ in case] for case in cases])
    shares, totals = np.array([math.prod(share for _, share in case) for case in cases]), powers.sum(axis=1)
    result = run(aggregate(curves, {"truncation_percent": 0, "limits": [{"points": [[-178, 99]]}]}))
    for level_db, percent in zip(result["cdf"]["epfd_db"], result["cdf"]["percent_exceeded"], strict=True):
        least, most = (100 * shares[totals > 10 ** ((level_db + db) / 10)].sum() for db in (0.015, -0.005))
        assert least - 1e-10 <= percent <= most + 1e-10
    assert result["max_epfd_db"] == round(10 * math.log10(totals.max()), 2)
    above = totals > 10**-17.8
    expected = shares[above] @ (powers[above] / totals[above, None]) / shares[above].sum()
    assert [system["share_of_excess"] for system in result["systems"]] == pytest.approx(expected, abs=2e-3)


def test_three_steady_systems_pass_the_10_percent_point_and_four_fail():
    three, four = (run(aggregate([[[-174, 1]]] * count))["limits"][0] for count in (3, 4))
    assert three["id"] == "76-1A/0.6m/40kHz"
    assert [(x["points"][1]["measured_epfd_db"], x["points"][1]["verdict"]) for x in (three, four)] == [
        (-169.23, "pass"),
        (-167.98, "fail"),
    ]


def test_a_breach_between_the_points_fails_and_a_sole_back_off_mends_it():
    scenario = aggregate([[[-171, 0.5], [-169, 0.5]], [[-190, 1]]])
    result = run(scenario)
    assert (result["verdict"], {point["verdict"] for point in result["limits"][0]["points"]}) == ("fail", {"pass"})
    cut_db, never = (system["sole_back_off_db"] for system in result["systems"])
    limit = 10 ** ((-170 + 1.4 * math.log10(2)) / 10)
    assert (cut_db, never) == (pytest.approx(-169 - 10 * math.log10(limit - 1e-19), abs=0.02), None)
    assert run(changed(scenario, {"systems.0.back_off_db": cut_db}))["verdict"] == "pass"
    span = {"field": "systems[0].back_off_db", "low": 0, "high": 5, "tolerance": 0.02}
    assert run({"kind": "solve", "base": scenario, **span})["value"] == pytest.approx(cut_db, abs=0.03)


def test_truncation_drops_peaks_that_coincide_and_says_so():
    rare = [[-180, 1 - 1e-5], [-161, 1e-5]]
    cut, full = (run(aggregate([rare] * 2, {"truncation_percent": percent})) for percent in ("auto", 0))
    assert list(cut["maximum"].values()) == [-157.99, -160.95, 0.0001, "truncated"]
    assert (cut["verdict"], full["verdict"], full["maximum"]["used"]) == ("pass", "fail", "full")
    assert any("met only because" in warning for warning in cut["warnings"])


@pytest.mark.parametrize(
    ("fades", "down", "rise", "carried", "loss"),
    [(True, 0.03077, 0.21, 3.2583, 2.16), (False, 0.03262, 6.2, 3.2574, 2.19)],
)
def test_the_check_case_of_the_link(fades, down, rise, carried, loss):
    """London at 29 GHz. The satellite is placed for the validation example's elevation of 31.077°."""
    rain = {"rate_mm_h": 26.48052, "height_km": 2.452733, "station_height_km": 0.031383, "tilt_deg": 0}
    link = {
        "clear_sky_c_n_db": 15,
        "threshold_c_n_db": 0,
        "rain": rain,
        "sky_noise": False,
        "interference_fades": fades,
    }
    station = {"latitude_deg": 51.479, "noise_temperature_k": 200}
    changes = {"frequency_ghz": 29, "gso.link": link, "gso.satellite_longitude_deg": 10}
    changes |= {f"gso.earth_station.{name}": value for name, value in station.items()}
    offset_db = run(aggregate([B], changes))["link"]["epfd_to_i_n_db"]
    found = run(aggregate([[[-12 - offset_db, 0.99], [5 - offset_db, 0.01]]], changes))["link"]
    assert [found["unavailability_percent"][x] for x in ("without", "with")] == pytest.approx([0.03070, down], abs=2e-5)
    assert [found["spectral_efficiency"][x] for x in ("without", "with")] == pytest.approx([3.3302, carried], abs=2e-4)
    assert found["relative_unavailability_rise_percent"] == pytest.approx(rise, rel=0.025)
    assert found["throughput_loss_percent"] == pytest.approx(loss, abs=0.006)


def test_i_n_follows_from_the_epfd():
    """-160 in 40 kHz, at 11.7 GHz and 15 dB/K."""
    kelvin = 10 ** ((20 * math.log10(0.6 * 11.7 / 0.299792458) + 7.7 - 15) / 10)
    result = run(aggregate([[[-160, 1]]], {"frequency_ghz": 11.7, "gso.earth_station.noise_temperature_k": kelvin}))
    assert result["noise"]["max"]["i0_n0_db"] == pytest.approx(-5.24, abs=0.01)


def test_one_system_and_its_own_csv_give_its_single_run(tmp_path):
    single = run(changed(ONE, {"limits": ["22-1A"]}))
    (tmp_path / "cdf.csv").write_bytes(STUDIES["epfd"].files["cdf.csv"](single))
    from_file = aggregate([{"distribution": {"file": str(tmp_path / "cdf.csv")}}])
    simulated, bare = run(aggregate([{"ngso": ONE["ngso"]}])), run(from_file)
    assert levels_db(simulated) == levels_db(single)
    assert simulated["systems"][0]["single_entry_margin_db"] == single["worst_margin_db"]
    assert all(0 <= levels_db(bare)[p] - db < 0.101 for p, db in levels_db(single).items())
    for changes, words in (({DISH: 1.2}, "another dish"), ({"reference_bandwidth_khz": 1000}, "another bandwidth")):
        with pytest.raises(arcguard.InputError, match=words):
            run(changed(from_file, changes))


def assert_intervals_meet(one, other, rise_db=0):
    (low_db, high_db), (least_db, most_db) = (row["confidence_interval_db"] for row in (one, other))
    assert low_db + rise_db <= most_db and least_db <= high_db + rise_db and most_db - least_db < 1.5, (one, other)


def test_joint_agrees_with_convolution_for_unrelated_systems_and_not_for_synchronised_ones():
    own, mask = {"ngso": ONE["ngso"]}, filed(flat(-178))
    masked = {"ngso": mask["ngso"], "mask": mask["mask"], "operating_parameters": {"max_co_frequency": 1}}
    other = changed(own, {"ngso.constellation.shells.0.altitude_km": 1310})
    unrelated = [run(aggregate([own, other, masked], {"combine": x})) for x in ("convolution", "joint")]
    assert unrelated[1]["run"]["sampling"]["mean_weight"] == pytest.approx(1, abs=0.05)
    for pair in zip(*(result["percentiles"] for result in unrelated), strict=True):
        assert_intervals_meet(*pair)
    limit = {"limits": [{"points": [[levels_db(unrelated[0]["systems"][0])["0.1"] + 2, 99.9]]}]}
    apart, in_step = (run(aggregate([own, own], {"combine": x, **limit})) for x in ("convolution", "joint"))
    for alone, doubled in zip(in_step["systems"][0]["percentiles"], in_step["percentiles"], strict=True):
        assert_intervals_meet(alone, doubled, 3.01)
    assert (apart["verdict"], in_step["verdict"]) == ("pass", "fail")
    assert [x["share_of_excess"] for x in in_step["systems"]] == pytest.approx([0.5, 0.5], abs=1e-3)
    assert 2.2 < in_step["systems"][0]["sole_back_off_db"] < 4  # 1 + g = 10^0.2 needs 2.33 dB, and the interval more


def test_a_tile_may_lie_across_tracking_windows():
    rules = {"operating_parameters": {"max_co_frequency": 1, "min_duration_s": 200}, "run": {"method": "lifetime"}}
    life = MaskSetting(parse_scenario(filed(flat(-170), rules))).life
    windows, firsts, steps = (
        np.arange(9) * life.window_steps,
        np.array([3, 2 * life.window_steps - 1]),
        life.window_steps + 9,
    )
    whole = life.start().tiles(windows, life.window_steps, windows).epfd
    across = joint.start(life.with_tiles(steps)).tiles(firsts, steps, firsts).epfd
    assert whole.all() and across.tolist() == [x for first in firsts for x in whole[first : first + steps]]


def test_the_example_has_systems_that_each_pass_and_together_fail():
    scenario = parse_scenario(examples.scenario("aggregate_epfd")).document()
    result = run(scenario)
    assert (result["verdict"], {x["single_entry_verdict"] for x in result["systems"]}) == ("fail", {"pass"})
    assert sum(x["share_of_excess"] for x in result["systems"]) == pytest.approx(1, abs=1e-5)
    report = job_files.make("report.html", scenario, result).decode()
    assert all(words in report for words in ("This is a study", "convolution", "uses the truncated maximum"))


def test_the_questions_take_an_aggregate_and_its_link():
    link = {
        "clear_sky_c_n_db": 9,
        "threshold_c_n_db": 3,
        "rain": "none",
        "criteria": {"max_throughput_loss_percent": 0.5},
    }
    changes = {"limits": "none", "gso.link": link, "gso.earth_station.noise_temperature_k": 150}
    vary = [{"field": "systems[1].back_off_db", "values": [0, 30]}]
    swept = run(
        {"kind": "sweep", "base": aggregate([{"ngso": ONE["ngso"], "back_off_db": 10}, A], changes), "vary": vary}
    )
    assert [case["verdict"] for case in swept["cases"]] == ["fail", "pass"]
    area = {"min_latitude_deg": 40, "max_latitude_deg": 41}
    search = parse_scenario({"kind": "worst_site", "base": aggregate([A, B], changes), "area": area}).document()
    found = run(search)
    assert (found["verdict"], found["worst_limit"]) == ("fail", "link/throughput_loss")
    with zipfile.ZipFile(io.BytesIO(job_files.make("bundle.zip", search, found))) as bundle:
        assert json.loads(bundle.read("worst.json"))["kind"] == "aggregate_epfd" and bundle.read("link.svg")


@pytest.mark.parametrize(
    ("systems", "changes", "path", "words"),
    [
        ([[[-170, 0.8], [-160, 0.1]]], {}, "systems[0].distribution", "add to 0.9"),
        ([A, [[-170, 90], [-160, 10]]], {}, "systems[1].distribution", "not percentages"),
        ([A, A], {"systems.1.name": "S0"}, "systems[1].name", "Another system"),
        ([A, A], {"combine": "joint"}, "combine", "no times"),
        ([A], {"run.duration_s": 600}, "run.duration_s", "life_s"),
        ([A], {DISH: 10, "truncation_percent": 0.01}, "truncation_percent", "below 0.002"),
        (
            [{"ngso": filed("")["ngso"], "mask": {"xml": flat(-150)}}],
            {"frequency_ghz": 18},
            "frequency_ghz",
            "18",
        ),
        ([{"ngso": {"id": "x"}}], {}, "systems[0].ngso.id", "stored submission"),
    ],
)
def test_bad_input_is_refused_with_the_reason(systems, changes, path, words):
    with pytest.raises(arcguard.InputError) as refused:
        run(aggregate(systems, changes))
    assert [(problem.path, words in str(problem)) for problem in refused.value.problems] == [(path, True)]
