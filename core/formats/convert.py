"""Turns a user's file into a field of a scenario. The kind of file is told from its content."""

import re
from collections.abc import Callable, Sequence
from typing import IO

from core.formats.antennas.reading import read_antenna
from core.formats.common.archives import ZIP_SIGNATURE
from core.formats.common.conversion import Aside, Conversion, Target, counted
from core.formats.common.leaving_out import CATALOGUE_OPTIONS
from core.formats.common.options import Options
from core.formats.common.text import decode
from core.formats.containers import contents, databases_in
from core.formats.documents.json_text import read_json_value
from core.formats.documents.reading import YAML_ENDINGS, read_document, require_no_fence, require_strict_json
from core.formats.documents.yaml_text import read_yaml
from core.formats.elements.omm import holds_omms, read_omm_table, read_omms
from core.formats.elements.reduction import reduce_to_planes
from core.formats.elements.tle import holds_tles, read_tles
from core.formats.fields import check_field, is_field
from core.formats.filings.bands import band_text
from core.formats.filings.examination import read_filing
from core.formats.filings.filing import Databases, Filing
from core.formats.filings.jet import AccessFile
from core.formats.filings.masks import read_filed_mask
from core.formats.filings.notices import list_notices
from core.formats.filings.orbits import read_constellation
from core.formats.filings.parameters import read_filed_parameters
from core.formats.masks.eirp_xml import read_mask_list
from core.formats.masks.mask_xml import read_mask
from core.formats.masks.parameters_xml import read_parameter_sets, read_parameters
from core.formats.places.geojson import is_geojson, read_geojson
from core.formats.places.kml import is_kml, read_kml
from core.formats.places.reading import Places, from_entries, from_features
from core.formats.places.table import read_place_table
from core.formats.references import file_references, holders_in
from core.formats.tables.distribution import read_distribution
from core.formats.tables.planes import read_planes
from core.formats.tables.traffic import read_traffic
from core.models.inputs.errors import one_of, printable, refusal
from core.types import Document

_FROM_TABLES: dict[Target, Callable[[bytes, Options], Conversion]] = {
    "constellation": read_planes,
    "stations": lambda data, options: read_place_table(data, "stations", options),
    "sites": lambda data, options: read_place_table(data, "sites", options),
    "antenna": read_antenna,
    "traffic": read_traffic,
    "distribution": read_distribution,
}
_TABLE_OPTIONS: dict[Target, Sequence[str]] = {
    "constellation": CATALOGUE_OPTIONS,
    "stations": ("skip_unusable",),
    "sites": ("skip_unusable",),
    "antenna": ("peak_gain_dbi",),
}
_FROM_FILINGS: dict[Target, Callable[[Filing], Conversion]] = {
    "constellation": read_constellation,
    "mask": read_filed_mask,
    "operating_parameters": read_filed_parameters,
}
_FROM_XML: dict[Target, Callable[..., Document]] = {"mask": read_mask, "operating_parameters": read_parameters}
_LISTS_FROM_XML: dict[Target, Callable[..., list[Document]]] = {
    "masks": read_mask_list,
    "parameter_sets": read_parameter_sets,
}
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
    for option in (option for option in idle if option.endswith("_altitude_km")):
        raise refusal(
            option, "Cannot be applied to this file", idle[option], "only with TLEs, OMMs or a table of orbits"
        )
    warnings = [Aside(f"The option {name} has no effect on this file.") for name in idle if idle[name] is not False]
    conversion.warnings = [*warnings, *conversion.warnings]
    _keep_warnings(conversion, target)
    return conversion


def _keep_warnings(conversion: Conversion, target: Target) -> None:
    """Those about the numbers go into the field itself, and so reach the result however the job is sent."""
    is_a_field = target not in ("scenario", "notices")
    holder = {} if not is_a_field else conversion.value[0] if isinstance(conversion.value, list) else conversion.value
    warnings = list(dict.fromkeys([*conversion.warnings, *(holder.get("file_warnings") or ())]))
    conversion.warnings = _at_most(warnings)
    if kept := _at_most([warning for warning in warnings if not isinstance(warning, Aside)]):
        holder["file_warnings"] = [printable(warning, 990)[:1000] for warning in kept]


def _at_most(warnings: list[str]) -> list[str]:
    rest = [f"And {len(warnings) - _MOST_WARNINGS} more warnings."] if len(warnings) > _MOST_WARNINGS else []
    return warnings[:_MOST_WARNINGS] + rest


def _from_databases(files: list[AccessFile], target: Target, options: Options) -> tuple[Conversion, Sequence[str]]:
    if target == "notices":
        return list_notices(Databases(files), options), ("notice",)
    if target == "filing":
        return read_filing(Databases(files), options), ("notice", "configuration", "scenario_id")
    if target not in _FROM_FILINGS:
        raise refusal("as", "An SRS database does not give this", target, one_of([*_FROM_FILINGS, "filing", "notices"]))
    return _FROM_FILINGS[target](Filing(Databases(files), options)), _FILING_OPTIONS


def _read(file: IO[bytes], target: Target, options: Options, name: str) -> tuple[Conversion, Sequence[str]]:
    """The conversion, and the options that bear on it."""
    if target == "notices":
        raise refusal("", "Only an SRS database holds notices, and this is no Access file")
    if target == "filing" and not name.lower().endswith((".json", *YAML_ENDINGS)):
        raise refusal("", "This is no Access file", None, "an SRS database; XML files go under masks")
    if target in _LISTS_FROM_XML:
        found = _LISTS_FROM_XML[target](file, mask_id=options.mask_id, frequency_ghz=options.frequency_ghz)
        return Conversion(found, [_described(each) for each in found]), ("mask_id",)
    if target in _FROM_XML and not name.lower().endswith((".json", *YAML_ENDINGS)):
        return Conversion(_FROM_XML[target](file, mask_id=options.mask_id, frequency_ghz=options.frequency_ghz)), (
            "mask_id",
        )
    data, name = contents(file, name)
    is_workbook = data.startswith(ZIP_SIGNATURE)
    text = "" if is_workbook else decode(data, options.encoding)[0]
    head = text.lstrip()[:_HEAD_CHARACTERS]
    if target == "constellation" and (elements := _from_elements(data, text, options)):
        return elements, ("encoding", "epoch", "exclude", "sheet", *CATALOGUE_OPTIONS)
    if target in ("stations", "sites") and (places := _from_map(data, text, target, options, name)):
        return places, ("encoding", "skip_unusable")
    if target not in _FROM_TABLES or head.startswith("{") or name.lower().endswith((".json", *YAML_ENDINGS)):
        return _from_document(data, target, options, name), ("encoding",)
    if head.startswith("<"):
        raise refusal("", "The file is XML or HTML, which is not read as a table", None, "CSV, TSV or xlsx")
    used = ("columns", "sheet" if is_workbook else "encoding", *_TABLE_OPTIONS.get(target, ()))
    return _FROM_TABLES[target](data, options), used


def _described(fields: Document) -> str:
    eirp = {"earth_station": "An earth station's e.i.r.p. mask", "satellite": "A satellite's e.i.r.p. mask"}
    what = "A pfd mask" if "packed_grid" in fields else eirp.get(fields.get("transmitter", ""), "Operating parameters")
    return f"{what} for {band_text((fields['low_frequency_mhz'], fields['high_frequency_mhz']))}."


def _from_elements(data: bytes, text: str, options: Options) -> Conversion | None:
    head = text.lstrip()[:_HEAD_CHARACTERS]
    if holds_omms(head):
        return reduce_to_planes(*read_omms(text), options)
    if holds_tles(head):
        return reduce_to_planes(*read_tles(text), options)
    if data.startswith(ZIP_SIGNATURE):
        from core.formats.tables.layout.workbook import read_workbook  # openpyxl is slow to import

        sheets = [sheet for sheet in read_workbook(data) if options.sheet in (None, sheet.name)]
        found = [sheet for sheet in sheets if any(holds_omms(" ".join(row.cells)) for row in sheet.rows[:20])]
        if len(found) > 1:
            raise refusal("sheet", "Several sheets hold OMMs; name one", None, one_of(sheet.name for sheet in found))
        return reduce_to_planes(*read_omm_table(found[0]), options) if found else None
    return None


def _from_map(data: bytes, text: str, target: Places, options: Options, name: str) -> Conversion | None:
    """None for a table, and for a field that is already as a scenario gives it."""
    head = text.lstrip()[:_HEAD_CHARACTERS]
    if is_kml(head):
        return from_features(read_kml(data, options.encoding), target, options)
    if name.lower().endswith(YAML_ENDINGS):
        document = read_yaml(text)
    elif name.lower().endswith(".geojson") or re.match(r"{|\[\s*[{\[]", head):
        require_no_fence(head)
        document = read_json_value(text.encode())
    else:
        return None
    require_strict_json(document)
    if is_geojson(document):
        conversion: Conversion | None = from_features(read_geojson(document), target, options)
    elif isinstance(document, dict) and ("layout" in document or "step_deg" in document):
        return None
    elif target == "sites" and is_field(target, document):
        conversion = Conversion(document, [f"A list of {counted(len(document), 'site')}, taken as it is."])
    else:
        conversion = from_entries(document, target, options)
    if conversion and target == "sites":
        conversion.warnings += decode(data, options.encoding)[1]
    return conversion


def _from_document(data: bytes, target: Target, options: Options, name: str) -> Conversion:
    """A scenario, or a field that was converted earlier."""
    conversion = read_document(data, name, options.encoding)
    require_strict_json(conversion.value)
    conversion.summary.append(f"A document with {len(conversion.value)} top-level fields, taken as it is.")
    if target == "scenario":
        conversion.warnings += [
            f"{prefix}{path} names a file, which a service never opens. Convert it and put the result in its place."
            for prefix, holder, _ in holders_in(conversion.value)
            for path, _, _ in file_references(holder)
        ]
    return conversion
