"""The pictures of an `srs_sharing` result."""

from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from core.reporting.figures import picture
from core.reporting.pieces import COLOURS, floor_percent, label, legend, nothing_to_draw, time_axis
from core.studies.srs_sharing.report.files import exceedances
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_MARKED = 12


def _draw_cdfs(result: Document, figure: "Figure", axes: "Axes") -> None:
    if not (curves := exceedances(result)):
        return nothing_to_draw(axes, "The scenario has no simulation.")
    axes.remove()
    for curve, panel in zip(curves, figure.subplots(1, len(curves), squeeze=False)[0], strict=True):
        level, percent = curve.limit
        floor = floor_percent([*curve.percents, percent or 1])
        panel.plot(curve.levels, np.maximum(curve.percents, floor), color=COLOURS[0], lw=2, label="Simulated")
        if curve.highest is not None:
            panel.axvline(curve.highest, color=COLOURS[0], ls=":", label=f"Highest in the life: {curve.highest:.1f}")
        elif not curve.levels:
            panel.text(0.5, 0.8, "No signal", ha="center", transform=panel.transAxes, backgroundcolor="white")
        if percent:
            panel.plot(level, percent, "o", color=COLOURS[1], label=f"Limit: {level:g} for {percent:g} %")
        else:
            panel.axvline(level, color=COLOURS[1], ls="--", label=f"Limit: {level:g}")
        time_axis(panel, floor, f"{curve.share_of} above the level, %")
        panel.set(xlabel=curve.quantity, title=curve.title)
        panel.legend(loc="lower left", fontsize=9)
    return None


def _draw_pfd(result: Document, figure: "Figure", axes: "Axes") -> None:
    if not result["pfd_compliance"]:
        return nothing_to_draw(axes, "The scenario has no pfd_compliance.")
    satellites = result["pfd_compliance"]["satellites"]
    for index, (each, colour) in enumerate(zip(satellites, cycle(COLOURS))):
        text = f"{label(each, index)}: margin {each['worst_margin_db']:+.2f} dB at {each['worst_arrival_deg']:g}°"
        axes.plot(each["arrival_deg"], each["pfd_db"], color=colour, lw=2, label=text)
        worst_db = np.interp(each["worst_arrival_deg"], each["arrival_deg"], each["pfd_db"])
        axes.plot(each["worst_arrival_deg"], worst_db, "o", color=colour, clip_on=False)
    for orbit, style, text in (("gso", "--", "GSO mask"), ("non_gso", ":", "Non-GSO mask")):
        for each in [each for each in satellites if each["orbit"] == orbit][:1]:
            axes.plot(each["arrival_deg"], each["limit_db"], style, color="black", label=text)
    axes.set(xlim=(0, 90), xlabel="Angle of arrival, °", ylabel="pfd, dB(W/m²) in 1 MHz")
    axes.grid(color="#DDDDDD")
    return legend(figure)


def _draw_separation(result: Document, figure: "Figure", axes: "Axes") -> None:
    if not (found := result["separation_distance"]):
        return nothing_to_draw(axes, "The scenario has no separation_distance.")
    axes.plot(found["distance_km"], found["loss_db"], color="black", lw=2, label="Mode (1), inland")
    for index, (each, colour) in enumerate(zip(found["transmitters"][:_MOST_MARKED], cycle(COLOURS))):
        loss_db, text = each["required_loss_db"], f"{label(each, index)}: {each['distance_km']:.0f} km"
        if (sight_km := each["line_of_sight_km"]) is not None:
            axes.plot(sight_km, loss_db, "o", color=colour, mfc="white", zorder=3)
            text += f" (line of sight: {sight_km:.0f})"
        axes.plot([0, each["distance_km"]], [loss_db] * 2, "o:", color=colour, markevery=[1], label=text)
    axes.set(xlabel="Distance, km", ylabel=f"Loss not exceeded for {found['percent_of_time']:g} % of the time, dB")
    axes.set_xlim(left=0)
    axes.grid(color="#DDDDDD")
    return legend(figure)


PLOTS = {
    "cdf": (_draw_cdfs, "Simulated interference against its limits"),
    "pfd": (_draw_pfd, "pfd against the masks of SA.1626"),
    "separation": (_draw_separation, "Required losses, and the distances that give them"),
}


def srs_plot(name: str, file_format: str, result: Document) -> bytes:
    draw, subtitle = PLOTS[name]
    return picture(file_format, result["name"], subtitle, partial(draw, result))
