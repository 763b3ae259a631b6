"""The steps that every kind of study offers. The worker, the API and `arcguard run` know nothing else of it."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Generic, TypeAlias, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from core.inputs.model import Model, Name, Note
from core.limits.verdicts import Verdict
from core.types import Document
from core.version import __version__

RESULT_FORMAT = 1

Progress: TypeAlias = Callable[[float], None]
"""Told every so often what fraction of a part is done. It may raise, to stop the part."""


class Scenario(Model):
    kind: str
    name: Name = ""
    notes: Annotated[list[Note], Field(max_length=100)] = []
    """Free text, such as where each value came from. It has no effect on the run."""


class Provenance(BaseModel):
    version: str = __version__
    result_format: int = RESULT_FORMAT
    scenario_sha256: str


class Result(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    kind: str
    name: str
    verdict: Verdict
    verdict_reason: str
    warnings: list[str]
    provenance: Provenance

    def document(self) -> Document:
        document: Document = json.loads(self.model_dump_json())
        return document


@dataclass(frozen=True)
class Part:
    """A piece of a job that one core does alone."""

    spec: Document
    cost_s: float
    """A rough CPU time, by which progress is weighed."""


S = TypeVar("S", bound=Scenario)


@dataclass(frozen=True)
class Study(Generic[S]):
    scenario_type: type[S]
    result_type: type[Result]
    check: Callable[[S], list[str]]
    """Quickly refuses what no single field shows to be wrong, and returns the warnings known before the run."""
    plan: Callable[[S], list[Part]]
    """Depends on the scenario alone."""
    run: Callable[[S, Part, Progress], Document]
    """Returns the part's partial result, as plain JSON."""
    combine: Callable[[S, Iterable[Document]], Result | list[Part]]
    """Takes every partial so far, in part order. A study that has not converged returns more parts."""
    files: Mapping[str, Callable[[Document], bytes]]
    """The files that can be made from a result, by name."""
