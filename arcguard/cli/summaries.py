"""A result or an estimate, summed up for the terminal."""

from rich import box
from rich.table import Table
from rich.text import Text

from arcguard.cli.terminal import console
from arcguard.local import usable_cores
from arcguard.results import Result, joint
from core.formats.common.conversion import counted
from core.reporting import outline, wording
from core.reporting.opening import Gist, Line, lines_of
from core.studies.answers import follow_ups, opening_lines
from core.studies.registry import STUDIES
from core.types import Document

out = console()
_COLOURS = {"pass": "green", "fail": "bold red", "inconclusive": "yellow", "not_applicable": "yellow"}
_WORTH_ASKING = {"pass": ("worst_site", "solve"), "fail": ("solve", "sweep"), "inconclusive": ("solve",)}


def show_result(result: Result, command: str | None) -> None:
    """The last line repeats the verdict, since the tables may have pushed the first ones off the screen."""
    colour, study = _COLOURS[result["verdict"]], STUDIES.get(result["kind"])
    if result["name"]:
        out.print(result["name"], style="bold")
    if study is None:  # from a service of a later release
        _show_lines(lines_of(result, f"A study of kind {result['kind']}.", Gist(), ""), colour)
        return
    scenario = result.inputs()
    _show_lines(opening_lines(scenario, result), colour)
    for each in follow_ups(scenario, result) if command else ():
        if each.source == "scenario" and each.kind in _WORTH_ASKING.get(result["verdict"], ()):
            out.print(f"  {command} --ask {each.kind}", style="cyan", soft_wrap=True)
    after_table = True
    for item in study.outline(result):
        if isinstance(item, str):
            out.print("\n" * after_table + item)
            after_table = False
        elif isinstance(item, outline.Table) and not item.detail:
            out.print(f"\n{item.title}", _table(item))
            after_table = True
    margin = "" if result.get("worst_margin_db") is None else f", worst margin {result['worst_margin_db']:+.2f} dB"
    out.print(Text.assemble("\nVerdict: ", (wording.verdict(result["verdict"]), colour), margin))


def show_estimate(estimate: Document) -> None:
    """A service's has its own workers and wall times."""
    workers = estimate.get("workers", usable_cores())
    usual_s, most_s = (
        estimate.get(wall, max(estimate[cpu] / max(workers, 1), estimate["longest_part_s"]))
        for wall, cpu in (("expected_run_time_s", "cpu_s"), ("max_run_time_s", "max_cpu_s"))
    )
    warned = f", with {counted(len(estimate['warnings']), 'warning')}" if estimate["warnings"] else ""
    longer = f", or {_roughly(most_s)} if it is hard to decide" if most_s > max(1.2 * usual_s, 1) else ""
    cores = counted(workers, "worker" if "workers" in estimate else "core")
    out.print(f"A valid scenario of kind {estimate['kind']}{warned}.")
    out.print(f"On {cores} it takes {_roughly(usual_s)}{longer}.")


def _roughly(seconds: float) -> str:
    if seconds < 1:
        return "under a second"
    return f"about {seconds / 60:.0f} minutes" if 120 <= seconds < 7200 else f"about {wording.duration(round(seconds))}"


def _show_lines(lines: list[Line], colour: str) -> None:
    for line in lines:
        text = Text.assemble((f"{line.label}: ", "bold"), (line.lead, colour), joint(line.lead, line.text), line.text)
        first, *others = text.wrap(out, max(out.width - 2, 20))
        for row in (first, *(Text("  ") + each for each in others)):
            row.rstrip()
            out.print(row, soft_wrap=True)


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
