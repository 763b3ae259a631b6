"""The systems and their sum, on the CDF plot and as a table."""

from itertools import cycle, product
from typing import TYPE_CHECKING

import numpy as np

from core.models.gso import GsoFields
from core.models.inputs.validation import validate
from core.reporting import wording
from core.reporting.cdf_plot import CURVE, Look
from core.reporting.csv_files import csv_file
from core.studies.common.site.sky import Sky
from core.studies.common.site.sky_plot import sky_plot
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = ("#56B4E9", "#8E6BBF", "#8C8C00", "#888888", "#1B9E9E")
_STYLES = ("-", "--", ":", "-.")
_MOST_NAMED = 12
_FACTS = {"convolution": "a study, by convolution of powers", "joint": "a study, by joint simulation on one clock"}
_COLUMNS = (
    "name",
    "form",
    "max_epfd_db",
    "share_of_excess",
    "sole_back_off_db",
    "single_entry_margin_db",
    "single_entry_limit",
    "single_entry_verdict",
)


def _draw(axes: "Axes", result: Document, floor_percent: float) -> None:
    def line(cdf: Document, **look: object) -> None:
        axes.plot(cdf["epfd_db"], np.maximum(cdf["percent_exceeded"], floor_percent), **look)  # type: ignore[arg-type]

    line(result["cdf"], color=CURVE, lw=2.4, label="Sum", zorder=4)
    looks = cycle(product(_STYLES, _COLOURS))
    for number, (system, (style, colour)) in enumerate(zip(result["systems"], looks, strict=False), start=1):
        share = "" if system["share_of_excess"] is None else f": {100 * system['share_of_excess']:.0f} % of the excess"
        label = f"{number}. {wording.shortened(system['name'], 35)}{share}" if number <= _MOST_NAMED else None
        line(system["cdf"], color=colour, ls=style, lw=1.2, label=label)
    maximum = result["maximum"]
    for name, marker in (("truncated", "*"), ("full", "x")):
        if (level_db := maximum[f"{name}_epfd_db"]) is not None and maximum["used"] in (name, "truncated"):
            label = f"{name.capitalize()} maximum: {level_db:.2f} dB" + " (judged)" * (name == maximum["used"])
            axes.plot(level_db, floor_percent, marker, color=CURVE, ms=10, clip_on=False, zorder=6, label=label)


LOOK = Look(_draw, "95 % confidence of the sum", facts=lambda result: _FACTS[result["combine"]])


def systems_csv(result: Document) -> bytes:
    return csv_file(_COLUMNS, ([system[name] for name in _COLUMNS] for system in result["systems"]))


def sky_svg(scenario: Document, result: Document) -> bytes:
    """The beam and the arc. A sum has no passes of its own."""
    gso = validate(GsoFields, scenario["gso"])
    return sky_plot(Sky(gso, []), wording.place({"name": "", **gso.earth_station.document()}), result)
