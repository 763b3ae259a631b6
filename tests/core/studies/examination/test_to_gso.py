"""epfd-up and epfd-is: closed forms, Table 10, and the fast paths against the plain ones."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.engine.reference.to_gso import inter_satellite_epfd, uplink_epfd
from core.engine.runs.to_gso import start
from core.engine.to_gso import links
from core.engine.to_gso.pointing import allowed_pointings, least_off_axis_deg, least_possible_deg, reach_deg
from core.engine.to_gso.receiver import Aim, Beam, central_rad
from core.engine.to_gso.uplink import typical_stations_km
from core.engine.to_gso.uplink_search import grid_sum_db, worst_aim
from core.physics.geometry import angle_deg, compass, ground_point_km, unit
from core.studies.common.schedule import Geometry
from core.studies.examination.directions.places import aim_of
from tests.core.studies.examination.test_search import RULES
from tests.core.studies.test_mask_epfd import ORBITS, assert_close
from tests.examinations import SAMPLE, between, filing, link, uplink
from tests.mask_scenarios import planes

BEAMS = {4: Beam(4, 32.4, -20, 10, 40), 1.55: Beam(1.55, 40.7, -10, 20, 40), 1.5: Beam(1.5, 41, -20, 10, 4)}
POLAR = {"ngso.constellation.planes": planes(12, 10, altitude_km=1200, inclination_deg=87.9)}
RISING = {-20: {0: 20, 5: 0, 30: 6, 90: -20}, 25: {0: 10, 60: -999}}
POINTED = {a: {(c, d): {-40: a / 9 - d / 3, 30: c / 40} for c in (0, 110, 250) for d in (10, 60)} for a in (-10, 30)}


def quietly(_):
    pass


@pytest.mark.parametrize(
    ("beam", "widest_deg", "central_deg"),
    [
        (BEAMS[1.5], 7.817, 56.230),
        (BEAMS[4], 6.567, 42.552),
        (BEAMS[1.55], 7.397, 50.934),
        (Beam(4, 32.4, -20, 20, 40), 6.172, 39.124),
    ],
)
def test_how_far_the_beam_may_point(beam, widest_deg, central_deg):
    found = np.degrees([beam.widest_rad, central_rad(np.array(beam.widest_rad))])
    assert found == pytest.approx([widest_deg, central_deg], abs=6e-4)


@pytest.mark.parametrize(
    ("beamwidth_deg", "central_deg", "stations", "sum_db", "table_db"),
    [
        (4, 0, 2697, -133.54, -133.54),
        (4, 42.552, 4168, -131.37, -131.37),
        (1.55, 0, 11001, -133.32, -133.32),
        (1.55, 50.934, 7910, -133.65, -133.64),
        (1.5, 0, 349, -142.19, -142.20),
        (1.5, 56.23, 963, -138.11, -138.08),
    ],
)
def test_table_10_against_a_direct_sum(beamwidth_deg, central_deg, stations, sum_db, table_db):
    beam, aim = BEAMS[beamwidth_deg], Aim(0, 0, central_deg)
    position_km = typical_stations_km(beam, aim, 100)
    assert len(position_km) == stations
    assert 10 * np.log10((10 ** (beam.coupling_db(aim, position_km) / 10)).sum()) == pytest.approx(sum_db, abs=0.006)
    assert grid_sum_db(beamwidth_deg, np.array([central_deg], float))[0] == pytest.approx(table_db, abs=0.006)


def test_the_closed_forms_of_the_uplink():
    up = link(
        filing(
            [uplink(beamwidth_deg=2)], POLAR | {"operating_parameters.exclusion_angle_deg": 10, "run.step_s": "auto"}
        )
    )
    aim = Aim(0, 0, 0)
    peak_db = 10 * np.log10(start(up.model(aim, up.orbits))(np.arange(0, 2e6, 3.0)).max())
    assert -167.09 < peak_db <= 10 * np.log10(up.ceilings(aim)[1]) == pytest.approx(-167.07, abs=0.005)
    geometry = Geometry(up.orbits, up.system.lowest_heights_km, 2, 1)
    assert (geometry.half_angle_deg[0], geometry.step_s(16)) == (pytest.approx(0.15836, abs=5e-6), 0.361)
    low = {"ngso.constellation.planes": planes(1, 1, altitude_km=550, inclination_deg=53)}
    senders = link(filing([uplink(head='min_elev="25"')], low)).senders
    assert reach_deg(senders.shells, senders.rules) == pytest.approx((-61.451, 61.451), abs=6e-4)


def test_the_closed_forms_between_satellites():
    radius_km, model = np.array([7578.145]), link(filing([between({0: {0: 0}})], POLAR))
    assert links.half_angle_deg(4, radius_km)[0] == pytest.approx(12.4886, abs=6e-5)
    assert model.flight.schedule.step_s == 28.472
    expected = [(140.480, 32.953, 36041.7, -162.13), (57.315, 113.985, 45771.4, -167.62)]
    for (off_nadir, central, distance_km, gain_db), wanted in zip(
        links.positions(BEAMS[4], radius_km), expected, strict=True
    ):
        assert np.degrees([*off_nadir, *central]) == pytest.approx(wanted[:2], abs=6e-4)
        assert distance_km[0] == pytest.approx(wanted[2], abs=0.06)
        assert gain_db - 10 * math.log10(4e6 * math.pi * distance_km[0] ** 2) == pytest.approx(wanted[3], abs=0.006)
    assert model.geometries(quietly)[0]["single_epfd_db"] == -162.13


def test_a_mask_for_the_earth_alone_is_worst_from_behind_the_limb():
    one = {"ngso.constellation.planes": planes(1, 1, altitude_km=1200, inclination_deg=87.9), "run.step_s": 0.5}
    model = link(filing([between({0: {0: 0, 60: 0, 70: -50}})], one))
    (geometry,) = model.geometries(quietly)
    epfd = start(model.model(aim_of(geometry), model.flight.orbits))(np.arange(0, 6600, 0.5))
    assert geometry["single_epfd_db"] == -167.62 == pytest.approx(10 * np.log10(epfd.max()), abs=0.03)


@settings(max_examples=25)
@given(
    st.sampled_from(ORBITS),
    st.sampled_from(RULES),
    st.sampled_from([SAMPLE, RISING, POINTED]),
    st.sampled_from([(14000, 14500, 900), (27500, 28000, 2500)]),
    st.fixed_dictionaries(
        {},
        optional={
            "max_co_frequency": st.integers(1, 3),
            "min_angle_at_station_deg": st.just(40),
            "max_co_frequency_at_satellite": st.sampled_from([1, 4]),
            "min_angle_at_satellite_deg": st.just(9),
        },
    ),
    st.tuples(st.integers(-180, 180), st.integers(-40, 40), st.integers(-25, 25)),
)
def test_the_uplink_against_the_plain_method(orbits, rules, tables, band, limits, place):
    grid = {"station_spacing_km": band[2], "station_density_per_km2": 1e-6}
    changes = {"ngso.constellation.planes": orbits, "operating_parameters": rules | limits | grid}
    up, aim = (
        link(filing([uplink(tables, *band[:2], beamwidth_deg=1)], changes)),
        Aim(place[0], place[1], place[0] + place[2]),
    )
    model, times_s = up.model(aim, up.orbits), np.arange(1, 7) * 12_345.6
    plain = uplink_epfd(model, times_s)
    assert_close(start(model)(times_s), plain)
    assert plain.max() <= up.ceilings(aim)[1] * (1 + 1e-9)


@settings(max_examples=10)
@given(st.sampled_from(ORBITS), st.sampled_from([SAMPLE, RISING]), st.integers(0, 359))
def test_links_between_satellites_against_the_plain_method(orbits, tables, around_deg):
    masks = [between(tables), between({0: {0: -3, 180: -9}, 40: {0: -20}}, planes=[1])]
    own = link(filing(masks, {"ngso.constellation.planes": orbits}))
    aim, times_s = links.aimed(own.beam, math.radians(around_deg)), np.arange(1, 300) * 456.7
    plain = inter_satellite_epfd(model := own.model(aim, own.orbits), times_s)
    assert_close(start(model)(times_s), plain)
    assert plain.max() <= own.ceilings(aim)[1]


@pytest.mark.parametrize(("orbits", "rules", "tables"), [(ORBITS[0], RULES[1], SAMPLE), (ORBITS[4], RULES[2], RISING)])
def test_pruning_the_uplink_search_loses_nothing(orbits, rules, tables):
    changes = {"ngso.constellation.planes": orbits, "operating_parameters": rules | {"station_spacing_km": 0}}
    senders = link(filing([uplink(tables)], changes)).senders
    assert worst_aim(senders, quietly, 0.25) == worst_aim(senders, quietly, 0.25, prune=False)


@pytest.mark.parametrize(("latitude_deg", "longitude_deg"), [(0, 0), (25, 0), (45, 10), (-38, -20)])
def test_the_least_off_axis_angle_against_a_scan_of_the_sky(latitude_deg, longitude_deg):
    changes = {"ngso.constellation.planes": planes(1, 1, altitude_km=8000, inclination_deg=15)}
    senders = link(filing([uplink()], changes | {"operating_parameters.exclusion_angle_deg": 4})).senders
    here_km, gso_km = ground_point_km([latitude_deg], [longitude_deg]), Aim(0, 0, 0).satellite_km
    sight = allowed_pointings(senders.shells, senders.rules, latitude_deg) @ np.vstack(
        [*compass(here_km), unit(here_km)]
    )
    scanned_deg, own = angle_deg(sight, gso_km - here_km).min(), (senders.shells[0], senders.rules, here_km, gso_km)
    assert least_possible_deg(*own)[0] <= scanned_deg == pytest.approx(least_off_axis_deg(*own)[0], abs=0.55)


def test_specific_stations_and_format_a_are_searched():
    stations = [{"latitude_deg": 20, "longitude_deg": 100}, {"latitude_deg": 21, "longitude_deg": 101}]
    masks = [
        uplink(head='ES_ID="5"', stations=stations[:1]),
        uplink(POINTED, head='es_id="6"', stations=stations[1:], beamwidth_deg=1),
    ]
    (geometry,) = link(filing(masks, {"operating_parameters.exclusion_angle_deg": 2})).geometries(quietly)
    assert (geometry["latitude_deg"], geometry["longitude_deg"], geometry["stations"], geometry["clause"]) == (
        20,
        100,
        2,
        "D3.2.3.5",
    )
    (geometry,) = link(filing(masks, {"operating_parameters.exclusion_angle_deg": 30})).geometries(quietly)
    assert geometry["latitude_deg"] == 21
