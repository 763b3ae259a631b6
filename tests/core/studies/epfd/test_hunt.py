"""A slice of the benchmark's hunt for false passes."""

import pytest

from tests.hunt import FAMILIES, OFFSETS_DB, hunt


@pytest.mark.parametrize("seed", range(len(FAMILIES)), ids=FAMILIES)
def test_no_limit_below_the_brute_force_passes_and_those_well_above_it_do(seed):
    trials, _ = hunt(seed, 0.4)
    assert "pass" not in {trial.verdict for trial in trials if OFFSETS_DB[trial.offset] < 0}
    assert {trial.verdict for trial in trials if OFFSETS_DB[trial.offset] > 0 and not trial.is_peak} == {"pass"}
