"""What a reader is told of a solve."""

from functools import partial
from typing import TYPE_CHECKING

from core.reporting import wording
from core.reporting.cdf_plot import CURVE
from core.reporting.csv_files import csv_file
from core.reporting.figures import picture
from core.reporting.outline import Outline, Picture, Table
from core.studies.common.questions import drawing
from core.studies.common.questions.drawing import MARGIN_COLUMNS, MARGIN_HEADINGS, margin_cells, value_text
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def solve_outline(result: Document) -> Outline:
    rows = [
        (value_text(trial["value"]), *margin_cells(trial)[:-1], _standing(trial, result["margin_db"]))
        for trial in result["trials"]
    ]
    outline: Outline = []
    if result["found"]:
        margin = "" if result["worst_margin_db"] is None else f", with a margin of {result['worst_margin_db']:+.2f} dB"
        outline.append(f"{result['field']} = {value_text(result['value'])}{margin}. solved.json is the base with it.")
    if result["worst"]:
        outline.append(f"The worst site at that value is {drawing.site_text(result['worst'])}.")
    headings = (result["field"].rpartition(".")[2], *MARGIN_HEADINGS)
    return [
        *outline,
        Picture("margins.svg", "The margin at each value tried."),
        Table("The trials, with margins in dB", headings, rows),
    ]


def _standing(trial: Document, margin_db: float) -> str:
    if trial["verdict"] != "pass" or trial["passes"]:
        return str(trial["verdict"])
    return "rough look" if trial["is_rough"] else f"not by {margin_db:g} dB"


def trials_csv(result: Document) -> bytes:
    rows = ([x["value"], x["passes"], x["is_rough"], *drawing.margin_values(x), x["error"]] for x in result["trials"])
    return csv_file([result["field"], "passes", "is_rough", *MARGIN_COLUMNS, "error"], rows)


def trials_plot(file_format: str, result: Document) -> bytes:
    found = f"Complies at {value_text(result['value'])}" if result["found"] else "No value tried complies"
    subtitle = f"{found}  ·  {wording.count(len(result['trials']))} trials"
    return picture(file_format, result["name"], subtitle, partial(_draw, result), 5.2)


def _draw(result: Document, figure: "Figure", axes: "Axes") -> None:
    trials = result["trials"]
    drawing.draw_margins(axes, [x["value"] for x in trials], trials, color=CURVE, label="Trials, with 95 % intervals")
    if result["margin_db"]:
        axes.axhline(result["margin_db"], color="#D55E00", ls="--", label=f"Wanted: {result['margin_db']:g} dB")
    if result["found"]:
        axes.axvline(result["value"], color="#009E73", lw=1.5, label=f"Found: {value_text(result['value'])}")
    drawing.frame_margins(axes, result["field"])
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
