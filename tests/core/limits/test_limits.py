import math
from dataclasses import replace

import numpy as np
import pytest

from core.limits.article22 import Protected, latitude_limit_db, select
from core.limits.limit import Limit
from core.limits.verdicts import Evidence, judge, overall, samples_needed
from core.statistics.confidence import Band
from core.statistics.distributions import Excursions
from tests.core.statistics.test_distributions import of

VICTIM = Protected(11.2, "fss", 1, 3, 49.4, 40, 0, 550)


def limits(**changes):
    return {limit.id: limit for limit in select(replace(VICTIM, **changes)).limits}


def tables(**changes):
    return sorted(limit.table for limit in limits(**changes).values())


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, ["22-1A", "22-4A", "22-4A1"]),
        ({"diameter_m": 1.2}, ["22-1A"]),
        ({"diameter_m": 4.5}, ["22-4A"]),
        ({"frequency_ghz": 10.7}, ["22-1A", "22-4A", "22-4A1"]),
        ({"frequency_ghz": 11.7}, ["22-1A", "22-4A", "22-4A1"]),
        ({"frequency_ghz": 10.69}, []),
        ({"frequency_ghz": 12.0}, []),
        ({"frequency_ghz": 12.0, "itu_region": 2}, ["22-1A", "22-4A", "22-4A1"]),
        ({"frequency_ghz": 12.0, "service": "bss", "diameter_m": 0.6}, ["22-1D"]),
        ({"gso_inclination_deg": 4.6}, ["22-1A", "22-4A1"]),
        ({"frequency_ghz": 18, "diameter_m": 2, "gain_dbi": 50}, ["22-1B", "22-1B", "22-4B", "22-4B"]),
        ({"frequency_ghz": 17.5, "diameter_m": 1, "itu_region": 2, "service": "bss"}, ["22-1B", "22-1B"]),
        ({"frequency_ghz": 18, "diameter_m": 1, "service": "bss"}, []),
        ({"frequency_ghz": 20, "diameter_m": 0.9, "gain_dbi": 43.3}, ["22-1C", "22-1C"]),
        ({"frequency_ghz": 20, "gain_dbi": 43.3, "highest_ngso_altitude_km": 8062}, ["22-4B", "22-4B"]),
        ({"frequency_ghz": 20, "gain_dbi": 55, "highest_ngso_altitude_km": 8062}, ["22-4B", "22-4B"]),
        ({"frequency_ghz": 4, "diameter_m": 4.5}, ["22-1E"]),
    ],
)
def test_which_tables_apply(changes, expected):
    assert tables(**changes) == expected


@pytest.mark.parametrize(
    ("changes", "level_db"),
    [
        ({}, -161.25),
        ({"gso_inclination_deg": 2.5}, -161.25),
        ({"gso_inclination_deg": 2.6}, -158.25),
        ({"diameter_m": math.sqrt(3 * 6)}, (-161.25 - 164) / 2),
        ({"diameter_m": 25}, -167.5),
        ({"latitude_deg": -70}, -165.3),
    ],
)
def test_table_22_4a(changes, level_db):
    (limit,) = select(replace(VICTIM, **changes), ["22-4A"]).limits
    expected_db = min(level_db, latitude_limit_db(changes.get("latitude_deg", 40)))
    assert limit.points[0][0] == pytest.approx(level_db if "latitude_deg" not in changes else -161.25)
    assert limit.binding_points() == [(pytest.approx(expected_db), 100)]


def test_the_latitude_limit():
    assert [latitude_limit_db(latitude) for latitude in (0, 57.5, -61.5, 64)] == [-160, -160, -163.4, -165.3]
    assert limits(latitude_deg=64, diameter_m=1.2)["22-1A/1.2m/40kHz"].binding_points()[-1] == (-165.3, 100)
    assert limits(latitude_deg=64, diameter_m=0.6)["22-1A/0.6m/40kHz"].binding_points()[-1] == (-160, 100)


def test_reasons_and_assumed_regions():
    selection = select(replace(VICTIM, frequency_ghz=12, diameter_m=2, itu_region=None))
    assert "0.6, 1.2, 3 and 10 m only" in selection.skipped["22-1A"]
    assert "protects the BSS" in selection.skipped["22-1D"]
    assert select(replace(VICTIM, frequency_ghz=12, itu_region=None)).assumed_regions["22-4A1"] == [2]
    assert select(replace(VICTIM, itu_region=None)).assumed_regions == {}
    assert "does not cover" in select(VICTIM, ["22-1C"]).skipped["22-1C"]


def judged(points, counts, whole_curve=False, bandwidth_khz=40, distinct=None, coarse=None, built_db=None, band=None):
    """`counts` maps a level to how many samples have it. Without a band, the distribution is taken as certain."""
    distribution = of([None if db is None else db - 0.005 for db in counts], np.array(list(counts.values())))
    if band is None:
        bins = np.arange(-21_000, -14_000)
        band = Band(bins / 100, *[100 * distribution.count_above(bins) / distribution.samples] * 2)
    worst_db = built_db or distribution.max_db
    evidence = Evidence(distribution, band, Excursions(), worst_db, 40, distinct or distribution.samples, coarse)
    return judge(Limit("x", "user", "user", bandwidth_khz, tuple(points), whole_curve), evidence)


DOUBT = Band(np.array([-190.05, -190, -170.05, -170]), np.array([100, 0.05, 0.05, 0]), np.array([100, 0.2, 0.2, 0]))
"""The level -170 dB stands for between 0.05 and 0.2 % of the time."""


@pytest.mark.parametrize(
    ("point", "counts", "options", "verdict", "margin_db"),
    [
        ((-180, 99.9), {-170: 10, -190: 9990}, {}, "pass", 10),
        ((-180, 99.9), {-170: 11, -190: 9989}, {}, "fail", -10),
        ((-180, 99.9), {-180: 10_000}, {}, "pass", 0),
        ((-180, 99.9), {-179.99: 10_000}, {}, "fail", -0.01),
        ((-180, 99.9), {-190: 9999}, {}, "inconclusive", 10),
        ((-180, 99.9), {-170: 9999}, {}, "inconclusive", -10),
        ((-180, 99.9), {-190: 10_000}, {"coarse": "Too coarse."}, "inconclusive", 10),
        ((-180, 99.9), {-170: 10_000}, {"coarse": "Too coarse."}, "fail", -10),
        ((-180, 99.9), {-190: 10_000}, {"distinct": 9000}, "inconclusive", 10),
        ((-180, 99.9), {None: 10_000}, {}, "inconclusive", None),
        ((-180, 99.9), {None: 9999, -150: 1}, {}, "pass", None),
        ((-160, 100), {-159: 1}, {"coarse": "Too coarse."}, "fail", -1),
        ((-160, 100), {-170: 4_999_999}, {}, "inconclusive", 10),
        ((-160, 100), {-170: 5_000_000}, {}, "pass", 10),
        ((-160, 100), {-170: 5_000_000}, {"built_db": -160}, "pass", 10),
        ((-160, 100), {-170: 5_000_000}, {"built_db": -159.99}, "inconclusive", 10),
        ((-180, 99.9), {-170: 8, -190: 9992}, {"band": DOUBT}, "inconclusive", 10),
        ((-180, 99.9), {-170: 12, -190: 9988}, {"band": DOUBT}, "inconclusive", -10),
        ((-169, 99.9), {-170: 12, -190: 9988}, {"band": DOUBT}, "pass", 1),
        ((-192, 99.9), {-170: 8, -190: 9992}, {"band": DOUBT}, "fail", -2),
        ((-180, 0), {-170: 99, -181: 1}, {}, "pass", 1),
        ((-160, 99), {-170: 1000}, {"bandwidth_khz": 1000}, "fail", -3.979),
    ],
)
def test_a_point(point, counts, options, verdict, margin_db):
    (found,) = judged([point], counts, **options).points
    assert (found.verdict, found.margin_db) == (verdict, margin_db)
    assert (found.reason is not None) == (verdict == "inconclusive")


def test_a_breach_between_two_points_fails_the_whole_curve_only():
    points, counts = [(-180, 90), (-160, 99.9)], {-168: 1000, -200: 99_000}  # the line is at -170 for 1 %
    assert judged(points, counts).verdict == "pass"
    limit = judged(points, counts, whole_curve=True)
    assert [point.verdict for point in limit.points] == ["pass", "pass"]
    assert (limit.verdict, limit.worst_margin_db) == ("fail", -2)
    assert limit.worst_on_curve.percent_not_exceeded == pytest.approx(99, abs=1e-3)  # a sample is 0.001 %


def test_a_vertical_step_binds_at_its_lower_level_only_from_its_percentage_on():
    points = [(-190, 0), (-190, 99), (-170, 99), (-170, 99.9)]
    assert judged(points, {-175: 1000, -200: 99_000}, whole_curve=True).verdict == "pass"
    assert judged(points, {-175: 1001, -200: 98_999}, whole_curve=True).verdict == "fail"


def test_a_breach_of_the_curve_by_a_few_samples_is_inconclusive():
    limit = judged([(-180, 90), (-160, 99.999)], {-161: 5, -200: 9995}, whole_curve=True)
    assert (limit.worst_on_curve.verdict, limit.verdict) == ("inconclusive", "inconclusive")


def test_samples_needed_and_the_overall_verdict():
    assert [samples_needed(percent) for percent in (99.999, 99.9998, 100)] == [10**6, 5 * 10**6, 5 * 10**6]
    cases = (["pass", "inconclusive", "fail"], ["pass", "inconclusive"], ["pass"], [])
    assert [overall(case) for case in cases] == ["fail", "inconclusive", "pass", "not_applicable"]
