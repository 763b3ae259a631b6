"""The worst-case geometry of the downlink: pruned against plain, and the winner against brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.engine.fast.masks.engine import MaskEngine
from core.engine.fast.masks.search import PrunedSearch
from core.engine.reference.search import PlainSearch
from core.studies.examination.directions.places import aim_of
from core.studies.mask_epfd.setting import MaskSetting
from core.studies.registry import parse_scenario
from tests import mask_reference as reference
from tests.core.studies.test_mask_epfd import ORBITS
from tests.examinations import filing, setting
from tests.mask_scenarios import AXES, flat, mask_xml, random_tables

RULES = [
    {},
    {"exclusion_angle_deg": 10, "min_elevation_deg": 25},
    {
        "exclusion_angle_deg": [[-60, 3], [0, 20], [50, 6]],
        "max_co_frequency": [[-30, 0], [10, 2]],
        "max_latitude_deg": 66,
    },
    {
        "exclusion_angle_deg": 6,
        "min_elevation_deg": [{"latitude_deg": 0, "elevation_deg": [[0, 5], [100, 40], [250, 9]]}],
    },
]
NOTCHED = mask_xml({0: {b: {0: db} for b, db in ((-18, -140), (-15, -165), (0, -190), (15, -165), (18, -140))}})


def search(kind, scenario, step_deg):
    links = setting(scenario).links
    system = links[0].system
    return kind(system.shells[0], system.masks[0], system.rules, [x.dish for x in links], step_deg).run(
        lambda _: None
    ), links


@settings(max_examples=8)
@given(
    st.integers(0, 1000), st.sampled_from([*AXES, flat(-150), NOTCHED]), st.sampled_from(ORBITS), st.sampled_from(RULES)
)
def test_pruning_loses_nothing(seed, kind, orbits, rules):
    xml = mask_xml(random_tables(seed), kind) if kind in AXES else kind
    changes = {"ngso.constellation.planes": orbits, "operating_parameters": rules, "run.diameters_m": [0.3, 1.2, 10]}
    scenario, step_deg = filing([{"xml": xml}], changes), 4 if orbits[0]["inclination_deg"] else 0.4
    (pruned, _), (plain, _) = search(PrunedSearch, scenario, step_deg), search(PlainSearch, scenario, step_deg)
    assert [x and x.rank for x in pruned] == [x and x.rank for x in plain]
    assert [x and x.pace for x in pruned] == pytest.approx([x and x.pace for x in plain], abs=1000)


@pytest.mark.parametrize("orbits", [ORBITS[0], ORBITS[2], ORBITS[3], ORBITS[4]])
def test_the_run_passes_through_the_geometry_that_was_scored(orbits):
    """The winner's score by brute force, and the same level from its satellite on the run's first orbit."""
    one = [orbits[0] | {"arguments_of_latitude_deg": [33]}]
    xml = mask_xml({0: {-90: {-40: -160, 50: -150}, 90: {-40: -156, 50: -148}}})
    scenario = filing(
        [{"xml": xml}], {"ngso.constellation.planes": one, "run": {"tables": ["22-1A"], "diameters_m": [0.6]}}
    )
    (found,), (link,) = search(PrunedSearch, scenario, 2)
    shell, site_deg = link.system.shells[0], (found.latitude_deg, found.longitude_deg)
    radius_km = shell.radii_km(np.array([found.satellite_latitude_deg]))[0]
    latitude, alpha, delta, *_ = reference.place(
        site_deg, reference.point(found.satellite_latitude_deg, 0, radius_km)[None]
    )
    gain_db = link.dish.pattern.gain_dbi(np.abs(alpha)) - link.dish.pattern.boresight_gain_dbi
    assert found.epfd_db == pytest.approx(
        (reference.look_up(reference.tables_of(xml), latitude, alpha, delta) + gain_db)[0], abs=0.01
    )
    run = MaskSetting(parse_scenario(link.scenario(aim_of(link.geometry(shell, found)), False))).calculation
    assert (run.timing.step_s, run.timing.samples) == (link.flight.schedule.step_s, link.flight.schedule.steps)
    steps = round(run.orbits.period_s[0] / run.timing.step_s) + 2
    peak_db = 10 * np.log10(max(batch.epfd.max() for batch in MaskEngine(run).run(0, steps)))
    assert peak_db == pytest.approx(found.epfd_db, abs=0.15)


def test_the_stricter_limit_near_the_poles_draws_the_geometry_there():
    scenario = filing(
        [{"xml": flat(-150)}],
        {"run": {"tables": ["22-1A"], "diameters_m": [0.6, 3]}, "operating_parameters.min_elevation_deg": 10},
    )
    (small, large), _ = search(PrunedSearch, scenario, 1)
    assert (small.rank, large.rank) == (-100, -153)
    assert abs(large.latitude_deg) > 63.7
