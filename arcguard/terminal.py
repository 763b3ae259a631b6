"""What the commands show. Results go to standard output; progress, warnings and errors to standard error.

Markup is off throughout, so a user's text is printed as it is.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from core.reports import wording
from core.types import Document

out = Console(markup=False, highlight=False, emoji=False)
err = Console(markup=False, highlight=False, emoji=False, stderr=True)

_COLOURS = {"pass": "green", "fail": "bold red", "inconclusive": "yellow", "not_applicable": "yellow"}
_BAR_WIDTH = 30


def tell(message: str, style: str | None = None) -> None:
    err.print(message, style=style, soft_wrap=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"Warning: {warning}", "yellow")


@contextmanager
def progress_bar() -> Iterator[Callable[[float], None]]:
    """A live bar on a terminal; in a log, a line for each tenth."""
    if err.is_terminal:
        columns = (TextColumn("{task.description}"), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
        with Progress(*columns, console=err) as bar:
            task = bar.add_task("Starting (a first run compiles kernels)", total=1)
            yield lambda done: bar.update(task, completed=done, description="Simulating" if done else None)
            bar.update(task, completed=1, description="Simulated")
        return
    shown = -1

    def line(done: float) -> None:
        nonlocal shown
        if int(10 * done) > shown:
            shown = int(10 * done)
            tell(f"[{'#' * int(_BAR_WIDTH * done):.<{_BAR_WIDTH}}] {int(100 * done):3d}%")

    yield line
    line(1)


def show_result(result: Document) -> None:
    run, applied = result["run"], result["applied"]
    if result["name"]:
        out.print(result["name"], style="bold")
    out.print(
        f"Satellites: {applied['satellites']}. Co-frequency stations: {applied['earth_stations']}. "
        f"Method: {run['method']}.\n"
        f"Run: {wording.duration(run['duration_s'])}, {run['samples']} samples of {run['step_s']:.3g} s."
    )
    for limit in result["limits"]:
        out.print(_limit_table(limit))
    if not result["limits"]:
        out.print(_percentile_table(result))
    for skipped in result["skipped_limits"] if result["limits"] else []:
        out.print(f"Table {skipped['table']} is not applied. {skipped['reason']}")
    if result["max_epfd_db"] is not None:
        out.print(f"Highest epfd: {result['max_epfd_db']:.2f} dB(W/m²) in {result['reference_bandwidth_khz']:g} kHz")
    if noise := result["noise"]:
        highest, mean = (noise[name]["delta_t_over_t_percent"] for name in ("max", "mean"))
        out.print(f"ΔT/T: {highest:g} % at most, {mean:g} % on average")
    margin = "" if result["worst_margin_db"] is None else f", worst margin {result['worst_margin_db']:+.2f} dB"
    out.print(Text.assemble("\nVerdict: ", (wording.verdict(result["verdict"]), _COLOURS[result["verdict"]]), margin))
    out.print(result["verdict_reason"])


def _limit_table(limit: Document) -> Table:
    title = f"\n{limit['id']} ({limit['kind'].replace('_', ' ')}), dB(W/m²) in {limit['reference_bandwidth_khz']:g} kHz"
    table = _table(title, "Not exceeded for", "Limit", "Simulated", "Margin", "Verdict")
    labelled = [("", point) for point in limit["points"]]
    labelled += [("worst on the curve, ", limit["worst_on_curve"])] if limit["worst_on_curve"] else []
    for label, point in labelled:
        table.add_row(
            f"{label}{wording.percent(round(point['percent_not_exceeded'], 6))} %",
            f"{point['epfd_db']:.2f}",
            _level(point["measured_epfd_db"]),
            "" if point["margin_db"] is None else f"{point['margin_db']:+.2f}",
            Text(point["verdict"], _COLOURS[point["verdict"]]),
        )
    return table


def _percentile_table(result: Document) -> Table:
    table = _table(f"\nepfd, dB(W/m²) in {result['reference_bandwidth_khz']:g} kHz", "Exceeded for", "Simulated")
    for row in result["percentiles"]:
        if row["enough_samples"]:
            table.add_row(f"{wording.percent(row['percent_exceeded'])} %", _level(row["epfd_db"]))
    return table


def _table(title: str, *headings: str) -> Table:
    table = Table(title=Text(title), title_justify="left", box=box.SIMPLE_HEAD, show_edge=False, min_width=70)
    for heading in headings:
        table.add_column(heading, justify="left" if heading == "Verdict" else "right")
    return table


def _level(level_db: float | None) -> str:
    return "no signal" if level_db is None else f"{level_db:.2f}"
