"""Every kind of study, and every kind of stored submission."""

from typing import Any

from core.formats.references import holders_in, lists_in
from core.models.gso import GsoNetwork
from core.models.inputs.errors import one_of, refusal
from core.models.inputs.validation import suggestion, validate
from core.models.masks.mask import PfdMask
from core.models.ngso import NgsoSystem
from core.studies.aggregate_epfd.study import aggregate_study
from core.studies.common.from_files import telling_of_files
from core.studies.common.interface import Scenario, Study
from core.studies.epfd.study import BEAM_SOURCE, EPFD
from core.studies.epfd_map.study import map_study
from core.studies.examination.study import examination_study
from core.studies.heo_worst_case.study import HEO_WORST_CASE
from core.studies.mask_epfd.study import MASK_EPFD, MASK_SOURCE
from core.studies.mss_into_fixed.study import MSS_INTO_FIXED
from core.studies.operational_mask.study import OPERATIONAL_MASK
from core.studies.solve.study import solve_study
from core.studies.srs_sharing.study import SRS_SHARING
from core.studies.sweep.study import sweep_study
from core.studies.worst_site.study import worst_site_study
from core.types import Document

_SINGLE: tuple[Study[Any], ...] = (
    EPFD,
    map_study(EPFD),
    OPERATIONAL_MASK,
    MASK_EPFD,
    aggregate_study(BEAM_SOURCE, MASK_SOURCE),
    HEO_WORST_CASE,
    MSS_INTO_FIXED,
    SRS_SHARING,
)
_BASES = {study.kind: study for study in _SINGLE}
_WORST_SITE = worst_site_study({kind: study for kind, study in _BASES.items() if study.margins})
_REGISTERED: tuple[Study[Any], ...] = (
    *_SINGLE,
    examination_study(MASK_EPFD, _WORST_SITE),
    _WORST_SITE,
    sweep_study(_BASES),
    solve_study({**_BASES, _WORST_SITE.kind: _WORST_SITE}),
)
"""A study that is built on others is handed them here."""
STUDIES = {study.kind: telling_of_files(study) for study in _REGISTERED}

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
    message = "A stored submission can be used only through the service that stores it"
    for prefix, holder, field in references(document):
        raise refusal(f"{prefix}{field}.id", message, holder[field]["id"], f"the {field} object itself")
    for path, entry in listed_references(document):
        raise refusal(f"{path}.id", message, entry["id"], "the mask object itself")
    scenario: Scenario = validate(STUDIES[kind].scenario_type, document)
    return scenario


def listed_references(document: Document) -> list[tuple[str, Document]]:
    """The entries of lists of masks that name a stored one, each after its path."""
    return [
        (f"{path}[{index}]", entry)
        for path, target, entries in lists_in(document)
        for index, entry in enumerate(entries if target != "parameter_sets" else ())
        if isinstance(entry, dict) and "id" in entry
    ]


def references(document: Document) -> list[tuple[str, Document, str]]:
    """The fields that name a stored submission, each after the path of its holder and that holder."""
    return [
        (prefix, holder, field)
        for prefix, holder, _ in holders_in(document)
        for field in SUBMISSIONS
        if isinstance(holder.get(field), dict) and "id" in holder[field]
    ]
