"""Each run's CDF with its limit, and a map of the geometries."""

import math
import textwrap
from collections import defaultdict
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from core.reporting import wording
from core.reporting.cdf_plot import CURVE
from core.reporting.coasts import draw_coasts
from core.reporting.figures import picture
from core.reporting.pieces import COLOURS, legend, nothing_to_draw
from core.studies.examination.report.outline import DIRECTIONS, MOST_PANELS
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLUMNS, _PANEL_IN, _WIDEST_DB = 3, 2.35, 60
_LIMIT = COLOURS[1]
_MARKERS = {"down": "v", "up": "^", "inter_satellite": "D"}
_VERDICT_COLOURS = {"pass": COLOURS[2], "inconclusive": COLOURS[4], "fail": COLOURS[1]}
_MEANINGS = {
    "down": "GSO earth station",
    "up": "Uplink: aim of the GSO beam",
    "inter_satellite": "Inter-satellite: aim",
}
_SAME_LABEL_DEG = 12


def cdfs(file_format: str, result: Document) -> bytes:
    rows = math.ceil(min(len(result["runs"]), MOST_PANELS) / _COLUMNS)
    return picture(
        file_format, result["name"], _subtitle(result), partial(_draw_cdfs, result), 1.3 + _PANEL_IN * max(rows, 1)
    )


def geometry_map(file_format: str, result: Document) -> bytes:
    return picture(file_format, result["name"], _subtitle(result), partial(_draw_map, result["runs"]), 5.7)


def _subtitle(result: Document) -> str:
    return f"{wording.verdict(result['verdict'])}  ·  {len(result['runs'])} runs  ·  not the Bureau's finding"


def _draw_cdfs(result: Document, figure: "Figure", axes: "Axes") -> None:
    if not (runs := result["runs"][:MOST_PANELS]):
        nothing_to_draw(axes, "No run could be made.")
        return
    axes.remove()
    columns = min(len(runs), _COLUMNS)
    for number, run in enumerate(runs, start=1):
        _draw_cdf(number, run, panel := figure.add_subplot(math.ceil(len(runs) / columns), columns, number))
        if number % columns == 1 % columns:
            panel.set_ylabel("Time exceeded, %", fontsize=8)
    panel.plot([], [], color=CURVE, lw=1.6, label="S.1503's own run" if result["procedure"] else "The whole life")
    if result["procedure"]:
        panel.plot([], [], "x", color="black", ms=5, label="The whole life")
    panel.plot([], [], "o-", color=_LIMIT, ms=3, lw=1.1, label="Limit; dashed, for all the time")
    legend(figure, 3)


def _draw_cdf(number: int, run: Document, axes: "Axes") -> None:
    levels_db, percents = np.array([(x["epfd_db"], 100 - x["percent_not_exceeded"]) for x in run["limit"]["points"]]).T
    cdf, life, finite = run["cdf"], run["lifetime"], percents > 0
    shown = [x for x in (life["percentiles"] if life else ()) if x["epfd_db"] is not None]
    least = min(
        [
            *percents[finite],
            *(x["percent_exceeded"] for x in shown),
            max(min(filter(None, cdf["percent_exceeded"]), default=1), 2e-6),
        ]
    )
    foot = math.floor(math.log10(least / 2))
    axes.plot(cdf["epfd_db"], np.maximum(cdf["percent_exceeded"], 10.0**foot), color=CURVE, lw=1.6)
    axes.plot([x["epfd_db"] for x in shown], [x["percent_exceeded"] for x in shown], "x", color="black", ms=5, zorder=4)
    for check, marker, colour, size in ((run, "o", CURVE, 3), (life, "x", "black", 5)):
        if check and check["max_epfd_db"] is not None:
            axes.plot(check["max_epfd_db"], 10.0**foot, marker, color=colour, ms=size, clip_on=False, zorder=4)
    axes.plot(levels_db[finite], percents[finite], "o-", color=_LIMIT, ms=3, lw=1.1)
    axes.plot([levels_db[-1]] * 2, [percents[finite].min(initial=100), 10.0**foot], color=_LIMIT, ls="--", lw=1.1)
    if not cdf["epfd_db"]:
        axes.text(0.5, 0.5, "No signal", ha="center", transform=axes.transAxes)
    decades = np.arange(2, foot, -1 if foot > -4 else -2)
    axes.set(yscale="log", ylim=(10.0**foot, 200))
    axes.set_yticks([*10.0**decades, 10.0**foot], [*(wording.percent(10.0**x) for x in decades), "never"])
    left_db, right_db = axes.get_xlim()
    axes.set_xlim(max(left_db, min(levels_db.min(), run["max_epfd_db"] or 0) - _WIDEST_DB / 2), right_db)
    axes.minorticks_off()
    axes.tick_params(labelsize=7)
    axes.grid(color="#DDDDDD")
    axes.set_xlabel(f"epfd, {wording.epfd_unit(run)}", fontsize=8)
    margin = "" if run["worst_margin_db"] is None else f", {run['worst_margin_db']:+.1f} dB"
    title = textwrap.fill(f"{number}. {DIRECTIONS[run['direction']]}, {run['name']}", 42)
    axes.set_title(f"{title}\n{run['verdict']}{margin}", fontsize=8, loc="left")


def _draw_map(runs: list[Document], figure: "Figure", axes: "Axes") -> None:
    draw_coasts(axes)
    labels = defaultdict[tuple[float, float], list[int]](list)
    for number, run in reversed(list(enumerate(runs, start=1))):
        colour = _VERDICT_COLOURS.get(run["verdict"], COLOURS[-1])
        east, north = _draw_place(axes, run["geometry"], _MARKERS[run["direction"]], colour)
        near = [x for x in labels if math.dist(x, (east, north)) < _SAME_LABEL_DEG]
        labels[near[0] if near else (east, north)].append(number)
        if site := run["worst_site"]:
            place = _draw_place(axes, site, "*", _VERDICT_COLOURS.get(site["verdict"], COLOURS[-1]))
            labels[place].append(number)
    for (east, north), numbers in labels.items():
        text = textwrap.fill(", ".join(map(str, sorted(set(numbers)))), 22, max_lines=3, placeholder=" …")
        side = -1 if east > 130 else 1
        axes.annotate(
            text,
            (east, north),
            (7 * side, 7),
            textcoords="offset points",
            fontsize=8,
            ha="left" if side > 0 else "right",
        )
    for direction in (x for x in _MARKERS if any(run["direction"] == x for run in runs)):
        axes.plot([], [], _MARKERS[direction], mfc="white", mec="#333333", label=_MEANINGS[direction])
    axes.plot([], [], "s", mfc="white", mec="#333333", ms=4, label="Its GSO satellite")
    if any(run["worst_site"] for run in runs):
        axes.plot([], [], "*", mfc="white", mec="#333333", ms=10, label="The worst site of our own search")
    for verdict in (x for x in _VERDICT_COLOURS if any(run["verdict"] == x for run in runs)):
        axes.plot([], [], "o", color=_VERDICT_COLOURS[verdict], label=verdict.capitalize())
    axes.set(xlim=(-180, 180), ylim=(-90, 90), aspect=1, xticks=range(-180, 181, 60), yticks=range(-60, 61, 30))
    axes.xaxis.set_major_formatter(lambda degrees, _: wording.longitude(degrees))
    axes.yaxis.set_major_formatter(lambda degrees, _: wording.latitude(degrees))
    axes.grid(color="#EEEEEE")
    axes.set_axisbelow(True)
    legend(figure, 4)


def _draw_place(axes: "Axes", place: Document, marker: str, colour: str) -> tuple[float, float]:
    """With a line to its GSO satellite, which may cross the edge of the map."""
    east, north = (place["longitude_deg"] + 180) % 360 - 180, place["latitude_deg"]
    satellite = east + (place["satellite_longitude_deg"] - east + 180) % 360 - 180
    for turn in (-360, 0, 360):
        axes.plot([east + turn, satellite + turn], [north, 0], color=colour, lw=0.8, alpha=0.7)
        axes.plot(satellite + turn, 0, "s", color=colour, ms=4, mec="#333333", mew=0.6)
    axes.plot(east, north, marker, color=colour, ms=12 if marker == "*" else 8, mec="#333333", mew=0.6, zorder=4)
    return east, north
