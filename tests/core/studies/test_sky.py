"""The geometry behind the sky plot."""

import math

import numpy as np
import pytest

import arcguard
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.studies.common.site.sky import sky_of
from core.studies.epfd_map.sky import worst_sky
from core.studies.registry import STUDIES, parse_scenario
from tests.scenarios import in_line, small, small_map


def sky_and_result(document):
    scenario, result = parse_scenario(document), arcguard.run(document)
    return sky_of(scenario.document(), result, lambda: STUDIES[scenario.kind].estimate(scenario).duration_s), result


@pytest.mark.parametrize(("latitude_deg", "longitude_deg"), [(40, -5), (-33, 40)])
def test_the_beam_has_the_textbook_look_angles_and_lies_on_the_arc(latitude_deg, longitude_deg):
    site = {"latitude_deg": latitude_deg, "longitude_deg": longitude_deg, "satellite_longitude_deg": 20}
    scenario = small_map({"sites": [site], "run.duration_s": 60})
    sky = worst_sky(scenario, arcguard.run(scenario))
    latitude, apart = math.radians(latitude_deg), math.radians(20 - longitude_deg)
    cosine = math.cos(latitude) * math.cos(apart)
    elevation = math.atan2(cosine - EARTH_RADIUS_KM / GSO_RADIUS_KM, math.sqrt(1 - cosine**2))
    azimuth = math.atan2(math.sin(apart), -math.sin(latitude) * math.cos(apart))
    assert sky.on_the_dome(sky.beam()[0]) == pytest.approx((azimuth, 90 - math.degrees(elevation)))
    assert np.hypot(*sky.round_the_beam(sky.arc(), sky.beam()[0])).min() < 0.15
    assert sky.on_the_dome(sky.arc()[[0, -1]])[1] == pytest.approx(90)


def test_an_equatorial_satellite_rises_in_the_west_and_crosses_the_zenith():
    sky, _ = sky_and_result(in_line())
    azimuths, zeniths_deg = sky.on_the_dome(sky.passes[0].track)
    assert np.degrees(azimuths[[0, -1]]) == pytest.approx([-90, 90])
    assert zeniths_deg.min() < 1e-3 and 85 < zeniths_deg[0] <= 90


@pytest.mark.parametrize(
    "changes",
    [
        {"gso.satellite_inclination_deg": 4, "ngso.constellation.orbit_model": "s1503"},
        {"ngso.constellation.station_keeping_deg": 3},
        {"ngso.constellation.station_keeping_deg": 3, "run": {"max_duration_s": 3 * 86_400}, "limits": ["22-1A"]},
    ],
)
def test_every_worst_pass_is_found_again_where_the_run_had_it(changes):
    sky, result = sky_and_result(small(changes))
    events = result["worst_events"] + [result["worst_pass"]] * (result["worst_pass"]["source"] == "built")
    found_deg = [np.hypot(*sky.round_the_beam(one.peak, one.boresight)) for one in sky.passes]
    assert len(events) >= 10
    assert found_deg == pytest.approx([event["off_axis_deg"] for event in events], abs=1e-3)
    assert result["run"]["duration_s"] == pytest.approx(changes.get("run", {}).get("max_duration_s", 7200), abs=1)
