"""A long or rough antenna table counts in the estimate. `benchmarks tables` holds it to the true time."""

import pytest

from core.engine.fast.common.gain_table import gain_table
from core.engine.runs.table_cost import TableCost, table_cost
from core.physics.antennas.pattern import tabulated
from core.studies.registry import STUDIES, parse_scenario
from tests.antenna_tables import rippled, with_table
from tests.scenarios import small


def cpu_s(scenario):
    return STUDIES[scenario["kind"]].estimate(parse_scenario(scenario)).cpu_s


@pytest.mark.parametrize(("count", "ripple_db"), [(10_000, 0), (2000, 1), (200, 20)])
def test_building_is_priced_by_the_pieces_that_are_really_made(count, ripple_db):
    pattern = tabulated(rippled(count, ripple_db))
    assert 0.5 < table_cost(pattern).building_s / (1.5e-5 * len(gain_table(pattern).pieces)) < 2


def test_a_short_smooth_table_adds_nothing():
    for points in (rippled(181, 0), small()["ngso"]["antenna"]["points"], [[0, 30], [180, 0]]):
        assert table_cost(tabulated(points)) == TableCost(0, 0, 0)


@pytest.mark.parametrize("side", ["satellite", "dish"])
def test_a_rough_table_counts_in_a_short_job_and_in_a_long_one(side):
    for duration_s, least in ((600, 10), (100 * 86_400, 2)):
        smooth, rough = (
            cpu_s(with_table(small({"run.duration_s": duration_s}), side, points))
            for points in (rippled(1801, 0), rippled(20_000, 2))
        )
        assert rough > least * smooth
