"""The `arcguard` command. Exit status: 0 for a finished job, 2 for bad input, 1 for other errors, 3 by --strict."""

import io
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from arcguard.cli import admin, files, jobs, purge, service, terminal
from core.models.inputs.errors import InputError
from core.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
for _command in (jobs.run, jobs.submit, jobs.example, jobs.demo):
    app.command()(_command)
for _reader in files.COMMANDS:
    app.command()(_reader)
_SERVICE_COMMANDS: tuple[Callable[..., None], ...] = (
    service.serve,
    service.api,
    service.worker,
    admin.migrate,
    service.health,
    admin.backup,
    admin.restore,
    admin.audit,
    purge.purge,
)
for _service in _SERVICE_COMMANDS:
    app.command(rich_help_panel="Service")(_service)
app.add_typer(admin.keys_app, name="keys", rich_help_panel="Service")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"arcguard {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Does a non-GSO constellation keep to the Article 22 epfd limits at a GSO earth station?"""


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a narrow code page must not cost the user a finished result
    try:
        app(prog_name="arcguard")
    except InputError as error:
        for problem in error.problems:
            terminal.tell(f"Error: {problem}", "red")
        sys.exit(2)
    except (OSError, RuntimeError) as error:
        terminal.tell(f"Error: {error}", "red")
        sys.exit(1)
