"""Figures from other programs and from the Bureau (tests/data/acceptance/outside)."""

import numpy as np
import pytest

import arcguard
from core.studies.registry import STUDIES, parse_scenario
from tests.scenarios import acceptance, changed, levels_db, series


@pytest.mark.parametrize("name", ["mcsat", "steam2"])
def test_the_bureaus_step_and_count(name):
    case = acceptance(f"outside/bureau-step-{name}")
    estimate = STUDIES["mask_epfd"].estimate(parse_scenario(case["scenario"]))
    assert estimate.step_s == case["expected"]["step_s"]
    assert estimate.samples == pytest.approx(case["expected"]["samples"], rel=case["tolerance"]["samples_relative"])


def test_kosias_noise_rise():
    case = acceptance("outside/kosia-kepler")
    result, expected, tolerance = arcguard.run(case["scenario"]), case["expected"], case["tolerance"]
    found = {f"{row['percent_exceeded']:g}": row["i0_n0_db"] for row in result["noise"]["percentiles"]}
    for percent, level_db in expected["i0_n0_db_by_percent_exceeded"].items():
        assert found[percent] == pytest.approx(level_db, abs=tolerance["i0_n0_db"])
    outage_percent = result["link_statistics"]["outage_percent"]
    assert outage_percent == pytest.approx(expected["outage_percent"], abs=tolerance["outage_percent"])


@pytest.mark.parametrize("method", ["fast", "fine_step"])
def test_springboks_pass_step_by_step(method):
    case = acceptance("outside/springbok-pass")
    expected, within = case["expected"], {"abs": case["tolerance"]}
    result = arcguard.run(changed(case["scenario"], {"run.method": method}))
    assert 10 * np.log10(series(case["scenario"], method)[0]) == pytest.approx(expected["epfd_db_by_step"], **within)
    assert result["max_epfd_db"] == pytest.approx(expected["max_epfd_db"], **within)
    assert result["noise"]["epfd_to_i0_n0_db"] == pytest.approx(expected["epfd_to_i0_n0_db"], **within)
    for percent, level_db in expected["epfd_db_by_percent_exceeded"].items():
        assert levels_db(result)[percent] == pytest.approx(level_db, **within)


def test_the_published_count_of_eligible_satellites():
    """Each eligible satellite adds -160 dB."""
    case = acceptance("outside/wp4a-653-l5-count")
    result = arcguard.run(case["scenario"])
    found_db = {"least": result["limits"][0]["points"][0]["measured_epfd_db"], "most": result["max_epfd_db"]}
    counts = {name: 10 ** (level_db / 10 + 16) for name, level_db in found_db.items()}
    assert counts == pytest.approx(case["expected"]["eligible_satellites"], abs=case["tolerance"])
