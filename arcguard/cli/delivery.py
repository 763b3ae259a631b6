"""What the commands do with a result: print it, save it, and exit by its verdict."""

import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from arcguard.cli import terminal
from arcguard.cli.options import NOT_PASSED
from arcguard.documents import Document, as_text
from arcguard.errors import refusal
from arcguard.results import Result

if TYPE_CHECKING:
    from arcguard.client import Client


@dataclass(frozen=True)
class Delivery:
    as_json: bool
    folder: Path | None
    strict: bool = False
    require_pass: bool = False
    command: str | None = None
    """The one that gave the result, if --ask can be added to it."""

    @property
    def needs_the_result(self) -> bool:
        return self.folder is not None or self.strict or self.require_pass

    def prepare(self) -> None:
        """Finds out now, and not after the run, whether the files can be saved."""
        if self.folder is not None:
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=self.folder).close()
            except OSError as error:
                raise refusal("--out", f"Cannot write in this folder: {error.strerror}", str(self.folder)) from None

    def deliver(self, result: Result) -> None:
        saved = [] if self.folder is None else result.save(self.folder)
        if self.as_json:
            sys.stdout.write(as_text(result))
        else:
            from arcguard.cli.summaries import show_result

            show_result(result, self.command)
        if saved:
            terminal.tell(f"Saved {', '.join(path.name for path in saved)} in {self.folder}")
        verdict = result["verdict"]
        if (self.require_pass and verdict != "pass") or (self.strict and verdict in ("fail", "inconclusive")):
            raise typer.Exit(NOT_PASSED)

    def follow(self, client: "Client", job: Document, meanwhile: Callable[[], None] = lambda: None) -> None:
        """Waits for the job, and delivers its result."""
        terminal.warn(job["warnings"])
        if job["status"] != "succeeded":
            wait_for(client, job, meanwhile)
        result = client.result(job["id"])
        terminal.warn(warning for warning in result["warnings"] if warning not in job["warnings"])
        self.deliver(result)


def wait_for(client: "Client", job: Document, meanwhile: Callable[[], None] = lambda: None) -> Document:
    with terminal.progress_bar() as progress:

        def on_update(state: Document) -> None:
            meanwhile()
            progress(state["progress"])

        return client.wait(job["id"], on_update=on_update)
