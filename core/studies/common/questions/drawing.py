"""Margins, in a question's tables and pictures."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from core.reporting import wording
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Normalize

MARGIN_LABEL = "Worst margin, dB (below 0 the limit is exceeded)"
MARGIN_HEADINGS = ("Margin", "95 % interval", "Limit point", "Verdict")
MARGIN_COLUMNS = (
    "verdict",
    "worst_margin_db",
    "margin_low_db",
    "margin_high_db",
    "worst_limit",
    "worst_percent_not_exceeded",
    "max_epfd_db",
)
MARGIN_COLOURS = "RdBu"


def value_text(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else "none" if value is None else str(value)


def site_text(site: Document) -> str:
    place, satellite = wording.place({"name": "", **site}), wording.longitude(site["satellite_longitude_deg"])
    return f"{place}, with a {site['diameter_m']:g} m dish aimed at {satellite}"


def margin_cells(finding: Document) -> tuple[str, ...]:
    low_db, high_db = finding["worst_margin_interval_db"]
    interval = "" if low_db is None else f"{low_db:+.2f} " + ("or more" if high_db is None else f"to {high_db:+.2f}")
    percent = finding["worst_percent_not_exceeded"]
    point = f"{finding['worst_limit']} at {wording.percent(round(percent, 4))} %" if finding["worst_limit"] else ""
    return (
        wording.margin(finding["worst_margin_db"]),
        interval,
        "not run" if finding["error"] else point,
        finding["verdict"],
    )


def margin_values(finding: Document) -> list[Any]:
    sides = dict(zip(("margin_low_db", "margin_high_db"), finding["worst_margin_interval_db"], strict=True))
    return [(finding | sides)[name] for name in MARGIN_COLUMNS]


def draw_margins(axes: "Axes", places: Sequence[float], findings: Sequence[Document], **look: Any) -> None:
    """With their intervals. A case that has no margin leaves a gap."""
    margin_db = np.array([each["worst_margin_db"] for each in findings], np.float64)
    sides_db = np.array([each["worst_margin_interval_db"] for each in findings], np.float64).reshape(-1, 2).T
    errors_db = np.nan_to_num(np.abs(sides_db - margin_db))
    look = {"marker": "o", "ms": 4, "lw": 1.5, "elinewidth": 0.8, "capsize": 2, **look}
    axes.errorbar(places, margin_db, errors_db, **look)


def frame_margins(axes: "Axes", label: str) -> None:
    axes.axhline(0, color="black", lw=1)
    low, high = axes.get_ylim()
    axes.axhspan(min(low, 0), 0, color="#D55E00", alpha=0.07, lw=0)
    axes.set(ylim=(low, high), xlabel=label, ylabel=MARGIN_LABEL)
    axes.grid(color="#DDDDDD")


def margin_scale(margins_db: Sequence[float | None], most_db: float = 30) -> "Normalize":
    """White at the limit."""
    from matplotlib.colors import Normalize

    reach_db = min(max((abs(db) for db in margins_db if db is not None), default=1), most_db)
    return Normalize(-max(reach_db, 1), max(reach_db, 1))
