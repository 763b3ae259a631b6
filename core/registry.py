"""Every kind of study, and every kind of stored submission."""

from typing import Any

from core.epfd.gso import GsoNetwork
from core.epfd.ngso import NgsoSystem
from core.epfd.study import EPFD
from core.epfd_map.study import EPFD_MAP
from core.heo.study import HEO_WORST_CASE
from core.inputs.errors import one_of, refusal
from core.inputs.validation import suggestion, validate
from core.masks.filed.study import MASK_EPFD
from core.masks.mask import PfdMask
from core.masks.operational.study import OPERATIONAL_MASK
from core.mss.study import MSS_INTO_FIXED
from core.srs.study import SRS_SHARING
from core.study import Scenario, Study
from core.types import Document

STUDIES: dict[str, Study[Any]] = {
    "epfd": EPFD,
    "epfd_map": EPFD_MAP,
    "operational_mask": OPERATIONAL_MASK,
    "mask_epfd": MASK_EPFD,
    "heo_worst_case": HEO_WORST_CASE,
    "mss_into_fixed": MSS_INTO_FIXED,
    "srs_sharing": SRS_SHARING,
}

SUBMISSIONS: dict[str, type[NgsoSystem | GsoNetwork | PfdMask]] = {
    "ngso": NgsoSystem,
    "gso": GsoNetwork,
    "mask": PfdMask,
}
"""The scenario fields that a service can store, and that a scenario may then give as {"id": …}."""


def parse_scenario(document: Document) -> Scenario:
    """The scenario, with each field checked. Its study's `estimate` then looks at it as a whole."""
    kind = document.get("kind")
    if not isinstance(kind, str) or kind not in STUDIES:
        message = "This field is required" if kind is None else "Unknown kind" + suggestion(kind, list(STUDIES))
        if kind is None and "scenario" in document:
            message += ' at the top level; send what is under "scenario" alone'
        raise refusal("kind", message, kind, one_of(STUDIES))
    for field in references(document):
        message = "A stored submission can be used only through the service that stores it"
        raise refusal(f"{field}.id", message, document[field]["id"], f"the {field} object itself")
    scenario: Scenario = validate(STUDIES[kind].scenario_type, document)
    return scenario


def references(document: Document) -> list[str]:
    """The fields that name a stored submission."""
    return [field for field in SUBMISSIONS if isinstance(document.get(field), dict) and "id" in document[field]]
