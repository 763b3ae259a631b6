"""Whole runs against a separate brute-force implementation and a published result (tests/data/acceptance)."""

import pytest

import arcguard
from tests.scenarios import acceptance, changed, levels_db

SMALL = ["in-line", "leo80-dwell", "leo80-highest", "leo80-hold", "polar588-separation"]
LONG_IN_NUMPY = dict.fromkeys(["leo80-dwell", "leo80-highest", "0", "40"], pytest.mark.long)


def cases(names, method):
    return [pytest.param(x, method, marks=() if method == "fast" else LONG_IN_NUMPY.get(x, ())) for x in names]


@pytest.mark.parametrize(("name", "method"), cases([*SMALL, "mega4408"], "fast") + cases(SMALL, "fine_step"))
def test_levels_within_a_tenth_of_a_db(name, method):
    case = acceptance(name)
    result = arcguard.run(changed(case["scenario"], {"run.method": method}))
    expected = case["expected"]["epfd_db_exceeded_for_percent"]
    assert result["max_epfd_db"] == pytest.approx(case["expected"]["max_epfd_db"], abs=0.1)
    assert {percent: levels_db(result)[percent] for percent in expected} == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize(("name", "method"), cases(SMALL, "dual_step"))
def test_dual_step_agrees_statistically(name, method):
    """Each level of the brute force is exceeded for the same time, to a tenth of that time and 0.15 dB."""
    case = acceptance(name)
    result = arcguard.run(changed(case["scenario"], {"run.method": method}))
    assert result["max_epfd_db"] == pytest.approx(case["expected"]["max_epfd_db"], abs=0.1)
    cdf = list(zip(result["cdf"]["epfd_db"], result["cdf"]["percent_exceeded"], strict=True))
    for percent, level_db in case["expected"]["epfd_db_exceeded_for_percent"].items():
        assert max(found for db, found in cdf if db >= level_db + 0.15) <= 1.1 * float(percent)
        assert min((found for db, found in cdf if db <= level_db - 0.15), default=100) >= 0.9 * float(percent)


@pytest.mark.parametrize(
    ("latitude", "method"), cases(["0", "20", "40"], "fast") + cases(["0", "20", "40"], "fine_step")
)
def test_the_published_distribution_of_arc_separation(latitude, method):
    case = acceptance("published/wp4a-653")
    places = ("ngso.earth_stations.stations.0.latitude_deg", "gso.earth_station.latitude_deg")
    run = {"run.method": method} | ({"run.step_s": 50} if method == "fine_step" else {})  # 20 000 draws, to be quick
    result = arcguard.run(changed(case["scenario"], run | dict.fromkeys(places, int(latitude))))
    cdf = result["link_statistics"]["arc_separation_cdf"]
    found = [cdf["fraction_at_or_below"][cdf["angle_deg"].index(angle)] for angle in case["angle_deg"]]
    assert found == pytest.approx(case["fraction_at_or_below_by_latitude"][latitude], abs=case["tolerance"])
