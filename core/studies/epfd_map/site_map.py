"""A map of each site's margin and verdict."""

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from core.reporting import wording
from core.reporting.coasts import draw_coasts
from core.reporting.figures import picture
from core.types import Document, Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS = {"pass": "o", "fail": "v", "inconclusive": "s", "not_applicable": "D"}


def site_map(file_format: str, result: Document) -> bytes:
    margin = "" if result["worst_margin_db"] is None else f"  ·  worst margin {result['worst_margin_db']:+.2f} dB"
    subtitle = f"{wording.verdict(result['verdict'])} at these {len(result['sites'])} sites only{margin}"
    return picture(file_format, result["name"], subtitle, partial(_draw, result))


def _draw(result: Document, figure: "Figure", axes: "Axes") -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    sites, by_margin = result["sites"], result["worst_margin_db"] is not None
    north = np.array([site["latitude_deg"] for site in sites])
    east = _in_one_piece(np.array([site["longitude_deg"] for site in sites]))
    values = np.array([site["worst_margin_db" if by_margin else "max_epfd_db"] for site in sites], float)
    known = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
    widest = max(float(np.abs(known).max()), 1)
    scale = (
        ScalarMappable(Normalize(-widest, widest), "RdBu")
        if by_margin
        else ScalarMappable(Normalize(known.min() - 0.5, known.max() + 0.5), "Oranges")
    )
    colours = np.where(np.isfinite(values)[:, None], scale.to_rgba(np.nan_to_num(values)), 0.75)
    size = min(170, 17_000 / len(sites))

    _draw_ground(axes, east, north)
    visible = np.array([site["gso_visible"] for site in sites])
    for verdict, marker in _MARKERS.items():
        if (chosen := visible & [site["verdict"] == verdict for site in sites]).any():
            axes.scatter(
                east[chosen],
                north[chosen],
                size,
                colours[chosen],
                marker=marker,
                edgecolors="#333333",
                lw=0.6,
                zorder=3,
            )
            axes.plot([], [], marker, mfc="white", mec="#333333", label=f"{verdict.replace('_', ' ')} ({chosen.sum()})")
    if not visible.all():
        axes.plot(
            east[~visible],
            north[~visible],
            "x",
            color="#777777",
            label=f"cannot see its GSO satellite ({(~visible).sum()})",
        )
    if worst := result["worst_site"]:
        at = sites.index(worst)
        axes.scatter(east[at], north[at], 3 * size + 60, facecolors="none", edgecolors="black", lw=1.6, zorder=4)
        axes.plot([], [], "o", ms=11, mfc="none", mec="black", mew=1.6, label=f"worst: {wording.place(worst)}")
    highest = f"Highest epfd, dB(W/m²) in {result['reference_bandwidth_khz']:g} kHz"
    label = "Worst margin, dB (below 0 exceeds a limit)" if by_margin else highest
    if np.isfinite(values).any():
        figure.colorbar(scale, cax=axes.inset_axes((1.03, 0.05, 0.035, 0.9)), label=label)
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=9)


def _in_one_piece(longitudes_deg: Floats) -> Floats:
    """Cuts the globe in the widest gap between the sites, so that a map across the date line is not split."""
    around_deg = np.sort(longitudes_deg % 360)
    west_deg = around_deg[np.argmax(np.diff(around_deg, prepend=around_deg[-1] - 360))]
    unwrapped_deg: Floats = west_deg + (longitudes_deg % 360 - west_deg) % 360
    return unwrapped_deg


def _draw_ground(axes: "Axes", east_deg: Floats, north_deg: Floats) -> None:
    draw_coasts(axes, (0, 360, 720))
    pad_deg = 0.07 * max(np.ptp(east_deg), np.ptp(north_deg)) or 5
    squash = max(math.cos(math.radians((north_deg.min() + north_deg.max()) / 2)), 0.3)
    half_deg = max(np.ptp(east_deg) / 2 + pad_deg / squash, min(0.4 * np.ptp(north_deg) / squash, 180))
    middle_deg, tall_deg = (
        (east_deg.min() + east_deg.max()) / 2,
        max(pad_deg, 0.5 * half_deg * squash - np.ptp(north_deg) / 2),
    )
    axes.set_xlim(middle_deg - half_deg, middle_deg + half_deg)
    axes.set_ylim(max(north_deg.min() - tall_deg, -90), min(north_deg.max() + tall_deg, 90))
    axes.set_aspect(1 / squash)
    axes.xaxis.set_major_formatter(lambda degrees, _: wording.longitude(degrees))
    axes.yaxis.set_major_formatter(lambda degrees, _: wording.latitude(degrees))
    axes.grid(color="#EEEEEE")
    axes.set_axisbelow(True)
