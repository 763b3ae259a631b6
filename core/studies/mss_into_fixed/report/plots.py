"""The pictures of an `mss_into_fixed` result."""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from core.reporting import wording
from core.reporting.figures import picture
from core.reporting.pieces import COLOURS, floor_percent, legend, nothing_to_draw, short, time_axis
from core.studies.mss_into_fixed.report.outline import OUTCOMES, worst_first
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_RATIOS = {
    "c_n": {"label": "C/N", "color": COLOURS[5], "lw": 3.5},
    "c_ni": {"label": "C/(N+I)", "color": COLOURS[0], "lw": 1.5},
    "c_i": {"label": "C/I", "color": COLOURS[2], "lw": 1.5},
}
_MARKS = {"pass": ("o", "black"), "fail": ("X", COLOURS[1]), "inconclusive": ("s", COLOURS[4])}
_MOST_PANELS, _COLUMNS = 12, 4
_BELOW = "Time for which the ratio is lower, %"


def _floor(route: Document) -> float:
    return floor_percent([1000 / route["run"]["samples"], *(each["percent_of_time"] for each in route["objectives"])])


def _curve(axes: "Axes", cdf: Document, floor: float, **style: Any) -> None:
    if cdf["ratio_db"]:
        axes.plot(cdf["ratio_db"], np.maximum(cdf["percent_below"], floor / 10), **style)


def _objectives(axes: "Axes", route: Document, named: bool) -> None:
    for each in route["objectives"]:
        (marker, colour), over = _MARKS[each["verdict"]], " of available time" * (each["time"] == "available")
        name = short(each["name"].lstrip("_"), 24) or f"{each['required_c_ni_db']:.1f} dB"
        text = f"{name}, {each['percent_of_time']:g} %{over}: {OUTCOMES[each['outcome']]}" if named else None
        axes.plot(each["required_c_ni_db"], each["percent_of_time"], marker, color=colour, zorder=5, label=text)


def _draw_worst(result: Document, figure: "Figure", axes: "Axes") -> None:
    route = worst_first(result)[0]
    floor = _floor(route)
    for name, style in _RATIOS.items():
        _curve(axes, route["end_to_end"][name], floor, **style)
    if route["unavailable_percent"]:
        _curve(axes, route["available_time"]["c_ni"], floor, color=COLOURS[3], ls="--", label="C/(N+I), available time")
    if len(route["hops"]) == 1:
        _curve(
            axes, route["hops"][0]["convolved_c_ni"], floor, color=COLOURS[4], ls=":", label="C/(N+I) by convolution"
        )
    _objectives(axes, route, named=True)
    time_axis(axes, floor, _BELOW)
    axes.set(xlim=_limits_db([route], floor, 15), xlabel="End to end, dB")
    limit = f" against a limit of {route['max_fdp_percent']:g} %" if route["max_fdp_percent"] else ""
    axes.set_title(f"{route['label']}: {OUTCOMES[route['outcome']]}. FDP {route['fdp_percent']:.3g} %{limit}", size=10)
    legend(figure)


def _draw_routes(result: Document, figure: "Figure", axes: "Axes") -> None:
    routes = worst_first(result)[:_MOST_PANELS]
    floor, columns = min(map(_floor, routes)), min(len(routes), _COLUMNS)
    axes.remove()
    for index, route in enumerate(routes):
        panel = figure.add_subplot(math.ceil(len(routes) / columns), columns, index + 1)
        for name in ("c_n", "c_ni"):
            _curve(panel, route["end_to_end"][name], floor, **_RATIOS[name] | ({"label": None} if index else {}))
        _objectives(panel, route, named=False)
        time_axis(panel, floor, "")
        panel.set_xlim(_limits_db(routes, floor, 2))
        panel.tick_params(labelsize=8, labelleft=index % columns == 0)
        title = f"{short(route['label'], 26)}\nFDP {route['fdp_percent']:.3g} %\n{OUTCOMES[route['outcome']]}"
        panel.set_title(title, size=8)
    figure.supylabel(_BELOW, size=10)
    legend(figure)


def _limits_db(routes: list[Document], floor: float, beyond_db: float) -> tuple[float, float]:
    """From where C/(N+I) leaves the plot to a little past the best C/N, with every objective."""
    levels_db = [each["required_c_ni_db"] for route in routes for each in route["objectives"]]
    for route in routes:
        cdf = route["end_to_end"]["c_ni"]
        first = max(int(np.searchsorted(cdf["percent_below"], floor)) - 1, 0)
        levels_db += [cdf["ratio_db"][first], route["end_to_end"]["c_n"]["ratio_db"][-1]]
    return min(levels_db) - 2, max(levels_db) + beyond_db


def _draw_sweep(result: Document, figure: "Figure", axes: "Axes") -> None:
    if not (sweep := result["azimuth_sweep"]):
        return nothing_to_draw(axes, "The scenario has no azimuth_sweep.")
    if not sweep["worst_fdp_percent"]:
        return nothing_to_draw(axes, "The receiver hears nothing at any azimuth.")
    worst = sweep["worst_azimuth_deg"], sweep["worst_fdp_percent"]
    axes.plot(sweep["azimuth_deg"], sweep["fdp_percent"], color=COLOURS[0], lw=2, label="FDP")
    axes.plot(*worst, "o", color=COLOURS[1], label=f"Worst: {worst[1]:.3g} % at {worst[0]:.1f}°")
    axes.axvline(sweep["own_azimuth_deg"], color=COLOURS[2], ls="--", label="The hop's own azimuth")
    for index, azimuth_deg in enumerate(sweep["predicted_azimuths_deg"]):
        axes.axvline(azimuth_deg, color=COLOURS[-1], ls=":", label=None if index else "Where satellites linger")
    axes.set(xlim=(0, 360), xticks=range(0, 361, 45), xlabel="The receiver's azimuth, °", ylabel="FDP, %")
    axes.set_ylim(bottom=0)
    axes.grid(color="#DDDDDD")
    return legend(figure)


PLOTS = {
    "cdf": (_draw_worst, "the worst route"),
    "routes": (
        _draw_routes,
        f"ratios end to end in dB, with the objectives, on the worst routes (up to {_MOST_PANELS})",
    ),
    "azimuth": (_draw_sweep, "the azimuth sweep"),
}


def mss_plot(name: str, file_format: str, result: Document) -> bytes:
    draw, subject = PLOTS[name]
    subtitle = f"{wording.verdict(result['verdict'])}  ·  {subject}"
    return picture(file_format, result["name"], subtitle, partial(draw, result))
