"""Notices, orbits, operating parameters and masks from SRS databases."""

import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.formats.masks.mask_xml import read_mask
from core.models.masks.parameters import OperatingParameters
from tests.core.formats.files import read, refused, said, zipped
from tests.core.formats.filings import database, mask_xml, rows, table_4, v10, v10_masks


@pytest.fixture(scope="module")
def old():
    return table_4()


def test_notices_are_listed_and_never_merged(old):
    assert [(each["notice"], each["name"]) for each in read(old, "notices").value] == [(5, "ÉTOILE"), (6, "OTHER")]
    assert "several notices; choose one. Allowed: 5 ÉTOILE, 6 OTHER" in refused(old, "constellation")
    assert "none of this number" in refused(old, "constellation", notice=4)
    (notice,) = read(v10(), "notices").value
    assert [tuple(each.values()) for each in notice["configurations"]] == [(1, 2, 4), (2, 1, 2)]
    assert [tuple(each.values()) for each in notice["masks"]][1:3] == [(2, 10700, 12750), (3, 17800, 18600)]


def test_orbits_in_the_layout_of_table_4(old):
    conversion, orbit = read(old, "constellation", notice=5), {"altitude_km": 1400, "inclination_deg": 52}
    assert conversion.value == {
        "planes": [
            {**orbit, "node_longitude_deg": 10, "arguments_of_latitude_deg": [5, 100, 250]},
            {**orbit, "node_longitude_deg": 120, "arguments_of_latitude_deg": [0, 180]},
        ],
        "orbit_model": "s1503",
        "station_keeping_deg": 0.5,
        "precession": {"deg_per_day": -3},
        "file_warnings": conversion.warnings,
    }
    assert conversion.repeat_period_s == 86400 + 2 * 3600 + 3 * 60 + 4
    assert "plane 2; even spacing is a guess" in said(conversion)
    assert f"eccentricity ignored: {2 / 7778.145:.7f}" in said(conversion)


def test_configurations_are_never_merged():
    for target in ("constellation", "mask", "operating_parameters"):
        assert "mutually exclusive" in refused(v10(), target, masks=v10_masks(), frequency_ghz=11)
    assert [p["node_longitude_deg"] for p in read(v10(), "constellation", configuration=1).value["planes"]] == [0, 90]
    assert read(v10(), "constellation", configuration=2).value["planes"] == [
        {
            "apogee_altitude_km": 39000,
            "perigee_altitude_km": 1000,
            "perigee_argument_deg": 270,
            "min_operating_height_km": 20000,
            "inclination_deg": 63.4,
            "node_longitude_deg": 45,
            "arguments_of_latitude_deg": [90, 180],
        }
    ]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"non_geo": lambda old: [old[0] | {"multi_config_type": "M"}]}, "does not say which this plane is in"),
        ({"phase": lambda old: old[:2]}, "orb_id 1, nbr_sat_pl: The phase table has 2 satellites"),
        ({"phase": lambda old: [*old, old[0] | {"phase_ang": 1.0}]}, "given twice, with different phases"),
        ({"orbit": lambda old: [old[0] | {"f_stn_keep": "N"}, old[1]]}, "f_stn_keep: Differs between orb_id 1 and 2"),
        ({"orbit": lambda old: [{k: v for k, v in old[0].items() if k != "long_asc"}]}, "long_asc: This value is"),
    ],
)
def test_an_unclear_filing_is_refused(changes, words):
    assert words in refused(table_4(**changes), "constellation", notice=5)


def test_operating_parameters_from_columns(old):
    value = read(old, "operating_parameters", notice=5, frequency_ghz=11).value
    assert (value["exclusion_angle_deg"], value["min_elevation_deg"], value["high_frequency_mhz"]) == (8, 25, 12750)
    model = OperatingParameters.model_validate(value)
    assert [model.at(latitude, 2).most_operating for latitude in (-90, 29.99, 30, 30.01, 90)] == [1, 1, 3, 3, 3]
    assert "10 to 25°; the least was taken" in said(read(old, "operating_parameters", notice=5))
    assert "10.7 to 12.75 GHz, 17.8 to 18.6 GHz" in refused(old, "operating_parameters", notice=5, frequency_ghz=14)
    assert "X angle" in refused(old, "operating_parameters", notice=6)


def test_filed_parameters_follow_the_planes_of_the_configuration():
    for configuration, angles in ((1, [5, 6]), (2, [7])):
        value = read(v10(), "operating_parameters", masks=v10_masks(), configuration=configuration).value
        assert OperatingParameters.model_validate(value).at(0, len(angles)).exclusion_deg.tolist() == angles
    assert "kept in a masks database" in refused(v10(), "operating_parameters", configuration=1)


def test_the_mask_is_found_through_its_links():
    both = zipped({"srs.mdb": v10(), "masks.MDB": v10_masks(), "readme.txt": ""})
    for configuration, pfd_db in ((1, -171), (2, -172)):
        conversion = read(both, "mask", configuration=configuration, frequency_ghz=11)
        assert (conversion.value, conversion.warnings) == (read_mask(io.BytesIO(mask_xml(pfd_db))), [])
    mixed = {"configuration": 1, "frequency_ghz": 18}
    assert "3 (17.8 to 18.6 GHz) for planes 1, 2, 4 (17.8 to 18.6 GHz) for plane 2" in refused(both, "mask", **mixed)
    assert "not that of the filed system" in said(read(both, "mask", mask_id=3, **mixed))


def test_a_masks_database_can_be_read_alone():
    assert read(v10_masks(), "mask", frequency_ghz=18).value["low_frequency_mhz"] == 17800
    assert "Several masks apply" in refused(v10_masks(), "mask", frequency_ghz=11)
    assert read(v10_masks(), "mask", mask_id=2).value == read(mask_xml(-172), "mask").value
    assert "Outside the band of mask 3" in refused(v10_masks(), "mask", mask_id=3, frequency_ghz=11)
    assert "masks but no orbits" in refused(v10_masks(), "constellation")


@settings(max_examples=8)
@given(
    st.lists(st.lists(st.integers(0, 359), min_size=1, max_size=4, unique=True), min_size=1, max_size=3), st.randoms()
)
def test_phases_come_back_whatever_the_order_of_the_rows(planes, draw):
    shared = {"ntc_id": 1, "apog_km": 600.0, "perig_km": 600.0, "inclin_ang": 97.0, "long_asc": 0.0}
    orbits = [(p, len(phases)) for p, phases in enumerate(planes, 1)]
    satellites = [(p, k, phase) for p, phases in enumerate(planes, 1) for k, phase in enumerate(phases, 1)]
    draw.shuffle(orbits)
    draw.shuffle(satellites)
    data = database(
        orbit=rows("orb_id nbr_sat_pl", *orbits, **shared),
        phase=rows("orb_id orb_sat_id phase_ang", *satellites, ntc_id=1),
    )
    assert [plane["arguments_of_latitude_deg"] for plane in read(data, "constellation").value["planes"]] == planes
