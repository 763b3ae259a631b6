"""Further dishes on one set of links, the terms of an instant, and the instants kept to explain a level."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.engine.common.witnesses import WITNESSES, Witnesses
from core.engine.fast.beams.engine import Fast
from core.engine.reference.fine_step import FineStep
from core.engine.runs.sources import Replayer
from core.physics.units import from_db
from tests.scenarios import SELECTIONS, changed, random_scenarios, simulation, small

DISHES = [{"pattern": "BO.1443", "diameter_m": 0.45}, {"pattern": "S.1428", "diameter_m": 10}]
FIXED = {"ngso.beams": {"pointing": "satellite_fixed", "spots": {"count": 7, "spacing_deg": 15}}}


@settings(max_examples=12)
@given(st.sampled_from(SELECTIONS).flatmap(lambda selection: random_scenarios(selection, 200)))
def test_a_further_dish_gets_what_it_would_get_alone(scenario):
    others = [simulation(changed(scenario, {"gso.earth_station.antenna": dish})) for dish in DISHES]
    together = Fast(simulation(scenario), [each.victim for each in others]).samples(0, 200)
    assert np.allclose(together.epfd, Fast(simulation(scenario)).samples(0, 200).epfd, rtol=1e-3, atol=0)
    for shared, other in zip(together.others, others, strict=True):
        alone = Fast(other).samples(0, 200)
        assert np.allclose(shared.epfd, alone.epfd, rtol=1e-3, atol=0)
        assert np.allclose(shared.peaks.epfd, alone.peaks.epfd, rtol=1e-3, atol=0)


@pytest.mark.parametrize(
    "changes", [{}, {"ngso.tracking.selection": "longest_dwell", "ngso.tracking.diversity": 2}, FIXED]
)
def test_the_terms_of_an_instant_are_the_references(changes):
    model = simulation(small(changes))
    found = Replayer(model).sources(700, 400)
    plain = FineStep(model).simulate(np.arange(400, 701), np.arange(80)).interference
    assert len(found.epfd) > 5
    assert np.allclose(np.bincount(found.satellite, found.epfd, 80), plain.epfd[-1], rtol=2e-3, atol=0)
    assert np.allclose(found.off_dish_deg, plain.off_axis_deg[-1][found.satellite])


@pytest.mark.parametrize("level_db", [-190, -170, -150])
def test_the_witnesses_stand_for_the_time_above_any_level(level_db):
    """Odd steps weigh three times as much, so they hold three quarters of the time at every level."""
    shares = []
    for seed in range(20):
        random, kept = np.random.default_rng(seed), Witnesses()
        for _ in range(4):
            steps, own = random.integers(10**9, size=40_000), Witnesses()
            own.add(steps, from_db(-190) * random.pareto(0.75, len(steps)), 1.0 + 2 * (steps % 2))
            kept.merge(Witnesses.from_document(own.document()))
        steps, weights = kept.reaching(level_db)
        assert len(steps) == WITNESSES
        assert len(kept.rows) < 2 * WITNESSES * np.log(160_000 / WITNESSES) + 2 * WITNESSES
        shares.append(np.average(steps % 2, weights=weights))
    assert np.mean(shares) == pytest.approx(0.75, abs=0.03)
