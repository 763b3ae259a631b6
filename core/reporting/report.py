"""report.html: a study's outline and its scenario as one page that needs nothing else."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from importlib import resources
from typing import TYPE_CHECKING

from core.reporting.input_tables import input_tables
from core.reporting.opening import Line
from core.reporting.outline import Outline, Picture, Table
from core.types import Document

if TYPE_CHECKING:
    from jinja2 import Template

MOST_ROWS = 200


def report_html(
    scenario: Document,
    result: Document,
    lines: Sequence[Line],
    outline: Outline,
    assumptions: Sequence[str],
    file: Callable[[str], bytes],
) -> bytes:
    """Pictures go in as images, where nothing in them can run or clash with the page."""
    page = _template().render(
        style=stylesheet(),
        lines=lines,
        result=result,
        notes=scenario["notes"],
        outline=[_shortened(item) if isinstance(item, Table) else item for item in outline],
        inputs=input_tables(scenario),
        assumptions=assumptions,
        address_of=lambda name: f"data:image/svg+xml;base64,{base64.b64encode(file(name)).decode()}",
    )
    return page.encode()


def stylesheet() -> str:
    return resources.files(__package__).joinpath("templates", "report.css").read_text("utf-8")


@cache
def _template() -> "Template":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.lstrip_blocks = True
    environment.tests["picture"] = lambda item: isinstance(item, Picture)
    return environment.get_template("report.html")


def _shortened(table: Table) -> Table:
    if len(table.rows) <= MOST_ROWS:
        return table
    title = f"{table.title} (the first {MOST_ROWS} of {len(table.rows)} rows; result.json has them all)"
    return replace(table, title=title, rows=table.rows[:MOST_ROWS])
