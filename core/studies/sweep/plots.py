"""A sweep's margins, as curves or a heat map, and its CDFs laid over each other."""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from core.physics.units import to_db
from core.reporting import wording
from core.reporting.cdf_plot import CURVE, percent_axis
from core.reporting.figures import picture
from core.studies.common.questions import drawing
from core.studies.sweep.outline import case_name, short_names
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_CURVES, _MOST_CDFS, _MOST_TICKS, _MOST_NUMBERED = 6, 10, 24, 150
_COLOURS = (CURVE, "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_FLOOR_PERCENT, _WIDEST_DB = 1e-6, 70


def margins_plot(file_format: str, result: Document) -> bytes:
    subtitle = f"{wording.verdict(result['verdict'])}  ·  {len(result['cases'])} cases"
    return picture(file_format, result["name"], subtitle, partial(_draw_margins, result), 5.6)


def _draw_margins(result: Document, figure: "Figure", axes: "Axes") -> None:
    """The field with the most values runs across."""
    across, names = int(np.argmax(result["shape"])), short_names(result)
    numbers = np.moveaxis(np.arange(len(result["cases"])).reshape(result["shape"]), across, -1)
    rows = [[result["cases"][number] for number in row] for row in numbers.reshape(-1, result["shape"][across])]
    values = [case["values"][result["fields"][across]] for case in rows[0]]
    others = [(name, path) for at, (name, path) in enumerate(zip(names, result["fields"], strict=True)) if at != across]
    labels = [", ".join(_short(row[0]["values"][path]) for _, path in others) for row in rows]
    title = ", ".join(name for name, _ in others)
    if len(rows) > _MOST_CURVES:
        _draw_heat_map(figure, axes, rows)
        _ticks(axes.xaxis, values)
        _ticks(axes.yaxis, labels)
        axes.set(xlabel=result["fields"][across], ylabel=title)
        return
    is_scale = all(type(value) in (int, float) for value in values)
    order = np.argsort(values) if is_scale else np.arange(len(values))
    for row, label, colour in zip(rows, labels, _COLOURS, strict=False):
        places = [values[at] if is_scale else at for at in order]
        drawing.draw_margins(
            axes, places, [row[at] for at in order], color=colour, label=label, ls="-" if is_scale else ""
        )
    if not is_scale:
        _ticks(axes.xaxis, values)
    drawing.frame_margins(axes, result["fields"][across])
    if others:
        figure.legend(loc="outside lower center", ncols=len(rows), frameon=False, title=title)


def _draw_heat_map(figure: "Figure", axes: "Axes", rows: list[list[Document]]) -> None:
    margins_db = [[case["worst_margin_db"] for case in row] for row in rows]
    scale = drawing.margin_scale([db for row in margins_db for db in row])
    grid_db = np.array(margins_db, np.float64)
    shown = axes.imshow(grid_db, drawing.MARGIN_COLOURS, scale, aspect="auto", origin="lower", interpolation="none")
    axes.set_facecolor("#BBBBBB")
    figure.colorbar(shown, label=drawing.MARGIN_LABEL)
    if grid_db.size <= _MOST_NUMBERED and grid_db.shape[1] <= _MOST_TICKS * 0.7:
        for (row, column), db in np.ndenumerate(grid_db):
            colour = "white" if abs(db) > 0.6 * (scale.vmax or 0) else "black"
            axes.text(
                column, row, "none" if math.isnan(db) else f"{db:+.1f}", ha="center", va="center", size=8, c=colour
            )


def _short(value: Any) -> str:
    return wording.shortened(drawing.value_text(value), 24)


def _ticks(axis: Any, values: list[Any]) -> None:
    places = range(0, len(values), math.ceil(len(values) / _MOST_TICKS))
    texts = [wording.shortened(drawing.value_text(values[at]), 50) for at in places]
    slanted = axis.axis_name == "x" and sum(map(len, texts)) > 70
    axis.set_ticks(places, texts, **({"rotation": 30, "ha": "right"} if slanted else {}))


def cdfs_plot(file_format: str, result: Document) -> bytes:
    """Of some cases, evenly spread from the least margin to the greatest."""
    heard = [case for case in result["cases"] if case["curve"] and case["curve"]["epfd_db"]]
    heard.sort(key=lambda case: (case["worst_margin_db"] or 0, -case["max_epfd_db"]))
    some = [heard[round(at)] for at in np.linspace(0, len(heard) - 1, min(len(heard), _MOST_CDFS))]
    subtitle = f"{len(some)} of {len(result['cases'])} cases, the least margin first"
    return picture(file_format, result["name"], subtitle, partial(_draw_cdfs, result, some))


def _draw_cdfs(result: Document, cases: list[Document], figure: "Figure", axes: "Axes") -> None:
    import matplotlib as mpl

    if not cases:
        axes.text(0.5, 0.5, "No case has a distribution of epfd", ha="center", size=12)
        axes.set_axis_off()
        return
    first = cases[0]["curve"]
    for case, shade in zip(cases, np.linspace(0, 0.9, len(cases)), strict=True):
        curve = case["curve"]
        levels_db = np.add(curve["epfd_db"], to_db(first["reference_bandwidth_khz"] / curve["reference_bandwidth_khz"]))
        percents, label = (
            np.maximum(curve["percent_exceeded"], _FLOOR_PERCENT),
            wording.shortened(case_name(result, case), 60),
        )
        axes.plot(levels_db, percents, color=mpl.colormaps["viridis"](shade), lw=1.6, label=label)
    whose = "" if all(case["curve"]["limits"] == first["limits"] for case in cases) else " of the first case"
    for number, limit in enumerate(first["limits"]):
        levels_db, percents = np.array(limit["points"]).T
        look: Document = {
            "color": "#D55E00",
            "marker": "o",
            "ms": 4,
            "lw": 1.2,
            "ls": "--" if limit["whole_curve"] else "",
        }
        axes.plot(levels_db, np.maximum(percents, _FLOOR_PERCENT), label=None if number else f"Limits{whose}", **look)
    percent_axis(axes, _FLOOR_PERCENT, first["reference_bandwidth_khz"])
    left_db, right_db = axes.get_xlim()
    axes.set_xlim(max(left_db, min(case["curve"]["epfd_db"][-1] for case in cases) - _WIDEST_DB), right_db)
    figure.legend(loc="outside lower center", ncols=2 if len(result["fields"]) > 1 else 4, frameon=False, fontsize=9)
