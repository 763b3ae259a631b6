"""Pieces of tables and plots."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from core.reporting.outline import Table
from core.types import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLOURS = ("#0B3C5D", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#666666")
Row = tuple[str, str, str]
"""A label, the field that it shows, and the field's format."""


def cell(value: Any, form: str = ".2f") -> str:
    return "" if value is None else format(value, form)


def short(name: str, length: int = 32) -> str:
    return name if len(name) <= length else name[: length - 1] + "…"


def label(case: Document, index: int) -> str:
    """A case's name, or its place in its list. It never starts with "_", which would hide it from a legend."""
    return short(case["name"].lstrip("_")) or f"[{index}]"


def labelled(cases: Iterable[Document]) -> list[Document]:
    return [{**case, "label": label(case, index)} for index, case in enumerate(cases)]


def by_column(title: str, rows: Sequence[Row], columns: Sequence[tuple[str, Document]], detail: bool = False) -> Table:
    """One column a case, as the Recommendations print their tables. A row that no case has is left out."""
    cells = [(text, *(cell(case.get(name), form) for _, case in columns)) for text, name, form in rows]
    return Table(title, ("", *(short(name) for name, _ in columns)), [row for row in cells if any(row[1:])], detail)


def by_row(title: str, fields: Sequence[Row], cases: Iterable[Document], detail: bool = False) -> Table:
    rows = [tuple(cell(case[name], form) for _, name, form in fields) for case in cases]
    return Table(title, tuple(text for text, _, _ in fields), rows, detail)


def floor_percent(percents: Iterable[float]) -> float:
    """The foot of a logarithmic axis of time: the decade below the least percentage shown."""
    least = min((percent for percent in percents if percent > 0), default=1)
    return math.pow(10, math.floor(math.log10(max(min(least, 1), 1e-9) / 1.5)))


def time_axis(axes: "Axes", floor: float, meaning: str) -> None:
    axes.set_yscale("log")
    axes.set_ylim(floor, 150)
    decades = 10.0 ** np.arange(round(math.log10(floor)), 3)
    axes.set_yticks(decades, [np.format_float_positional(p, precision=12, trim="-") for p in decades])
    axes.minorticks_off()
    axes.set_ylabel(meaning)
    axes.grid(color="#DDDDDD")


def legend(figure: "Figure", columns: int = 2) -> None:
    figure.legend(loc="outside lower center", ncols=columns, frameon=False, fontsize=9)


def nothing_to_draw(axes: "Axes", reason: str) -> None:
    axes.set_axis_off()
    axes.text(0.5, 0.5, textwrap.fill(reason, 70), ha="center", transform=axes.transAxes)
