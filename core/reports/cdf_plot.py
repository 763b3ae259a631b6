"""A result's CDF as a picture, with the limits drawn on it."""

import math
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from core.reports import wording
from core.reports.figures import picture
from core.types import Document
from core.units import to_db

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_CURVE = "#0B3C5D"
_COLOURS = ("#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#666666")
_MASK_CURVES = {
    "direct": ("Direct", _CURVE, "-"),
    "from_mask": ("From the mask", "#8E6BBF", "-"),
    "with_traffic": ("With traffic", "#000000", "--"),
}
_MARKERS = "osD^P"
_WIDEST_DB = 100


def cdf_plot(file_format: str, result: Document) -> bytes:
    facts = f"{wording.duration(result['run']['duration_s'])} in steps of {result['run']['step_s']:.3g} s"
    subtitle = f"{wording.verdict(result['verdict'])} at this site only  ·  {facts}"
    return picture(file_format, result["name"], subtitle, partial(_draw, result))


def _draw(result: Document, figure: "Figure", axes: "Axes") -> None:
    floor_percent = _floor_percent(result)
    _draw_cdf(axes, result, floor_percent)
    for limit, colour, marker in zip(result["limits"], cycle(_COLOURS), cycle(_MARKERS)):
        _draw_limit(axes, limit, result["reference_bandwidth_khz"], floor_percent, colour, marker)
    _label(axes, result, floor_percent)
    figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=9)


def _floor_percent(result: Document) -> float:
    """The foot of the logarithmic axis, which stands for "never": below one sample and below every limit point."""
    exceeded = [100 - point["percent_not_exceeded"] for limit in result["limits"] for point in limit["points"]]
    least = min(percent for percent in (*exceeded, 100 / result["run"]["samples"]) if percent > 0)
    return math.pow(10, math.floor(math.log10(least / 2)))


def _draw_cdf(axes: "Axes", result: Document, floor_percent: float) -> None:
    cdf = result["cdf"]
    middle, low, high = (np.maximum(cdf[f"percent_exceeded{side}"], floor_percent) for side in ("", "_low", "_high"))
    if "from_mask" in result:
        _draw_mask_curves(axes, result, floor_percent)
    elif cdf["epfd_db"]:
        axes.plot(cdf["epfd_db"], middle, _CURVE, lw=2, label=f"{'Simulated ' * (result['kind'] == 'epfd')}epfd")
    if cdf["epfd_db"]:
        label = "95 % confidence" + " of the curve judged" * ("from_mask" in result)
        axes.fill_between(cdf["epfd_db"], low, high, color=_CURVE, alpha=0.2, lw=0, label=label)
    else:
        box = {"facecolor": "white", "edgecolor": _CURVE, "pad": 8}
        axes.text(0.5, 0.9, "No signal reached the victim", ha="center", size=12, bbox=box, transform=axes.transAxes)
    if worst := result["worst_pass"]:
        label = f"Worst {'direct ' * ('from_mask' in result)}pass found: {worst['epfd_db']:.2f} dB"
        axes.plot(worst["epfd_db"], floor_percent, "*", color=_CURVE, ms=12, clip_on=False, zorder=6, label=label)
    axes.axhspan(
        floor_percent,
        min(1000 / result["run"]["samples"], 100),
        color="#F0F0F0",
        zorder=0,
        label="Fewer than 10 samples",
    )


def _draw_mask_curves(axes: "Axes", result: Document, floor_percent: float) -> None:
    """The mask's curves mean nothing far below epfd_min, so they stop a little short of it."""
    minimum_db, top = result["mask"]["epfd_min_db"], next(iter(result["overestimate"]), None)
    for name, (label, colour, style) in _MASK_CURVES.items():
        levels_db, percents = (np.array(result[name]["cdf"][column]) for column in ("epfd_db", "percent_exceeded"))
        shown = levels_db >= (-np.inf if name == "direct" else minimum_db - 5)
        if top and top.get(f"{name}_db") is not None:
            label += f": highest level {top[f'{name}_db']:+.2f} dB over direct"
        if shown.any():
            axes.plot(
                levels_db[shown], np.maximum(percents[shown], floor_percent), style, color=colour, lw=2, label=label
            )
    axes.axvline(
        minimum_db, color="#444444", ls=":", lw=1, label=f"epfd_min: {minimum_db:g} dB; direct is judged below it"
    )


def _draw_limit(
    axes: "Axes", limit: Document, bandwidth_khz: float, floor_percent: float, colour: str, marker: str
) -> None:
    """Lines where the whole curve binds, and otherwise points. Levels are scaled to the plot's bandwidth."""
    offset_db = to_db(bandwidth_khz / limit["reference_bandwidth_khz"])
    levels_db = np.array([point["epfd_db"] for point in limit["points"]]) + offset_db
    percents = np.array([100 - point["percent_not_exceeded"] for point in limit["points"]])
    margin = "" if limit["worst_margin_db"] is None else f", margin {limit['worst_margin_db']:+.2f} dB"
    scaled = f" (scaled by {offset_db:+.1f} dB)" if offset_db else ""
    label = f"Limit {wording.shortened(limit['id'], 45)}{scaled}: {limit['verdict']}{margin}"
    finite = percents > 0
    style = "-" if limit["whole_curve"] else "none"
    look: Document = {"color": colour, "marker": marker, "ms": 5}
    if offset_db:  # it often lies on the same table's limit for the plot's own bandwidth
        look |= {"ms": 9, "mfc": "none"}
    axes.plot(levels_db[finite], percents[finite], ls=style, lw=1.4, label=label, **look)
    for level_db in levels_db[~finite]:  # never to be exceeded
        top_percent = percents[finite].min(initial=100)
        axes.plot([level_db] * 2, [top_percent, floor_percent], color=colour, ls="--", lw=1.4)
        axes.plot(level_db, floor_percent, clip_on=False, zorder=5, **look)


def _label(axes: "Axes", result: Document, floor_percent: float) -> None:
    axes.set_yscale("log")
    axes.set_ylim(floor_percent, 150)
    decades = 10.0 ** np.arange(round(math.log10(floor_percent)), 3)
    axes.set_yticks(decades, ["never", *(np.format_float_positional(p, precision=12, trim="-") for p in decades[1:])])
    axes.minorticks_off()
    left_db, right_db = axes.get_xlim() if result["limits"] or result["cdf"]["epfd_db"] else (-220, -150)
    strongest_db = min(
        [right_db, *result["cdf"]["epfd_db"][-1:], *(p["epfd_db"] for x in result["limits"] for p in x["points"])]
    )
    axes.set_xlim(max(left_db, strongest_db - _WIDEST_DB), right_db)
    axes.grid(color="#DDDDDD")
    axes.set_xlabel(f"epfd, dB(W/m²) in {result['reference_bandwidth_khz']:g} kHz")
    axes.set_ylabel("Time for which the level is exceeded, %")
