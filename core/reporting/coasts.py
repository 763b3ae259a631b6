"""Coastlines, from Natural Earth, for the maps."""

import json
from collections.abc import Sequence
from importlib import resources
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_coasts(axes: "Axes", turns_deg: Sequence[float] = (0,)) -> None:
    """Once for each of these, which is added to the longitudes."""
    from matplotlib.collections import LineCollection

    coasts = json.loads(resources.files(__package__).joinpath("coastlines.json").read_text("utf-8"))["lines"]
    lines = [np.add(line, (turn_deg, 0)) for line in coasts for turn_deg in turns_deg]
    axes.add_collection(LineCollection(lines, colors="#BBBBBB", linewidths=0.8), autolim=False)
    axes.set_xlabel("Coastlines: Natural Earth", loc="right", fontsize=7, color="#777777")
