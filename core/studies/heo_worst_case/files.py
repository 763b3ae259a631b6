"""The files of a `heo_worst_case` result."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from core.reporting import wording
from core.reporting.csv_files import csv_file
from core.reporting.figures import picture
from core.reporting.pieces import COLOURS, floor_percent, legend, time_axis
from core.studies.heo_worst_case.outline import STEPS, worst_cases
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SIMULATED = "Downlink, simulated"


def steps_csv(result: Document) -> bytes:
    cases = worst_cases(result)
    rows = [(label, *(case.get(field) for _, case in cases)) for label, field, _ in STEPS]
    return csv_file(["step", *(name for name, _ in cases)], rows)


def heo_cdf_csv(result: Document) -> bytes:
    rows = [(name, *point) for name, points in _curves(result).items() for point in points]
    return csv_file(("curve", "delta_t_over_t_percent", "percent_exceeded"), rows)


def heo_plot(file_format: str, result: Document) -> bytes:
    subtitle = f"{wording.verdict(result['verdict'])}  ·  worst margin {result['worst_margin_db']:+.2f} dB"
    return picture(file_format, result["name"], subtitle, partial(_draw, result))


def _curves(result: Document) -> dict[str, list[tuple[float, float]]]:
    """ΔT/T rising, and the time above each level. Without time shares, the worst case holds all the time."""
    curves = {}
    for name, case in worst_cases(result):
        rows = case["by_count"] if case["by_count"][0]["percent_of_time"] is not None else case["by_count"][:1]
        shares = [100 if row["percent_of_time"] is None else row["percent_of_time"] for row in rows]
        points, above = [], 0.0
        for row, share in zip(rows, shares, strict=True):
            if share:
                points += [(row["delta_t_over_t_percent"], round(each, 9)) for each in (above, above + share)]
                above += share
        curves[f"{name}, worst case"] = points[::-1]
    if result["simulation"]:
        cdf = result["simulation"]["cdf"]
        curves[_SIMULATED] = list(zip(cdf["delta_t_over_t_percent"], cdf["percent_exceeded"], strict=True))
    return {name: points for name, points in curves.items() if points}


def _draw(result: Document, figure: "Figure", axes: "Axes") -> None:
    curves = _curves(result)
    floor = floor_percent(percent for points in curves.values() for _, percent in points)
    for (name, points), colour in zip(curves.items(), COLOURS, strict=False):
        levels, percents = np.array(points).T
        axes.plot(levels, np.maximum(percents, floor), "-" if name == _SIMULATED else "--", c=colour, lw=2, label=name)
    if (found := result["simulation"]) and found.get("max_time_s") is not None:
        top = found["max_delta_t_over_t_percent"]
        axes.plot(
            top, floor, "^", color=COLOURS[len(curves) - 1], clip_on=False, label=f"Highest in the life: {top:.3g} %"
        )
    sums = [each for each in (result["all_systems"] or {}).values() if isinstance(each, dict)]
    if top := max((each["delta_t_over_t_percent"] for each in sums), default=0):
        axes.axvline(top, color=COLOURS[-1], ls=":", label=f"Highest sum of all systems, an overestimate: {top:.3g} %")
    axes.axvline(result["threshold_percent"], color="black", label=f"Threshold: {result['threshold_percent']:g} %")
    axes.set_xscale("log")
    low, high = np.log10(axes.get_xlim())
    ticks = np.outer(10.0 ** np.arange(np.floor(low), high), (1, 2, 5) if high - low < 4 else (1,)).ravel()
    axes.set_xticks([tick for tick in ticks if 10**low <= tick <= 10**high])
    axes.xaxis.set_major_formatter("{x:g}")
    time_axis(axes, floor, "Time for which the level is exceeded, %")
    axes.set_xlabel("ΔT/T, %")
    legend(figure)
