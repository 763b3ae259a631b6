"""The commands that read users' files."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from arcguard.cli import terminal
from arcguard.documents import as_text
from core.formats.common.conversion import Conversion, Target

_TABLES, _ELEMENTS, _CATALOGUES = "Tables", "TLEs and OMMs", "Catalogues"
_FILINGS = "SRS databases and S.1503 XML"


def _option(files: str, text: str) -> object:
    return typer.Option(help=f"{files}: {text[0].lower()}{text[1:]}", show_default=False)


def convert(
    file: Annotated[
        str,
        typer.Argument(help="A table, elements, a filing, a map, antenna cuts, YAML or JSON; - for standard input."),
    ],
    target: Annotated[Target, typer.Option("--as", help="What to read it as.", case_sensitive=False)],
    sheet: Annotated[str | None, _option(_TABLES, "The sheet of a workbook.")] = None,
    columns: Annotated[str | None, _option(_TABLES, 'Headings in place of its own, as in "name,lat,,lon".')] = None,
    encoding: Annotated[str | None, _option(_TABLES, "The code page, if the text is not Unicode.")] = None,
    peak_gain_dbi: Annotated[float | None, _option(_TABLES, "For a pattern given relative to its peak.")] = None,
    epoch: Annotated[str | None, _option(_ELEMENTS, "The common UTC epoch. By default the latest.")] = None,
    exclude: Annotated[str | None, _option(_ELEMENTS, "Catalogue numbers to leave out, between commas.")] = None,
    min_altitude_km: Annotated[float | None, _option(_CATALOGUES, "Leave out those that are lower.")] = None,
    max_altitude_km: Annotated[float | None, _option(_CATALOGUES, "Leave out those that are higher.")] = None,
    skip_unusable: Annotated[
        bool,
        typer.Option("--skip-unusable", help=f"{_CATALOGUES}: leave out ellipses, and what is gone."),
    ] = False,
    masks: Annotated[Path | None, _option(_FILINGS, "The masks database that goes with the SRS file.")] = None,
    notice: Annotated[int | None, _option(_FILINGS, "The notice's ntc_id. --as notices lists them.")] = None,
    configuration: Annotated[int | None, _option(_FILINGS, "One of its mutually exclusive configurations.")] = None,
    frequency_ghz: Annotated[float | None, _option(_FILINGS, "Chooses a mask, parameters or antenna cuts.")] = None,
    scenario_id: Annotated[int | None, _option(_FILINGS, "One of its examination scenarios.")] = None,
    mask_id: Annotated[int | None, _option(_FILINGS, "A mask, or a set of operating parameters.")] = None,
) -> None:
    """Read a file as a field of a scenario. The field goes to standard output, and its summary to standard error."""
    from arcguard import sources

    options = {
        **{"sheet": sheet, "columns": columns, "encoding": encoding, "peak_gain_dbi": peak_gain_dbi},
        **{"epoch": epoch, "exclude": exclude, "notice": notice, "configuration": configuration},
        **{"frequency_ghz": frequency_ghz, "scenario_id": scenario_id, "mask_id": mask_id},
        **{"min_altitude_km": min_altitude_km, "max_altitude_km": max_altitude_km, "skip_unusable": skip_unusable},
    }
    if target == "scenario":
        conversion = _whole_scenario(file, encoding)
    else:
        conversion = sources.converted(None if file == "-" else Path(file), target, options, masks)
    sys.stdout.write(as_text(conversion.value))
    for line in conversion.summary:
        terminal.tell(line)
    terminal.warn(conversion.warnings)


def schema() -> None:
    """Print the JSON Schema of a scenario, for an editor to check and complete scenarios with."""
    from core.studies.schema import scenario_schema  # NumPy and SciPy are slow to import

    sys.stdout.write(as_text(scenario_schema()))


def _whole_scenario(file: str, encoding: str | None) -> Conversion:
    from arcguard import sources
    from core.formats.documents.reading import require_strict_json

    conversion = sources.load(None if file == "-" else Path(file), encoding)
    require_strict_json(conversion.value)
    return conversion


COMMANDS: list[Callable[..., None]] = [convert, schema]
