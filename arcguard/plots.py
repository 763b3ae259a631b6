"""A job's picture as a Matplotlib figure."""

import io
from functools import partial
from typing import TYPE_CHECKING

from core.reporting.figures import keeping_figures
from core.studies import job_files
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figure_of(name: str, scenario: Document, result: Document) -> "Figure":
    with keeping_figures() as figures:
        job_files.make(name, scenario, result)
    figure = figures[-1]
    vars(figure)["_repr_png_"] = partial(_png, figure)  # a notebook shows figures by itself only once pyplot is in use
    return figure


def _png(figure: "Figure") -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=100)
    return file.getvalue()
