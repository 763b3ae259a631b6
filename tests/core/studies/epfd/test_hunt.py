"""A slice of the benchmark's hunt for false passes."""

import pytest

import arcguard
from tests.hunt import FAMILIES, OFFSETS_DB, awkward, brute_force, hunt, reached
from tests.scenarios import changed, levels_db


@pytest.mark.parametrize("seed", range(len(FAMILIES)), ids=FAMILIES)
def test_no_limit_below_the_brute_force_passes_and_those_well_above_it_do(seed):
    trials, _ = hunt(seed, 0.4)
    assert "pass" not in {trial.verdict for trial in trials if OFFSETS_DB[trial.offset] < 0}
    assert {trial.verdict for trial in trials if OFFSETS_DB[trial.offset] > 0 and not trial.is_peak} == {"pass"}


@pytest.mark.parametrize(("seed", "percent"), [(124, 0.01), (232, 0.01)])
def test_held_links_are_sampled_in_their_lasting_pattern(seed, percent):
    """After only two to four passes, these regular shells are out by +6 dB and -1.5 dB."""
    scenario = awkward(seed)
    found_db, _ = reached(brute_force(scenario, 0.7)[0])[percent]
    result = arcguard.run(changed(scenario, {"limits": [{"points": [[-50, 99]]}], "run.max_cpu_s": 1}))
    assert levels_db(result)[str(percent)] == pytest.approx(found_db, abs=0.5)
