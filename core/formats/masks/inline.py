"""Lets a scenario hold an S.1503 file's text in place of the object that it describes."""

import io
from collections.abc import Callable, Collection
from typing import Annotated, Any

from pydantic import BeforeValidator, ValidationInfo

from core.formats.masks.mask_xml import read_mask
from core.formats.masks.parameters_xml import read_parameters
from core.formats.references import with_further
from core.models.inputs.errors import InputError, refusal
from core.models.masks.mask import PfdMask, PlaneMask
from core.models.masks.parameters import OperatingParameters


def from_xml(given: Any, info: ValidationInfo, read: Callable[..., Any], beside: Collection[str] = ()) -> Any:
    """`beside` are the fields that may stand with the XML. `read` may give a list, and each entry then gets them."""
    if isinstance(given, dict) and "file" in given:
        message = "A service opens no file that a request names; `arcguard submit` and the client send its content"
        raise refusal("file", message, given["file"], '{"xml": text}, or for a mask the id from POST /v1/masks')
    if not isinstance(given, dict) or "xml" not in given:
        return given
    for name in given.keys() - {"xml", "mask_id", *beside}:
        raise refusal(
            name,
            "Cannot be given together with xml",
            given[name],
            f"xml alone, or with {', '.join(['mask_id', *beside])}",
        )
    if type(mask_id := given.get("mask_id")) not in (int, type(None)):
        raise refusal("mask_id", "Wrong type of value", mask_id, "a whole number")
    lines = given["xml"] if isinstance(given["xml"], list) else [given["xml"]]
    if not all(isinstance(line, str) for line in lines):
        raise refusal("xml", "Wrong type of value", given["xml"], "text, or a list of its lines")
    try:
        file = io.BytesIO("\n".join(lines).encode("utf-8-sig", "replace"))
        found = read(file, mask_id=mask_id, frequency_ghz=(info.data or {}).get("frequency_ghz"))
    except InputError as error:
        raise error.within("xml") from None
    further = {name: given[name] for name in beside if name in given}
    return with_further(found, further) if isinstance(found, list) else found | further


MaskOrXml = Annotated[PfdMask, BeforeValidator(lambda given, info: from_xml(given, info, read_mask))]
PlaneMaskOrXml = Annotated[PlaneMask, BeforeValidator(lambda given, info: from_xml(given, info, read_mask, ["planes"]))]
ParametersOrXml = Annotated[
    OperatingParameters, BeforeValidator(lambda given, info: from_xml(given, info, read_parameters))
]
