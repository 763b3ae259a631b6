"""`gso.link` in each kind. However a verdict is reached, the link's criteria are part of it."""

import csv
import io
import math
import zipfile

import numpy as np
import pytest

import arcguard
from core.studies import job_files
from core.studies.registry import STUDIES, parse_scenario
from tests.mask_scenarios import filed, flat
from tests.scenarios import REMOVE, changed, for_life, series, small, small_map

RAIN = {"rate_mm_h": 32, "height_km": 3.1, "station_height_km": 0.6}
LOSS, POWER = "gso.link.criteria.max_throughput_loss_percent", "ngso.power.transmit_dbw_hz"
QUICK = {"run.precision_db": 1, "run.max_cpu_s": 0.3}


def linked(scenario, changes=None):
    link = {"clear_sky_c_n_db": 9, "threshold_c_n_db": 3, "rain": RAIN}
    return changed(changed(scenario, {"gso.link": link, "gso.earth_station.noise_temperature_k": 150}), changes)


def run(scenario):
    return arcguard.run(scenario, workers=1)


def estimate(document):
    scenario = parse_scenario(document)
    return STUDIES[scenario.kind].estimate(scenario)


@pytest.fixture(scope="module")
def plain():
    return run(linked(for_life(QUICK), {"limits": "none"}))


@pytest.fixture(scope="module")
def strict(plain):
    """A criterion that needs about 6 dB less, beside a limit that is easily met."""
    return {LOSS: max(plain["link"]["throughput_loss_percent"] / 4, 0.001), "limits": [{"points": [[-100, 99]]}]}


def test_a_dry_link_against_every_sample_of_a_run():
    scenario = linked(
        small({POWER: -58, "run.duration_s": 1800}),
        {"gso.link.rain": "none", "gso.link.threshold_c_n_db": 8.5, "limits": "none"},
    )
    result, (epfd, _, _) = run(scenario), series(scenario, "fine_step")
    area_m2 = 10 ** (result["applied"]["victim_gain_dbi"] / 10) * (0.299792458 / 11.2) ** 2 / (4 * math.pi)
    ratios_db = 9 - 10 * np.log10(1 + epfd * area_m2 / (1.380649e-23 * 150 * 40e3))
    carried = (0.5933 + 0.1388 * ratios_db + 0.003 * ratios_db**2) * (ratios_db >= 8.5)
    link = result["link"]
    assert 0 < link["unavailability_percent"]["with"] == pytest.approx(100 * (ratios_db < 8.5).mean(), rel=0.02)
    assert link["throughput_loss_percent"] == pytest.approx(100 * (1 - carried.mean() / 2.0855), rel=0.02)
    assert (link["unavailability_percent"]["without"], result["verdict"]) == (0, "not_applicable")


def test_c_n_follows_from_the_eirp():
    carrier = {"eirp_dbw": 50, "carrier_bandwidth_mhz": 36, "other_losses_db": 1, "threshold_c_n_db": 3, "rain": "none"}
    overhead = {"gso.earth_station.latitude_deg": 0, "gso.satellite_longitude_deg": 10, "run.duration_s": 60}
    result = run(linked(small(overhead), {"gso.link": carrier | {"overlap_percent": 50}}))
    g_t_db = result["applied"]["victim_gain_dbi"] - 10 * math.log10(150)
    loss_db = 92.448 + 20 * math.log10(35_786 * 11.2)
    assert result["link"]["clear_sky_c_n_db"] == pytest.approx(50 - 1 - loss_db + g_t_db + 228.6 - 75.563, abs=0.01)
    assert result["link"]["epfd_to_i_n_db"] == pytest.approx(result["noise"]["epfd_to_i0_n0_db"] - 3.01, abs=0.002)


def test_solve_designs_to_a_criterion(strict):
    base = linked(for_life(QUICK), strict)
    own_db = base["ngso"]["power"]["transmit_dbw_hz"]
    span = {"field": POWER, "low": own_db - 30, "high": own_db, "tolerance": 1}
    solved = run({"kind": "solve", "base": base, **span})
    assert solved["found"] and solved["value"] < own_db - 3
    assert {trial["worst_limit"] for trial in solved["trials"]} == {"link/throughput_loss"}
    at, beyond = (run(changed(base, {POWER: solved["value"] + db})) for db in (-0.3, 1.5))
    assert (at["verdict"], beyond["verdict"]) == ("pass", "fail")
    assert at["link"]["throughput_loss_percent"] < strict[LOSS] < beyond["link"]["throughput_loss_percent"]


def test_a_sweep_of_the_power_has_each_cases_own_loss(plain, strict):
    base = linked(for_life(QUICK), strict)
    own_db = base["ngso"]["power"]["transmit_dbw_hz"]
    result = run({"kind": "sweep", "base": base, "vary": [{"field": POWER, "values": [own_db - 20, own_db]}]})
    assert [case["verdict"] for case in result["cases"]] == ["pass", "fail"]
    weak, strong = (case["link"]["throughput_loss_percent"] for case in result["cases"])
    assert weak < strong / 50 and strong == pytest.approx(plain["link"]["throughput_loss_percent"], rel=0.3)
    rows = list(csv.DictReader(io.StringIO(STUDIES["sweep"].files["cases.csv"](result).decode("utf-8-sig"))))
    assert float(rows[1]["throughput_loss_percent"]) == strong


def test_a_map_and_an_operational_mask_fail_by_the_link_alone(strict):
    mapped = run(linked(changed(small_map(), {"run": {}} | QUICK), strict))
    site = mapped["sites"][0]
    assert (site["verdict"], site["worst_limit"]) == ("fail", "link/throughput_loss")
    assert site["link"]["throughput_loss_percent"] > strict[LOSS]
    assert b"throughput_loss_percent" in STUDIES["epfd_map"].files["sites.csv"](mapped)
    masked = run(linked(for_life(QUICK | {"kind": "operational_mask"}), strict))
    assert (masked["verdict"], masked["link"]["criteria"][0]["verdict"]) == ("fail", "fail")


def test_a_short_runs_pass_is_checked_over_the_life():
    """The run ends before any satellite comes near the beam."""
    scenario = linked(filed(flat(-140)), {"limits": "none", "run": {"duration_s": 600, "max_cpu_s": 0.3}})
    short, life = (
        run(changed(scenario, x))["link"] for x in ({}, {"run": {"method": "lifetime"} | {"max_cpu_s": 0.3}})
    )
    most, least = short["throughput_loss_interval_percent"][1], life["throughput_loss_interval_percent"][0]
    assert 1.5 * most < least
    result = run(changed(scenario, {LOSS: math.sqrt(most * least)}))
    assert result["link"]["criteria"][0]["verdict"] == "pass"
    assert (result["verdict"], result["lifetime"]["verdict"]) == ("inconclusive", "fail")
    assert "link/throughput_loss" in result["verdict_reason"]


def test_the_report_prints_the_choices_and_claims_nothing_official(strict):
    noise = {"gso.link.criteria.i_n": [{"i_n_db": -10.5, "percent_not_exceeded": 80}]}
    scenario = parse_scenario(linked(for_life(QUICK), strict | noise)).document()
    result = run(scenario)
    assert [x["verdict"] for x in result["link"]["criteria"]] == ["fail", "pass"]
    with zipfile.ZipFile(io.BytesIO(job_files.make("bundle.zip", scenario, result))) as bundle:
        report, table = bundle.read("report.html").decode(), bundle.read("link.csv").decode("utf-8-sig")
        assert bundle.read("link.png").startswith(b"\x89PNG")
    for words in ("rain does not fade the interference", "rain adds sky noise", "nothing is carried", "no FCC"):
        assert words in report
    (row,) = (row for row in csv.DictReader(io.StringIO(table)) if float(row["ratio_db"]) == 3)
    assert float(row["percent_below_with"]) == pytest.approx(result["link"]["unavailability_percent"]["with"], rel=1e-4)


RELATIVE, ABSOLUTE = (
    f"gso.link.criteria.max_{name}" for name in ("relative_unavailability_rise_percent", "unavailability_rise_points")
)


@pytest.mark.parametrize(
    ("changes", "path", "words"),
    [
        ({"gso.earth_station.noise_temperature_k": REMOVE}, "gso.earth_station.noise_temperature_k", "with link"),
        ({"gso.link.rain": REMOVE}, "gso.link.rain", "required"),
        ({"gso.link.rain.height_km": 3100}, "gso.link.rain.height_km", "0 to 8"),
        ({"gso.link.eirp_dbw": 50}, "gso.link.eirp_dbw", "together with clear_sky_c_n_db"),
        ({"gso.link.threshold_c_n_db": 10}, "gso.link.threshold_c_n_db", "even in a clear sky"),
        ({"gso.link.modes": [[1, 1], [5, 0.9]]}, "gso.link.modes[1].spectral_efficiency", "more than 1"),
        ({"gso.link.modes": [[10, 1]]}, "gso.link.modes", "carries nothing"),
        ({RELATIVE: 3, "gso.link.rain": "none"}, RELATIVE, "never down"),
        ({RELATIVE: 3, "gso.link.clear_sky_c_n_db": 30}, RELATIVE, "0.001 to 5 %"),
        ({ABSOLUTE: 0.1, "gso.link.clear_sky_c_n_db": 3.01}, ABSOLUTE, "over 5 %"),
        ({ABSOLUTE: 0.0005, "gso.link.clear_sky_c_n_db": 30}, ABSOLUTE, "under 0.001 %"),
    ],
)
def test_a_link_that_cannot_be_judged_is_refused(changes, path, words):
    with pytest.raises(arcguard.InputError) as refused:
        estimate(linked(small(), changes))
    assert [(problem.path, words in str(problem)) for problem in refused.value.problems] == [(path, True)]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"gso.link.clear_sky_c_n_db": 30}, "P.618 holds for 0.001 to 5 %"),
        ({"frequency_ghz": 70, "gso.earth_station.antenna.diameter_m": 1}, "up to 55 GHz"),
        ({"gso.link.rain.station_height_km": 4}, "nothing fades"),
        ({"gso.link.modes": [[3, 1], [9, 2]]}, "almost any interference"),
    ],
)
def test_a_link_at_the_edge_of_its_models_draws_a_warning(changes, words):
    assert any(words in warning for warning in estimate(linked(small(), changes)).warnings)
