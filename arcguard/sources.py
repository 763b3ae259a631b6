"""A scenario or submission, from wherever the caller has it, with the files that it names read in."""

import io
import json
import logging
import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from arcguard.changes import Change
from arcguard.documents import Source, as_json, opened
from core.formats.common.conversion import Aside, Conversion, Target
from core.formats.documents.json_text import MAX_BYTES
from core.formats.documents.reading import read_document
from core.formats.references import (
    BESIDE_A_MASK,
    BESIDE_PARAMETERS,
    WHOLE_FILES,
    file_references,
    holders_in,
    lists_in,
    scenarios_in,
    with_further,
)
from core.models.inputs.errors import InputError, printable, refusal
from core.types import Document

_ONE_FOR_A_FILE = ("notice", "configuration", "scenario_id", "masks")
_FILE_CONTENT = ("planes", "stations", "points", "hourly", "low_points", "high_points")
_KEPT_BY_A_BUNDLE = {"mask": {"file_warnings"}}
_MOST_BASES = 4
_BESIDE_AN_ENTRY = (*BESIDE_A_MASK, *BESIDE_PARAMETERS, "file_warnings")
_log = logging.getLogger("arcguard")


def read(source: Source) -> Document:
    """A mapping goes through JSON too, so that it is taken exactly as a file or a request would be."""
    return _logged(_loaded(as_json(source), None) if isinstance(source, Mapping) else load(Path(source)))


def read_for_a_job(path: Path | None, changes: Sequence[Change]) -> Document:
    """For a caller that shows the job's warnings, which repeat all but those about how the files were saved."""
    loaded = _with_files(_document_in(path), path.parent if path else Path(), changes)
    loaded.warnings = [warning for warning in loaded.warnings if isinstance(warning, Aside)]
    return _logged(loaded)


def read_bytes(data: bytes, path: Path | None) -> Document:
    """`path` is the file from which they came, if any."""
    return _logged(_loaded(data, path))


def load(path: Path | None, encoding: str | None = None) -> Conversion:
    """The document in this file, or on standard input, with an account of the files that it names."""
    return _with_files(_document_in(path, encoding), path.parent if path else Path())


def _document_in(path: Path | None, encoding: str | None = None) -> Conversion:
    with ExitStack() as stack:
        file = sys.stdin.buffer if path is None else stack.enter_context(opened(path))
        data = file.read(MAX_BYTES + 1)
    return read_document(data, path.name if path else "", encoding)


def converted(path: Path | None, target: Target, options: Mapping[str, Any], masks: Path | None = None) -> Conversion:
    """What this file, or standard input, holds."""
    from core.formats.common.options import Options
    from core.formats.containers import MAX_FILE_BYTES  # NumPy and SciPy are slow to import
    from core.formats.convert import convert
    from core.models.inputs.validation import validate

    with ExitStack() as stack:
        file = sys.stdin.buffer if path is None else stack.enter_context(opened(path))
        if path is None or not file.seekable():
            file = io.BytesIO(file.read(MAX_FILE_BYTES + 1))
        second = None if masks is None else stack.enter_context(opened(masks))
        return convert(file, target, validate(Options, options), path.name if path else "", second)


def _loaded(data: bytes, path: Path | None) -> Conversion:
    return _with_files(read_document(data, path.name if path else ""), path.parent if path else Path())


def _logged(loaded: Conversion) -> Document:
    """What there is to say of the files goes to the logger "arcguard", whose warnings reach standard error."""
    for line in loaded.summary:
        _log.info("%s", line)
    for warning in loaded.warnings:
        _log.warning("Warning: %s", warning)
    document: Document = loaded.value
    return document


def _with_files(loaded: Conversion, folder: Path, changes: Sequence[Change] = ()) -> Conversion:
    """With each {"file": path} replaced by what the file holds. A relative path starts from `folder`.

    Each change is made as early as it can be, since a field such as the frequency chooses what a file gives.
    """
    folders, waiting = {}, _made(loaded.value, changes)
    for prefix, document in scenarios_in(loaded.value):
        folders[prefix] = folder
        if isinstance(base := document.get("base"), dict) and "file" in base:
            document["base"], folder = _base(base, f"{prefix}base.file", loaded, folder)
            waiting = _made(loaded.value, waiting)
    for prefix, document, scenario in holders_in(loaded.value):
        given = document.get("operating_parameters")
        if scenario.get("kind") == "examination" and isinstance(given, dict) and "file" in given:
            document["operating_parameters"] = [given]  # its file may hold a set for each band
        try:
            _read_into(document, scenario.get("frequency_ghz"), prefix, loaded, folders.get(_bases(prefix), folder))
        except InputError as error:
            raise error.within(prefix, "") if prefix else error from None
    for path, target, entries in lists_in(loaded.value):
        own = folders.get(_bases(path), folder)
        entries[:] = [x for at, y in enumerate(entries) for x in _entries(f"{path}[{at}]", target, y, loaded, own)]
    for change in waiting:
        change.within_base(loaded.value).apply(loaded.value)
    return loaded


def _made(document: Document, changes: Sequence[Change]) -> list[Change]:
    """Returns those that must wait for a file."""
    waiting = []
    for change in changes:
        if (placed := change.within_base(document)).awaits_a_file(document):
            waiting.append(change)
        else:
            placed.apply(document)
    return waiting


def _base(given: Document, field: str, loaded: Conversion, folder: Path) -> tuple[Document, Path]:
    """The scenario in another file, and the folder from which its own paths start."""
    if further := given.keys() - {"file"}:
        raise refusal(field, "Must stand alone", min(further), '{"file": path}')
    if field.count("base.") > _MOST_BASES:
        raise refusal("base.file", "The files name one another in a circle", given["file"])
    path = _beside(folder, field, given["file"])
    try:
        base = _document_in(path)
    except InputError as error:
        raise error.within(f"{field} {given['file']}") from None
    loaded.warnings += [type(line)(f"{field} {printable(given['file'])}: {line}") for line in base.warnings]
    return base.value, path.parent


def _bases(path: str) -> str:
    """That of the scenario which holds this field."""
    return "base." * path.count("base.")


def _entries(path: str, target: Target, given: Any, loaded: Conversion, folder: Path) -> list[Any]:
    """What one entry of a list stands for."""
    if not (isinstance(given, dict) and "file" in given):
        return [given]
    field = _field(path, target, {name: x for name, x in given.items() if name not in _BESIDE_AN_ENTRY}, folder)
    _tell(loaded, f"{path}.file {printable(given['file'])}", field)
    further = {name: x for name, x in given.items() if name in _BESIDE_AN_ENTRY}
    return with_further(field.value if isinstance(field.value, list) else [field.value], further)


def _tell(loaded: Conversion, label: str, field: Conversion) -> None:
    loaded.summary += [f"{label}: {line}" for line in field.summary]
    loaded.warnings += [type(line)(f"{label}: {line}") for line in field.warnings]


def _read_into(document: Document, frequency_ghz: Any, prefix: str, loaded: Conversion, folder: Path) -> None:
    if isinstance(area := document.get("area"), dict) and set(area) == {"file"}:
        document["area"] = _geojson(_beside(folder, "area.file", area["file"]), f"area.file {area['file']}")
    references = [(path, target, holder, path.rpartition(".")[2]) for path, target, holder in file_references(document)]
    givens = {path: holder[name] for path, _, holder, name in references}
    for path, target, holder, name in references:
        given = _completed(path, givens)
        if target in ("mask", "operating_parameters", "antenna") and _is_frequency(frequency_ghz):
            given.setdefault("frequency_ghz", frequency_ghz)
        field, label = _field(path, target, given, folder), f"{prefix}{path}.file {printable(given['file'])}"
        holder[name] = field.value
        _tell(loaded, label, field)
        run = document if ".orbit_sets[" in prefix else None
        if field.repeat_period_s and document.get("kind") in ("mask_epfd", "examination"):
            run = document.setdefault("run", {})
        if field.repeat_period_s and isinstance(run, dict):
            run.setdefault("repeat_period_s", field.repeat_period_s)


def _geojson(path: Path, field: str) -> Any:
    try:
        with opened(path) as file:
            return read_document(file.read(MAX_BYTES + 1), "area.json", None).value
    except InputError as error:
        raise error.within(field) from None


def _completed(path: str, givens: dict[str, Document]) -> Document:
    """What one field says of a database holds for the others that name it, so configurations are never mixed."""
    given = dict(givens[path])
    for other_path, other in givens.items():
        for option in _ONE_FOR_A_FILE if other["file"] == given["file"] else ():
            if option in other and given.setdefault(option, other[option]) != other[option]:
                message = f"Differs from that of {other_path}, which names the same file"
                raise refusal(f"{path}.{option}", message, given[option], json.dumps(other[option]))
    return given


def _field(path: str, target: Target, given: Document, folder: Path) -> Conversion:
    """Beside the file stand its options, and any fields that it does not give, such as a dish's diameter."""
    from core.formats.common.options import Options

    paths = {name: _beside(folder, f"{path}.{name}", given[name]) for name in ("file", "masks") if name in given}
    options = {name: value for name, value in given.items() if name in Options.model_fields}
    further = {name: value for name, value in given.items() if name not in options and name not in paths}
    further |= {name: given[name] for name in given.keys() & {"frequency_ghz"} if target == "distribution"}
    if target in WHOLE_FILES and further.keys() - _KEPT_BY_A_BUNDLE.get(target, set()):
        allowed = '{"file": path}, with the options of arcguard convert'
        raise refusal(f"{path}.file", "Must be a path, and stand alone but for its options", min(further), allowed)
    try:
        field = converted(paths["file"], target, options, paths.get("masks"))
    except InputError as error:
        raise error.within(f"{path}.file {given['file']}") from None
    for name in (name for name in further if name in _FILE_CONTENT and name in field.value):
        raise refusal(f"{path}.{name}", "The file gives this too", further[name], "one or the other")
    for name in further.keys() & field.value.keys() if target == "distribution" else ():
        if further[name] != field.value[name]:
            raise refusal(f"{path}.{name}", "The file says otherwise", further[name], json.dumps(field.value[name]))
    field.value = field.value | further if further else field.value
    return field


def _beside(folder: Path, path: str, given: Any) -> Path:
    """A scenario written on Windows runs elsewhere too."""
    if not isinstance(given, str) or not given or "://" in given:
        raise refusal(path, "Must be a path", given, "a file on this machine, from the scenario's folder")
    return folder / given if os.path.exists(folder / given) else folder / given.replace("\\", "/")  # noqa: PTH110


def _is_frequency(value: Any) -> bool:
    return isinstance(value, int | float) and 0.001 <= value <= 100_000
