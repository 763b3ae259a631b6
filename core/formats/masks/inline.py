"""Lets a scenario hold an S.1503 file's text in place of the object that it describes."""

import io
from collections.abc import Callable
from typing import Annotated, Any

from pydantic import BeforeValidator, ValidationInfo

from core.formats.masks.mask_xml import read_mask
from core.formats.masks.parameters_xml import read_parameters
from core.models.inputs.errors import InputError, refusal
from core.models.masks.mask import PfdMask
from core.models.masks.parameters import OperatingParameters
from core.types import Document


def from_xml(given: Any, info: ValidationInfo, read: Callable[..., Document]) -> Any:
    if isinstance(given, dict) and "file" in given:
        message = "A service opens no file that a request names; `arcguard submit` and the client send its content"
        raise refusal("file", message, given["file"], '{"xml": text}, or for a mask the id from POST /v1/masks')
    if not isinstance(given, dict) or "xml" not in given:
        return given
    for name in given.keys() - {"xml", "mask_id"}:
        raise refusal(name, "Cannot be given together with xml", given[name], "xml alone, or with mask_id")
    if type(mask_id := given.get("mask_id")) not in (int, type(None)):
        raise refusal("mask_id", "Wrong type of value", mask_id, "a whole number")
    lines = given["xml"] if isinstance(given["xml"], list) else [given["xml"]]
    if not all(isinstance(line, str) for line in lines):
        raise refusal("xml", "Wrong type of value", given["xml"], "text, or a list of its lines")
    try:
        file = io.BytesIO("\n".join(lines).encode("utf-8-sig", "replace"))
        return read(file, mask_id=mask_id, frequency_ghz=(info.data or {}).get("frequency_ghz"))
    except InputError as error:
        raise error.within("xml") from None


MaskOrXml = Annotated[PfdMask, BeforeValidator(lambda given, info: from_xml(given, info, read_mask))]
ParametersOrXml = Annotated[
    OperatingParameters, BeforeValidator(lambda given, info: from_xml(given, info, read_parameters))
]
