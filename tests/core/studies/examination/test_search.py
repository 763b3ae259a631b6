"""The worst-case geometry of the downlink: pruned against plain, and the winner against brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.engine.fast.masks.engine import MaskEngine
from core.engine.fast.masks.search import Patches, PrunedSearch
from core.engine.reference.search import PlainSearch
from core.physics.geometry import elevation_deg
from core.studies.examination.directions.places import aim_of
from core.studies.mask_epfd.setting import MaskSetting
from core.studies.registry import parse_scenario
from tests import mask_reference as reference
from tests.core.studies.test_mask_epfd import ORBITS
from tests.examinations import filing, setting
from tests.mask_scenarios import AXES, flat, mask_xml, planes, random_tables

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


@pytest.mark.parametrize(("altitude_km", "inclination_deg"), [(550, 97.6), (1200, 88), (8000, 50), (20_000, 70)])
def test_no_direction_in_a_patch_is_beyond_its_bounds(altitude_km, inclination_deg):
    orbits = planes(1, 1, altitude_km=altitude_km, inclination_deg=inclination_deg)
    link = setting(filing([{"xml": mask_xml(random_tables(1))}], {"ngso.constellation.planes": orbits})).links[0]
    pruned = PrunedSearch(link.system.shells[0], link.system.masks[0], link.system.rules, [link.dish])
    draw, count = np.random.default_rng(0), 20_000
    row, size = draw.integers(len(pruned.rings), size=count), 10 ** draw.uniform(-3.5, -0.7, count)
    first, start = draw.integers(1, pruned.rings[row] + 1), draw.uniform(0, 1 - size)
    last = np.minimum(first + (size * pruned.rings[row]).astype(int), pruned.rings[row])
    reach, latitude_deg = pruned._reach(Patches(row, first, last, start, start + size)), pruned.latitudes_deg[row]
    for ring, share in ((first, 0), (first, 1), (last, 0), (last, 1), ((first + last) // 2, draw.random(count))):
        direction = ring * pruned.spacing_rad[row], np.pi * (pruned.halves * (start + share * size) - 0.5)
        view = pruned.view(latitude_deg, *direction)
        seen = np.abs(view.latitude_deg) <= 81.2
        assert (elevation_deg(view.ground_km, view.arc_km) <= reach.gso_elevation_deg + 1e-6)[seen].all()
        assert ((reach.south_deg <= view.latitude_deg) & (view.latitude_deg <= reach.north_deg)).all()
        assert (np.abs(view.alpha_deg) >= np.maximum(reach.least_alpha_deg, -reach.most_alpha_deg) - 1e-6)[seen].all()
        assert (pruned.pfd_db(latitude_deg, *pruned.mask_place(view, *direction)) <= reach.pfd_db + 1e-6)[seen].all()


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
