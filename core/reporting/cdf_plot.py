"""A result's CDF as a picture, with the limits drawn on it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from core.limits.limit import LINK_IMPACT
from core.physics.units import to_db
from core.reporting import wording
from core.reporting.figures import picture
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CURVE = "#0B3C5D"
_COLOURS = ("#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#666666")
_MARKERS = "osD^P"
_WIDEST_DB = 100
_RAREST_OF_A_LIFE_PERCENT = 2e-6


@dataclass(frozen=True)
class Look:
    """How a kind of study names and draws its curve."""

    curve: str | Callable[["Axes", Document, float], None]
    """A label; or what draws several curves in its place, down to a percentage."""
    band: str = "95 % confidence"
    worst_pass: str = "Worst pass found"
    facts: Callable[[Document], str] = lambda result: wording.run_span(result["run"])
    """Of a result, for the subtitle."""


def cdf_plot(look: Look, file_format: str, result: Document) -> bytes:
    subtitle = f"{wording.verdict(result['verdict'])} at this site only  ·  {look.facts(result)}"
    return picture(file_format, result["name"], subtitle, partial(_draw, look, result))


def _draw(look: Look, result: Document, figure: "Figure", axes: "Axes") -> None:
    result = result | {"limits": [limit for limit in result["limits"] if limit["kind"] != LINK_IMPACT]}  # no curves
    floor_percent = _floor_percent(result)
    _draw_cdf(look, axes, result, floor_percent)
    for limit, colour, marker in zip(result["limits"], cycle(_COLOURS), cycle(_MARKERS)):
        _draw_limit(axes, limit, result["reference_bandwidth_khz"], floor_percent, colour, marker)
    _label(axes, result, floor_percent)
    figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=9)


def _rarest_percent(run: Document | None) -> float:
    if run is None:
        return _RAREST_OF_A_LIFE_PERCENT
    steps = run["duration_s"] / run["step_s"] if run["method"] == "lifetime" else run["samples"]
    return float(max(100 / steps, _RAREST_OF_A_LIFE_PERCENT * (run["method"] == "lifetime")))


def _floor_percent(result: Document) -> float:
    """The foot of the logarithmic axis, which stands for "never": below one sample and below every limit point."""
    exceeded = [100 - point["percent_not_exceeded"] for limit in result["limits"] for point in limit["points"]]
    exceeded += [row["percent_exceeded"] for row in (result.get("lifetime") or {}).get("percentiles", [])]
    least = min(percent for percent in (*exceeded, _rarest_percent(result["run"])) if percent > 0)
    return math.pow(10, math.floor(math.log10(least / 2)))


def _draw_cdf(look: Look, axes: "Axes", result: Document, floor_percent: float) -> None:
    cdf = result["cdf"]
    middle, low, high = (np.maximum(cdf[f"percent_exceeded{side}"], floor_percent) for side in ("", "_low", "_high"))
    if not isinstance(look.curve, str):
        look.curve(axes, result, floor_percent)
    elif cdf["epfd_db"]:
        axes.plot(cdf["epfd_db"], middle, CURVE, lw=2, label=look.curve)
    if cdf["epfd_db"]:
        axes.fill_between(cdf["epfd_db"], low, high, color=CURVE, alpha=0.2, lw=0, label=look.band)
    else:
        box = {"facecolor": "white", "edgecolor": CURVE, "pad": 8}
        axes.text(0.5, 0.9, "No signal reached the victim", ha="center", size=12, bbox=box, transform=axes.transAxes)
    if worst := result.get("worst_pass"):
        label = f"{look.worst_pass}: {worst['epfd_db']:.2f} dB"
        axes.plot(worst["epfd_db"], floor_percent, "*", color=CURVE, ms=12, clip_on=False, zorder=6, label=label)
        if (ceiling_db := worst.get("ceiling_epfd_db")) is not None:
            label = f"Ceiling for any history of links: {ceiling_db:.2f} dB"
            axes.plot(ceiling_db, floor_percent, "|", color=CURVE, ms=16, mew=2, clip_on=False, zorder=6, label=label)
    if check := result.get("lifetime"):
        heard = [
            (row["epfd_db"], row["percent_exceeded"]) for row in check["percentiles"] if row["epfd_db"] is not None
        ]
        levels_db, percents = np.array(heard).reshape(-1, 2).T
        label = f"Over {wording.duration(check['run']['duration_s'])}: {check['verdict']}"
        axes.plot(levels_db, percents, "x", color="black", ms=7, mew=1.6, zorder=6, label=label)
    if result["run"] and result["run"]["method"] != "lifetime":
        top_percent = min(1000 / result["run"]["samples"], 100)
        axes.axhspan(floor_percent, top_percent, color="#F0F0F0", zorder=0, label="Fewer than 10 samples")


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


def percent_axis(axes: "Axes", floor_percent: float, bandwidth_khz: float) -> None:
    axes.set_yscale("log")
    axes.set_ylim(floor_percent, 150)
    decades = 10.0 ** np.arange(round(math.log10(floor_percent)), 3)
    axes.set_yticks(decades, ["never", *(np.format_float_positional(p, precision=12, trim="-") for p in decades[1:])])
    axes.minorticks_off()
    axes.grid(color="#DDDDDD")
    axes.set_xlabel(f"epfd, dB(W/m²) in {bandwidth_khz:g} kHz")
    axes.set_ylabel("Time for which the level is exceeded, %")


def _label(axes: "Axes", result: Document, floor_percent: float) -> None:
    percent_axis(axes, floor_percent, result["reference_bandwidth_khz"])
    left_db, right_db = axes.get_xlim() if result["limits"] or result["cdf"]["epfd_db"] else (-220, -150)
    strongest_db = min(
        [right_db, *result["cdf"]["epfd_db"][-1:], *(p["epfd_db"] for x in result["limits"] for p in x["points"])]
    )
    axes.set_xlim(max(left_db, strongest_db - _WIDEST_DB), right_db)
