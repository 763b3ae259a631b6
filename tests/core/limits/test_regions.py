"""The Regions of RR Article 5, against places whose countries the Article names or whose side of a line is plain."""

import pytest

from core.limits.regions import possible_regions
from core.studies.common.annex1.warnings import warnings
from tests.scenarios import setting, small

WELL_INSIDE = {
    1: {
        "Geneva": (46.2, 6.1), "Reykjavik": (64.1, -21.9), "Azores": (39.5, -31.2), "Cape Verde": (14.9, -23.5),
        "Mauritius": (-20.2, 57.5), "Riyadh": (24.7, 46.7), "Tbilisi": (41.7, 44.8), "Tashkent": (41.3, 69.3),
        "Ulaanbaatar": (47.9, 106.9), "Yakutsk": (62, 129.7), "Anadyr": (64.7, 177.5), "Wrangel": (71.2, -179.5),
        "Petropavlovsk": (53, 158.7), "Troll": (-72, 2.5),
    },
    2: {
        "Kansas": (39, -98), "Kansas, east of Greenwich": (39, 262), "Nuuk": (64.2, -51.7), "Honolulu": (21.3, -157.9),
        "Adak": (51.9, -176.7), "Recife": (-8, -34.9), "Easter Island": (-27.1, -109.4), "St John's": (47.6, -52.7),
    },
    3: {
        "Shiraz": (29.6, 52.5), "Tehran": (35.7, 51.4), "Kabul": (34.5, 69.2), "Ürümqi": (43.8, 87.6),
        "Harbin": (45.8, 126.5), "Sapporo": (43.1, 141.3), "Rodrigues": (-19.7, 63.4), "Sydney": (-33.9, 151.2),
        "Tahiti": (-17.5, -149.6), "Kiritimati": (1.9, -157.4), "Pitcairn": (-25.1, -130.1),
    },
}  # fmt: skip


@pytest.mark.parametrize("region", WELL_INSIDE)
def test_a_place_away_from_the_boundaries_has_one_region(region):
    found = {name: possible_regions(*place) for name, place in WELL_INSIDE[region].items()}
    assert found == {name: [region] for name in found}


def test_near_a_boundary_either_region_is_believed():
    basra, ashgabat, vladivostok, diomede, pole = (30.5, 47.8), (37.9, 58.4), (43.1, 131.9), (65.8, -169), (-90, 0)
    assert [possible_regions(*place) for place in (basra, ashgabat, vladivostok)] == [[1, 3]] * 3
    assert (possible_regions(*diomede), possible_regions(*pole)) == ([1, 2], [1, 2, 3])


@pytest.mark.parametrize(("region", "doubted"), [(1, False), (2, True), (3, True)])
def test_a_region_that_does_not_fit_the_position_draws_a_warning(region, doubted):
    said = " ".join(warnings(setting(small({"gso.earth_station.itu_region": region}))))
    assert (f"itu_region: is {region}, but latitude 40, longitude 10 lies in Region 1 " in said) == doubted
