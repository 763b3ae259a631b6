"""The three Regions of the Radio Regulations (Nos. 5.2 to 5.9), closely enough to doubt a Region that is given.

Points are (latitude, longitude) in degrees, with longitudes east from 0 to 360.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from core.physics.geometry import destination_deg, ground_point_km
from core.types import Bools, Floats

MARGIN_KM = 150
"""Within this of a boundary, either Region is believed. It covers the roughness of `_ASIAN_BORDER`."""

_LINE_A_SOUTH = [(-90, 60), (23.44, 60)]
"""No. 5.7, as far as the Tropic of Cancer. North of it the countries named in Nos. 5.3 and 5.5 decide."""
_LINE_B = [(90, 350), (72, 350), (40, 310), (-10, 340), (-90, 340)]
"""No. 5.8."""
_LINE_C_NORTH = [(90, 191), (65.5, 191), (50, 165)]
_LINE_C_SOUTH = [(50, 165), *((10, longitude) for longitude in range(190, 241, 5)), (-90, 240)]
"""No. 5.9, which follows the parallel of 10° N from 170° W to 120° W."""
_ASIAN_BORDER = [
    # Iran, all in Region 3: its coast, and its borders with Iraq, Türkiye, the Caucasus and Turkmenistan
    (25.3, 58), (26.5, 56.6), (26, 55), (26.5, 52.8), (28, 50.5), (30, 48.6), (31, 47.7), (32.4, 47.4), (33.9, 45.5),
    (35.8, 46.1), (37.2, 44.8), (39.4, 44.1), (39.7, 44.7), (38.9, 46.2), (39.6, 48), (38.4, 48.9), (37.3, 53.9),
    (38.2, 56.5), (37.5, 59.3), (36.6, 61.1),
    # Central Asia, all in Region 1, against Afghanistan and China
    (35.6, 61.3), (35.2, 62.6), (37.4, 65.7), (37.1, 68.2), (38.4, 70.9), (36.7, 71.7), (37.3, 74.9), (39.5, 73.7),
    (40.5, 75.6), (42.1, 80.2), (45, 80), (45.3, 82.5), (47.2, 83), (47, 85.5), (49.1, 87.5),
    # Mongolia, likewise
    (47.7, 90.2), (45.3, 90.9), (44.3, 95.3), (42.8, 96.4), (42.6, 101), (41.6, 105), (42.6, 110), (43.7, 111.9),
    (45, 111.9), (45.4, 114.5), (46.7, 117.5), (46.7, 119.9), (48, 118), (47.9, 115.6), (49.8, 116.7),
    # The Russian Federation, likewise, and the seas that its islands enclose
    (49.6, 117.9), (50.2, 119.3), (53.2, 121), (53.5, 123.6), (52.8, 126), (49.8, 127.7), (48.9, 130.6), (47.7, 131),
    (48.4, 134.7), (45.1, 133.1), (44.9, 131), (42.4, 130.6), (42.5, 134), (45.7, 140), (45.7, 142.5), (44.5, 145.4),
    (43.3, 145.8), (43.5, 147.5), (50, 157.5),
]  # fmt: skip
_PIECES = 16


def possible_regions(latitude_deg: float, longitude_deg: float) -> list[int]:
    """The Region of this place, and any other within MARGIN_KM of it."""
    bearings_rad, distances_km = np.meshgrid(np.radians(np.arange(0, 360, 15)), np.linspace(0, MARGIN_KM, 4))
    latitudes, longitudes = destination_deg(latitude_deg, longitude_deg, bearings_rad.ravel(), distances_km.ravel())
    second, third = (_inside(outline, latitudes, longitudes % 360) for outline in _outlines())
    return sorted(set(np.where(second, 2, np.where(third, 3, 1)).tolist()))


@cache
def _outlines() -> tuple[Floats, Floats]:
    """Of Regions 2 and 3. Region 1 is the rest."""
    line_c = _by_great_circles([*_LINE_C_NORTH, *_LINE_C_SOUTH[1:]])
    third = _by_great_circles([*_LINE_A_SOUTH, *_ASIAN_BORDER, *_LINE_C_SOUTH])
    return np.concatenate([line_c, _by_great_circles(_LINE_B[::-1])]), third


def _by_great_circles(corners: Sequence[tuple[float, float]]) -> Floats:
    points, shares = [np.array(corners[:1])], np.linspace(0, 1, _PIECES + 1)[1:-1, None]
    for start, end in pairwise(corners):
        x, y, z = ((1 - shares) * ground_point_km(*start) + shares * ground_point_km(*end)).T
        between = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x) % (2 * np.pi)]).T
        points += [between, np.array([end])]
    return np.concatenate(points)


def _inside(outline: Floats, latitudes: Floats, longitudes: Floats) -> Bools:
    """Whether the parallel west of a point crosses the outline an odd number of times."""
    start, end = outline, np.roll(outline, -1, axis=0)
    (from_latitude, from_longitude), (to_latitude, to_longitude) = (
        each[start[:, 0] != end[:, 0]].T for each in (start, end)
    )
    along = (latitudes[:, None] - from_latitude) / (to_latitude - from_latitude)
    spans = (from_latitude > latitudes[:, None]) != (to_latitude > latitudes[:, None])
    west = from_longitude + along * (to_longitude - from_longitude) < longitudes[:, None]
    odd: Bools = (spans & west).sum(axis=1) % 2 == 1
    return odd
