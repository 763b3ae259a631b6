"""The distribution of C/(N+I), as pictures and as CSV."""

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from core.reporting.cdf_plot import CURVE
from core.reporting.csv_files import csv_file
from core.reporting.figures import picture
from core.studies.common.link.outline import choices
from core.studies.common.link.result import RatioCdf
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_RAREST_PERCENT, _WITH = 1e-6, "#D55E00"


def _plot(file_format: str, result: Document) -> bytes:
    link = result.get("link")
    subtitle = (
        f"The victim's link  ·  {link['throughput_loss_percent']:.3g} % of its throughput is lost" if link else ""
    )
    return picture(file_format, result["name"], subtitle, partial(_draw, link))


def _draw(link: Document | None, figure: "Figure", axes: "Axes") -> None:
    if not link:
        axes.text(0.5, 0.5, "The scenario has no gso.link", ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    cdf, down = link["cdf"], link["unavailability_percent"]
    least = min(percent for percent in (*cdf["percent_below_without"], *cdf["percent_below_with"], 0.01) if percent)
    floor = math.floor(math.log10(max(least, _RAREST_PERCENT) / 2))
    for side, name, colour, style in (("with", "C/(N+I)", _WITH, "-"), ("without", "C/N", CURVE, "--")):
        label = f"{name}, {side} interference: unavailable for {down[side]:.4g} %"
        percents = np.maximum(cdf[f"percent_below_{side}"], 10.0**floor)
        axes.plot(cdf["ratio_db"], percents, style, color=colour, lw=2, label=label)
    axes.axvline(link["threshold_c_n_db"], color="black", ls=":", label=f"Threshold: {link['threshold_c_n_db']:g} dB")
    decades = 10.0 ** np.arange(floor, 3)
    axes.set(
        yscale="log", ylim=(decades[0], 150), xlabel="C/(N+I), dB", ylabel="Time for which the link is below it, %"
    )
    axes.set_yticks(decades, [np.format_float_positional(p, precision=12, trim="-") for p in decades])
    axes.minorticks_off()
    axes.grid(color="#DDDDDD")
    axes.set_title(f"Choices: {choices(link)}.", loc="left", fontsize=9)
    figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=9)


def _csv(result: Document) -> bytes:
    cdf = (result.get("link") or {}).get("cdf", {})
    return csv_file(RatioCdf.model_fields, zip(*(cdf.get(name, ()) for name in RatioCdf.model_fields), strict=True))


LINK_FILES: dict[str, Callable[[Document], bytes]] = {
    "link.csv": _csv,
    **{f"link.{form}": partial(_plot, form) for form in ("svg", "png")},
}
