"""A result, summed up for the terminal."""

from rich import box
from rich.table import Table
from rich.text import Text

from arcguard.cli.terminal import out
from core.reporting import outline, wording
from core.types import Document

_COLOURS = {"pass": "green", "fail": "bold red", "inconclusive": "yellow", "not_applicable": "yellow"}


def show_result(result: Document) -> None:
    from core.studies.registry import STUDIES  # NumPy and SciPy are slow to import

    if result["name"]:
        out.print(result["name"], style="bold")
    after_table = False
    for item in STUDIES[result["kind"]].outline(result) if result["kind"] in STUDIES else []:
        if isinstance(item, str):
            out.print("\n" * after_table + item)
            after_table = False
        elif isinstance(item, outline.Table) and not item.detail:
            out.print(f"\n{item.title}", _table(item))
            after_table = True
    margin = "" if result.get("worst_margin_db") is None else f", worst margin {result['worst_margin_db']:+.2f} dB"
    out.print(Text.assemble("\nVerdict: ", (wording.verdict(result["verdict"]), _COLOURS[result["verdict"]]), margin))
    out.print(result["verdict_reason"])


def _table(source: outline.Table) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column, heading in enumerate(source.headings):
        table.add_column(Text(heading), justify="right" if source.is_numeric(column) else "left")
    for row in source.rows:
        table.add_row(
            *(
                Text(cell.replace("_", " "), _COLOURS.get(cell, "")) if heading == "Verdict" else Text(cell)
                for heading, cell in zip(source.headings, row, strict=True)
            )
        )
    return table
