"""The `arcguard` command. Exit status: 0 for a finished job, 2 for bad input, 1 for other errors, 3 by the verdict."""

import io
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from arcguard.cli import admin, files, jobs, purge, scenarios, service, terminal
from arcguard.errors import InputError
from arcguard.version import __version__

_SECTIONS: dict[str, tuple[Callable[..., None], ...]] = {
    "Studies": (scenarios.check, scenarios.run, scenarios.tutorial, scenarios.example, scenarios.demo, *files.COMMANDS),
    "Jobs on a service": (scenarios.submit, jobs.jobs, jobs.status, jobs.result, jobs.cancel),
    "Running a service": (
        *(service.serve, service.api, service.worker, admin.migrate, service.health),
        *(admin.backup, admin.restore, admin.audit, purge.purge),
    ),
}


class _InSections(TyperGroup):
    """Typer has sections only in its Rich help, which takes longer to import than all the rest."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for name, command in self.commands.items():
            summary = " ".join((command.help or "").partition("\n\n")[0].split())
            sections.setdefault(vars(command)["rich_help_panel"], []).append((name, summary))
        for title, rows in sections.items():
            with formatter.section(title):
                formatter.write_dl(rows)


app = typer.Typer(cls=_InSections, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for _section, _commands in _SECTIONS.items():
    for _command in _commands:
        app.command(rich_help_panel=_section)(_command)
app.add_typer(admin.keys_app, name="keys", rich_help_panel="Running a service")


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
