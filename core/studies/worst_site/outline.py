"""What a reader is told of a search for the worst site."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from core.reporting import wording
from core.reporting.cdf_plot import CURVE
from core.reporting.csv_files import csv_file
from core.reporting.figures import picture
from core.reporting.outline import Outline, Picture, Table
from core.studies.common.questions import drawing
from core.studies.worst_site.result import TriedSite
from core.studies.worst_site.space import wrapped
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SHOWN_DB = 25
"""Above the least margin."""


def search_outline(result: Document) -> Outline:
    search, worst = result["search"], result["worst"]
    steps = [
        f"{name} by {search[field][0]:g}° and at last {search[field][1]:g}°"
        for name, field in (
            ("latitude", "latitude_step_deg"),
            ("the satellite's offset", "offset_step_deg"),
            ("longitude", "longitude_step_deg"),
        )
        if search[field] and search[field][0]
    ]
    alike = "" if search["by_longitude"] else " The system is alike at every longitude."
    rows: list[tuple[str, ...]] = [
        (
            wording.place({"name": "", **x}),
            wording.longitude(x["satellite_longitude_deg"]),
            f"{x['diameter_m']:g}",
            wording.margin(x["worst_margin_db"]),
        )
        for x in result["by_latitude"]
    ]
    return [
        f"Worst site: {drawing.site_text(worst)}, {worst['gso_elevation_deg']:.1f}° up. worst.json is its scenario.",
        Picture("margins.svg", "The margin at each place tried, and the least at each latitude."),
        f"Tried: {search['places']} places, with dishes of {', '.join(f'{x:g}' for x in search['diameters_m'])} m; "
        f"{'; '.join(steps)}.{alike}",
        Table("The least margin by latitude", ("Site", "Satellite", "Dish, m", "Margin, dB"), rows, detail=True),
        "What follows is the whole study at the worst site.",
    ]


def sites_csv(result: Document) -> bytes:
    return csv_file(TriedSite.model_fields, ([x[name] for name in TriedSite.model_fields] for x in result["tried"]))


def margins_plot(file_format: str, result: Document) -> bytes:
    subtitle = f"{wording.verdict(result['verdict'])}  ·  worst at {drawing.site_text(result['worst'])}"
    return picture(file_format, result["name"], subtitle, partial(_draw, result))


def _draw(result: Document, figure: "Figure", axes: "Axes") -> None:
    """Where longitude matters it runs across, and otherwise the satellite's offset does."""
    axes.remove()
    places, curve = figure.subplots(1, 2, sharey=True, width_ratios=(5, 3))
    by_longitude, worst = result["search"]["by_longitude"], result["worst"]

    def across(site: Document) -> float:
        return wrapped(
            site["longitude_deg"] if by_longitude else site["satellite_longitude_deg"] - site["longitude_deg"]
        )

    heard = sorted(
        (x for x in result["tried"] if x["worst_margin_db"] is not None), key=lambda x: -x["worst_margin_db"]
    )
    silent, margins_db = (
        [x for x in result["tried"] if x["worst_margin_db"] is None],
        [x["worst_margin_db"] for x in heard],
    )
    look: Document = {
        "cmap": drawing.MARGIN_COLOURS,
        "norm": drawing.margin_scale(margins_db),
        "edgecolors": "#555555",
        "lw": 0.4,
    }
    dots = places.scatter(list(map(across, heard)), [x["latitude_deg"] for x in heard], 70, margins_db, **look)
    places.scatter(
        list(map(across, silent)), [x["latitude_deg"] for x in silent], 12, "#999999", marker="x", lw=0.8, zorder=0
    )
    places.plot(across(worst), worst["latitude_deg"], "o", ms=16, mfc="none", mec="black", mew=1.8)
    label = "Longitude, ° east" if by_longitude else "GSO satellite's longitude east of the site, °"
    places.set(xlabel=label + " (×: no signal)" * bool(silent), ylabel="Latitude, ° north")
    figure.colorbar(dots, ax=places, label=drawing.MARGIN_LABEL, location="bottom", aspect=35)
    rows = np.array([(x["worst_margin_db"], x["latitude_deg"]) for x in result["by_latitude"]], np.float64)
    curve.plot(*rows.T, "o-", color=CURVE, ms=4)
    curve.axvline(0, color="black", lw=1)
    left_db, right_db = curve.get_xlim()
    curve.set(xlim=(left_db, min(right_db, max(min(margins_db, default=0), 0) + _SHOWN_DB)), xlabel="Least margin, dB")
    for each in (places, curve):
        each.grid(color="#DDDDDD")
        each.set_axisbelow(True)
