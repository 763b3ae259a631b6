"""The three curves of an operational mask, on the CDF plot."""

from typing import TYPE_CHECKING

import numpy as np

from core.reporting.cdf_plot import CURVE, Look
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes


MASK_CURVES = {
    "direct": ("Direct", CURVE, "-"),
    "from_mask": ("From the mask", "#8E6BBF", "-"),
    "with_traffic": ("With traffic", "#000000", "--"),
}


def _draw_mask_curves(axes: "Axes", result: Document, floor_percent: float) -> None:
    """The mask's curves mean nothing far below epfd_min, so they stop a little short of it."""
    minimum_db, top = result["mask"]["epfd_min_db"], next(iter(result["overestimate"]), None)
    for name, (label, colour, style) in MASK_CURVES.items():
        levels_db, percents = (np.array(result[name]["cdf"][column]) for column in ("epfd_db", "percent_exceeded"))
        shown = levels_db >= (-np.inf if name == "direct" else minimum_db - 5)
        if top and top.get(f"{name}_db") is not None:
            label += f": highest level {top[f'{name}_db']:+.2f} dB over direct"
        if shown.any():
            axes.plot(
                levels_db[shown], np.maximum(percents[shown], floor_percent), style, color=colour, lw=2, label=label
            )
    axes.axvline(
        minimum_db, color="#444444", ls=":", lw=1, label=f"epfd_min: {minimum_db:g} dB; only direct is judged below it"
    )


LOOK = Look(_draw_mask_curves, "95 % confidence of the curve judged", "Worst direct pass found")
