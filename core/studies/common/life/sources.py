"""What a study of one system offers to a study that adds several up."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from core.studies.common.interface import Part, Study
from core.studies.common.site.findings import Observed
from core.studies.common.site.setting import SiteSetting
from core.types import Document


@dataclass(frozen=True)
class Sampled:
    observed: Observed
    warnings: list[str]
    layout: Sequence[Any] = ()
    """What its searches settled on, as plain JSON."""


@dataclass(frozen=True)
class Source:
    """For scenarios that sample the life."""

    study: Study[Any]
    follow: Callable[[Any, Iterable[Document]], Sampled | list[Part]]
    """Like the study's `combine`, but it stops at the evidence."""
    site: Callable[[Any, Sequence[Any]], SiteSetting]
    """A new setting, with this layout if there is one."""
