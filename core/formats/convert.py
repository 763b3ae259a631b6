"""Turns a user's file into a field of a scenario. The kind of file is told from its content."""

from collections.abc import Callable, Sequence
from typing import IO

from core.formats.common.archives import ZIP_SIGNATURE
from core.formats.common.conversion import Conversion, Target
from core.formats.common.options import Options
from core.formats.common.text import decode
from core.formats.containers import contents, databases_in
from core.formats.documents.reading import YAML_ENDINGS, read_document, require_strict_json
from core.formats.elements.omm import holds_omms, read_omm_table, read_omms
from core.formats.elements.reduction import reduce_to_planes
from core.formats.elements.tle import holds_tles, read_tles
from core.formats.fields import check_field
from core.formats.filings.bands import band_text
from core.formats.filings.filing import Databases, Filing
from core.formats.filings.jet import AccessFile
from core.formats.filings.masks import read_filed_mask
from core.formats.filings.notices import list_notices
from core.formats.filings.orbits import read_constellation
from core.formats.filings.parameters import read_filed_parameters
from core.formats.masks.mask_xml import read_mask
from core.formats.masks.parameters_xml import read_parameters
from core.formats.references import file_references
from core.formats.tables.antenna import read_antenna
from core.formats.tables.places import read_sites, read_stations
from core.formats.tables.planes import read_planes
from core.formats.tables.traffic import read_traffic
from core.models.inputs.errors import one_of, refusal

_FROM_TABLES: dict[Target, Callable[[bytes, Options], Conversion]] = {
    "constellation": read_planes,
    "stations": read_stations,
    "sites": read_sites,
    "antenna": read_antenna,
    "traffic": read_traffic,
}
_FROM_FILINGS: dict[Target, Callable[[Filing], Conversion]] = {
    "constellation": read_constellation,
    "mask": read_filed_mask,
    "operating_parameters": read_filed_parameters,
}
_FROM_XML = {"mask": read_mask, "operating_parameters": read_parameters}
_FILING_OPTIONS = ("notice", "configuration", "scenario_id", "mask_id")
_HEAD_CHARACTERS, _MOST_WARNINGS = 20_000, 50


def convert(
    file: IO[bytes], target: Target, options: Options, name: str = "", masks: IO[bytes] | None = None
) -> Conversion:
    """`masks` is the masks database that goes with an SRS file. Both must be seekable."""
    databases = databases_in(file)
    if masks is not None:
        if not databases or not (more := databases_in(masks)):
            raise refusal("masks", "Only for an SRS database and its masks database, both in Access's format")
        databases += more
    conversion, used = _from_databases(databases, target, options) if databases else _read(file, target, options, name)
    check_field(target, conversion.value)
    if target in _FROM_XML:
        band = conversion.value.get("low_frequency_mhz"), conversion.value.get("high_frequency_mhz")
        what = f"A pfd mask of type {conversion.value['type']}" if target == "mask" else "Operating parameters"
        conversion.summary += [f"{what} for {band_text(band)}."] if all(band) else []
    idle = options.model_dump(exclude_none=True, exclude={*used, "frequency_ghz"})
    warnings = [f"The option {option} has no effect on this file." for option in idle]
    warnings += dict.fromkeys(conversion.warnings)
    rest = [f"And {len(warnings) - _MOST_WARNINGS} more warnings."] if len(warnings) > _MOST_WARNINGS else []
    conversion.warnings = warnings[:_MOST_WARNINGS] + rest
    return conversion


def _from_databases(files: list[AccessFile], target: Target, options: Options) -> tuple[Conversion, Sequence[str]]:
    if target == "notices":
        return list_notices(Databases(files), options), ("notice",)
    if target not in _FROM_FILINGS:
        raise refusal("as", "An SRS database does not give this", target, one_of([*_FROM_FILINGS, "notices"]))
    return _FROM_FILINGS[target](Filing(Databases(files), options)), _FILING_OPTIONS


def _read(file: IO[bytes], target: Target, options: Options, name: str) -> tuple[Conversion, Sequence[str]]:
    """The conversion, and the options that bear on it."""
    if target == "notices":
        raise refusal("", "Only an SRS database holds notices, and this is no Access file")
    if target in _FROM_XML and not name.lower().endswith((".json", *YAML_ENDINGS)):
        return Conversion(_FROM_XML[target](file)), ()
    data, name = contents(file, name)
    is_workbook = data.startswith(ZIP_SIGNATURE)
    text = "" if is_workbook else decode(data, options.encoding)[0]
    head = text.lstrip()[:_HEAD_CHARACTERS]
    if target == "constellation" and (elements := _from_elements(data, text, options)):
        return elements, ("encoding", "epoch", "exclude", "sheet")
    if target not in _FROM_TABLES or head.startswith("{") or name.lower().endswith((".json", *YAML_ENDINGS)):
        return _from_document(data, target, options, name), ("encoding",)
    if head.startswith("<"):
        raise refusal("", "The file is XML or HTML, which is not read as a table", None, "CSV, TSV or xlsx")
    used = ("columns", "sheet" if is_workbook else "encoding", "peak_gain_dbi" if target == "antenna" else "columns")
    return _FROM_TABLES[target](data, options), used


def _from_elements(data: bytes, text: str, options: Options) -> Conversion | None:
    head = text.lstrip()[:_HEAD_CHARACTERS]
    if holds_omms(head):
        return reduce_to_planes(read_omms(text), [], options)
    if holds_tles(head):
        return reduce_to_planes(*read_tles(text), options)
    if data.startswith(ZIP_SIGNATURE):
        from core.formats.tables.layout.workbook import read_workbook  # openpyxl is slow to import

        sheets = [sheet for sheet in read_workbook(data) if options.sheet in (None, sheet.name)]
        found = [sheet for sheet in sheets if any(holds_omms(" ".join(row.cells)) for row in sheet.rows[:20])]
        if len(found) > 1:
            raise refusal("sheet", "Several sheets hold OMMs; name one", None, one_of(sheet.name for sheet in found))
        return reduce_to_planes(read_omm_table(found[0]), [], options) if found else None
    return None


def _from_document(data: bytes, target: Target, options: Options, name: str) -> Conversion:
    """A scenario, or a field that was converted earlier."""
    conversion = read_document(data, name, options.encoding)
    require_strict_json(conversion.value)
    conversion.summary.append(f"A document with {len(conversion.value)} top-level fields, taken as it is.")
    if target == "scenario":
        conversion.warnings += [
            f"{path} names a file, which a service never opens. Convert that file and put the result in its place."
            for path, _, _ in file_references(conversion.value)
        ]
    return conversion
