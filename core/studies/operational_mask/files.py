"""An operational mask as XML and as a heat map."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from core.engine.masks.boxes import ALPHA_STEP_DEG, LONGITUDE_STEP_DEG
from core.formats.masks.mask_xml import write_mask
from core.models.masks.grid import SILENT_DB, Grid
from core.reporting import wording
from core.reporting.figures import picture
from core.reporting.wording import epfd_unit
from core.studies.operational_mask.outline import region_text
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def mask_xml(result: Document) -> bytes:
    fields = result["mask"]["pfd_mask"]
    return write_mask(fields, Grid.unpacked(fields["packed_grid"]))


def mask_plot(file_format: str, result: Document) -> bytes:
    subtitle = f"Operational pfd mask for this site only  ·  {region_text(result['mask'])}"
    return picture(file_format, result["name"], subtitle, partial(_draw, result["mask"]["pfd_mask"]))


def _draw(fields: Document, figure: "Figure", axes: "Axes") -> None:
    """From one site, α and ΔL all but fix a satellite's latitude, so the tables are laid over one another."""
    grid = Grid.unpacked(fields["packed_grid"])
    axes.set_xlabel("ΔL: longitude of the nearest point of the arc, less the satellite's, °")
    axes.set_ylabel("α: angle from the GSO arc, positive to its south, °")
    live = grid.pfd_db > SILENT_DB
    if not live.any():
        axes.text(0.5, 0.5, "The mask is empty", ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    row_of_point = np.repeat(np.arange(len(grid.b)), np.diff(grid.row_starts))
    rows, columns = np.round(grid.b / ALPHA_STEP_DEG).astype(int), np.round(grid.c / LONGITUDE_STEP_DEG).astype(int)
    shown_rows = rows[row_of_point[live]]
    top, across = shown_rows.min() - 1, np.arange(columns[live].min() - 2, columns[live].max() + 3)
    levels_db = np.full((shown_rows.max() + 2 - top, len(across)), SILENT_DB)
    for row in np.unique(row_of_point[live]):
        points = slice(grid.row_starts[row], grid.row_starts[row + 1])
        levels_db[rows[row] - top] = np.maximum(
            levels_db[rows[row] - top], np.interp(across, columns[points], grid.pfd_db[points])
        )
    left, right = (across[[0, -1]] + [-0.5, 0.5]) * LONGITUDE_STEP_DEG
    bottom, upper = (top + np.array([-0.5, len(levels_db) - 0.5])) * ALPHA_STEP_DEG
    heard = np.ma.masked_less_equal(levels_db, SILENT_DB)
    image = axes.imshow(
        heard, "viridis", origin="lower", aspect="auto", interpolation="nearest", extent=(left, right, bottom, upper)
    )
    axes.set_facecolor("#F0F0F0")
    axes.yaxis.set_inverted(True)
    figure.colorbar(image, label=f"Highest pfd, {epfd_unit(fields)}")
    south, north = (wording.latitude(each) for each in grid.live_latitudes_deg())
    axes.set_title(f"Over satellite latitudes {south} to {north}. Grey is no transmission.", loc="left", fontsize=9)
