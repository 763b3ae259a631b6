"""The arguments and options that several commands share."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

import typer

NOT_PASSED = 3

File = Annotated[str, typer.Argument(help="A scenario as JSON or YAML, or - for standard input.", show_default=False)]
Sets = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PATH=VALUE", help="Change a field, as in run.seed=7. It may be repeated."),
]
Ask = Annotated[
    Literal["worst_site", "solve", "sweep"] | None,
    typer.Option(help="Put this question to the scenario. --set changes its guesses: field, low, high, values…"),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON on standard output.")]
Out = Annotated[Path | None, typer.Option("--out", help="Save the report, result.json and the other files here.")]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 3 if the verdict is fail or inconclusive.")]
RequirePass = Annotated[
    bool, typer.Option("--require-pass", help="Exit with 3 unless the verdict is pass, even if no limit applies.")
]
Url = Annotated[str, typer.Option(envvar="ARCGUARD_URL", help="The service's address.")]
ApiKey = Annotated[str | None, typer.Option(envvar="ARCGUARD_API_KEY", help="Safer in the environment.")]
Workers = Annotated[int | None, typer.Option(min=1, max=1024, help="Cores to use.", show_default="all")]
JobId = Annotated[str, typer.Argument(help="As `submit` and `jobs` print it.", show_default=False)]


def example_names() -> Iterator[str]:
    """For the shell to complete."""
    from core.studies import examples

    yield from examples.names()
