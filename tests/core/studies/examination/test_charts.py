"""Stepping with charts of ceilings gives what working out every satellite gives."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.engine.fast.masks.engine import MaskEngine
from tests.core.studies.examination.test_search import NOTCHED
from tests.core.studies.test_mask_epfd import assert_close, calculation, samples
from tests.mask_scenarios import AXES, filed, flat, mask_xml, planes, random_tables

SHELLS = [
    {"altitude_km": 550, "inclination_deg": 53, "planes": 30, "satellites_per_plane": 40, "phasing": 1},
    {"altitude_km": 1200, "inclination_deg": 88, "planes": 12, "satellites_per_plane": 50},
    {"altitude_km": 20_000, "inclination_deg": 55, "planes": 3, "satellites_per_plane": 8},
]
ELLIPSES = planes(
    2, 3, apogee_altitude_km=27_000, perigee_altitude_km=600, inclination_deg=63.4, perigee_argument_deg=270
)


@settings(max_examples=20)
@given(
    st.integers(0, 1000),
    st.sampled_from([*AXES, NOTCHED]),
    st.sampled_from([(0, 0), (30, 5), (-48, 50), (74, -10)]),
    st.sampled_from([("S.1428", 3), ("S.1428", 0.6), ("BO.1443", 0.45)]),
    st.fixed_dictionaries(
        {
            "exclusion_angle_deg": st.sampled_from([0, 8, 18]),
            "min_elevation_deg": st.sampled_from([0, 25]),
            "max_co_frequency": st.sampled_from([1, 3]),
            "min_angle_at_station_deg": st.sampled_from([0, 30]),
        }
    ),
)
def test_every_sample_with_and_without_charts(seed, kind, site, dish, rules):
    changes = {
        "ngso.constellation": {"shells": SHELLS, "planes": ELLIPSES, "orbit_model": "s1503"},
        "plane_masks": [{"xml": mask_xml(random_tables(seed + 1)), "planes": [2, 31, 44]}],
        "operating_parameters": rules,
        "gso.earth_station": {
            "latitude_deg": site[0],
            "longitude_deg": 20 + site[1],
            "antenna": {"pattern": dish[0], "diameter_m": dish[1]},
        },
        "run": {"step_s": 5, "duration_s": 5000},
    }
    scenario = filed(mask_xml(random_tables(seed), kind) if kind in AXES else kind, changes)
    charted, plain = calculation(scenario), calculation(scenario)
    assert charted.chart_of_plane.max() > 0
    plain.chart_of_plane = np.full_like(charted.chart_of_plane, -1)
    assert_close(*(np.concatenate([x.epfd for x in MaskEngine(each).run(0, 1000)]) for each in (charted, plain)))


@pytest.mark.parametrize("exclusion_deg", [0, 18, 28, 33, 60])
@pytest.mark.parametrize(("latitude_deg", "gso_inclination_deg"), [(0, 0), (50, 0), (-20, 4)])
def test_back_lobes_that_count_as_main_beam_are_never_skipped(exclusion_deg, latitude_deg, gso_inclination_deg):
    dish = {"pattern": "BO.1443", "diameter_m": 0.3}
    changes = {
        "ngso.constellation": {"shells": SHELLS},
        "operating_parameters": {"exclusion_angle_deg": exclusion_deg, "min_elevation_deg": 25, "max_co_frequency": 1},
        "gso.earth_station": {"latitude_deg": latitude_deg, "longitude_deg": 20, "antenna": dish},
        "gso.satellite_longitude_deg": 20,
        "gso.satellite_inclination_deg": gso_inclination_deg,
        "run": {"step_s": 2, "duration_s": 1000},
    }
    quick, plain = (calculation(filed(flat(-150), changes)) for _ in range(2))
    everywhere = np.full_like(plain.main_beam.edge_db, -2)
    plain.main_beam = plain.main_beam._replace(back_from_deg=0 * everywhere, back_height=everywhere)
    assert_close(*(np.concatenate([x.epfd for x in MaskEngine(each).run(0, 500)]) for each in (quick, plain)))
    assert quick.sky_counts.in_beam < plain.sky_counts.in_beam or exclusion_deg == 60


def test_planes_with_their_own_masks_add_up():
    orbits, other = (
        planes(4, 6, altitude_km=8000, inclination_deg=50),
        mask_xml(random_tables(3), "azimuth_elevation", 4),
    )
    apart = samples(filed(flat(-150), {"ngso.constellation.planes": orbits[:3]})) + samples(
        filed(other, {"ngso.constellation.planes": orbits[3:]})
    )
    assert_close(samples(filed(flat(-150), {"plane_masks": [{"xml": other, "planes": [4]}]})), apart)
