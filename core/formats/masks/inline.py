"""Lets a scenario hold an S.1503 file's text in place of the object that it describes."""

import io
from collections.abc import Callable
from typing import IO, Annotated, Any

from pydantic import BeforeValidator

from core.formats.masks.mask_xml import read_mask
from core.formats.masks.parameters_xml import read_parameters
from core.models.inputs.errors import InputError, refusal
from core.models.masks.mask import PfdMask
from core.models.masks.parameters import OperatingParameters
from core.types import Document


def _from_xml(given: Any, read: Callable[[IO[bytes]], Document]) -> Any:
    if isinstance(given, dict) and "file" in given:
        message = "A service opens no file that a request names; `arcguard submit` and the client send its content"
        raise refusal("file", message, given["file"], '{"xml": text}, or for a mask the id from POST /v1/masks')
    if not isinstance(given, dict) or "xml" not in given:
        return given
    for name in given.keys() - {"xml"}:
        raise refusal(name, "Cannot be given together with xml", given[name], "xml alone")
    lines = given["xml"] if isinstance(given["xml"], list) else [given["xml"]]
    if not all(isinstance(line, str) for line in lines):
        raise refusal("xml", "Wrong type of value", given["xml"], "text, or a list of its lines")
    try:
        return read(io.BytesIO("\n".join(lines).encode("utf-8-sig", "replace")))
    except InputError as error:
        raise error.within("xml") from None


MaskOrXml = Annotated[PfdMask, BeforeValidator(lambda given: _from_xml(given, read_mask))]
ParametersOrXml = Annotated[OperatingParameters, BeforeValidator(lambda given: _from_xml(given, read_parameters))]
