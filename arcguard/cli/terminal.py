"""How the commands speak. Results go to standard output; progress, warnings and errors to standard error.

Markup is off throughout, so a user's text is printed as it is.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console


_BAR_WIDTH = 30


@cache
def console(stderr: bool = False) -> "Console":
    from rich.console import Console  # slow to import, and --help does without

    return Console(markup=False, highlight=False, emoji=False, stderr=stderr)


def tell(message: str, style: str | None = None) -> None:
    console(stderr=True).print(message, style=style, soft_wrap=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"Warning: {warning}", "yellow")


@contextmanager
def progress_bar() -> Iterator[Callable[[float], None]]:
    """A live bar on a terminal; in a log, a line for each tenth."""
    if (err := console(stderr=True)).is_terminal:
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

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
