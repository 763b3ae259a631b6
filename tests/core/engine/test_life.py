"""Sampling the life against plain references: even draws, `fine_step`, and every link that the rules allow."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.engine.lifetime.proposal import GROUPS, draw
from core.engine.lifetime.tuning import first_proposal
from core.engine.reference.fine_step import FineStep
from core.studies.mask_epfd.setting import MaskSetting
from core.studies.registry import parse_scenario
from tests.mask_scenarios import filed, flat, planes
from tests.scenarios import SELECTIONS, changed, for_life, random_scenarios, setting

HELD = ["highest_elevation_hold", "longest_dwell", "random"]


def life_of(scenario):
    scenario = changed(scenario, {"run": {"method": "lifetime", "seed": scenario["run"].get("seed", 0)}})
    return (setting(scenario) if scenario["kind"] == "epfd" else MaskSetting(parse_scenario(scenario))).life


def assert_unbiased(life, effort=3000):
    """The weights add up to 1, over the whole life and over each half of it."""
    drawn = draw(life, first_proposal(life), effort, (9,))
    for kept, share in ((drawn.steps >= 0, 1), (drawn.steps < life.tiles * life.tile_steps / 2, 0.5)):
        totals = np.bincount(drawn.groups[kept], drawn.weights[kept], GROUPS) * GROUPS / effort
        assert totals.mean() == pytest.approx(share, abs=5 * totals.std(ddof=1) / GROUPS**0.5 + 1e-3)


@settings(max_examples=15)
@given(st.sampled_from(SELECTIONS).flatmap(random_scenarios))
def test_the_mean_weight_is_one(scenario):
    assert_unbiased(life_of(scenario))


@settings(max_examples=10)
@given(st.integers(2000, 39_000), st.sampled_from([63.435, 116.565]), st.integers(-60, 60), st.sampled_from([0, 4]))
def test_the_mean_weight_is_one_on_ellipses(apogee_km, inclination_deg, latitude_deg, gso_inclination_deg):
    orbit = {"apogee_altitude_km": apogee_km, "perigee_altitude_km": 700, "inclination_deg": inclination_deg}
    changes = {
        "ngso.constellation.planes": planes(3, 4, perigee_argument_deg=270, **orbit),
        "gso.earth_station.latitude_deg": latitude_deg,
        "gso.satellite_inclination_deg": gso_inclination_deg,
    }
    assert_unbiased(life_of(filed(flat(-150), changes)))


@pytest.mark.parametrize("gso_inclination_deg", [0, 6])
@pytest.mark.parametrize("inclination_deg", [0, 20, 98])
def test_each_cone_holds_the_share_of_time_that_even_draws_find(inclination_deg, gso_inclination_deg):
    """The weights of the tiles that begin with a satellite near the beam, against plain geometry at even times."""
    shell = {"altitude_km": 1400, "inclination_deg": inclination_deg, "planes": 5, "satellites_per_plane": 7}
    changes = {"gso.earth_station.latitude_deg": 1, "gso.satellite_inclination_deg": gso_inclination_deg}
    life = life_of(for_life({"ngso.constellation.shells": [shell], **changes}))
    viewing = life.viewing

    def is_near(steps):
        times_s = steps * viewing.timing.step_s
        sights = viewing.orbits.positions_km(times_s) - viewing.victim_km
        cosines = np.einsum("tsx,tx->ts", sights, viewing.gso.boresight(times_s)) / np.linalg.norm(sights, axis=-1)
        return cosines.max(axis=1) > np.cos(np.radians(5))

    even = is_near(np.random.default_rng(1).integers(life.tiles, size=60_000) * life.tile_steps)
    drawn = draw(life, first_proposal(life), 12_000, (3,))
    near = is_near(drawn.steps // life.tile_steps * life.tile_steps)
    totals = np.bincount(drawn.groups, drawn.weights * near, GROUPS) * GROUPS / drawn.effort
    error = np.hypot(totals.std(ddof=1) / GROUPS**0.5, even.std() / len(even) ** 0.5)
    assert even.sum() > 50
    assert totals.mean() == pytest.approx(even.mean(), abs=4 * error)


@pytest.mark.parametrize("selection", SELECTIONS)
@settings(max_examples=4)
@given(data=st.data())
def test_tiles_are_those_of_the_reference(selection, data):
    life = life_of(data.draw(random_scenarios(selection)))
    steps = min(life.tile_steps, 40)
    firsts = np.random.default_rng(0).integers(10**5, life.viewing.timing.samples - steps, 3)
    links_from = firsts - [0, 7, 150]
    found = life.start().tiles(firsts, steps, links_from).epfd.reshape(-1, steps)
    for tile, first, start in zip(found, firsts, links_from, strict=True):
        expected = np.concatenate([batch.epfd for batch in FineStep(life.viewing).run(start, first + steps)])
        assert tile == pytest.approx(expected[-steps:], rel=0.023, abs=0)  # 0.1 dB


@pytest.mark.parametrize("selection", HELD)
@settings(max_examples=6)
@given(data=st.data())
def test_no_real_history_exceeds_the_ceiling(selection, data):
    life = life_of(data.draw(random_scenarios(selection)))
    first, steps = 10**6, 40_000
    epfd = np.concatenate([batch.epfd for batch in life.start().run(first, first + steps)])
    for step in [int(epfd.argmax()), *range(0, steps, 4000)]:
        assert epfd[step] <= 1.023 * life.ceilings(np.array([first + step])).epfd[0]


def test_the_ceiling_of_one_station_is_its_strongest_eligible_link():
    """With every eligible satellite serving, a plain run gives each term; the ceiling lies between one and all."""
    one = {"layout": "list", "stations": [{"latitude_deg": 40, "longitude_deg": 10}]}
    scenario = for_life({"ngso.earth_stations": one, "ngso.tracking.selection": "random"})
    everything = life_of(changed(scenario, {"ngso.tracking.diversity": 20}))
    steps = np.arange(60) * 54_321
    batches = [next(FineStep(everything.viewing).run(step, step + 1)) for step in steps]
    whole, links = np.array([(batch.epfd[0], (batch.serving[0] >= 0).sum()) for batch in batches]).T
    assert everything.ceilings(steps).epfd == pytest.approx(whole, rel=0.01, abs=0)
    single = life_of(scenario).ceilings(steps).epfd
    assert np.all((single <= 1.01 * whole) & (1.01 * single * links >= whole))
    assert links.min() > 1
