"""The steps that every kind of study offers. The worker, the API and `arcguard run` know nothing else of it."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Generic, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field

from core.limits.verdicts import Verdict
from core.models.inputs.from_files import LeftOut
from core.models.inputs.model import Model, Name, Note
from core.reporting.opening import Gist
from core.reporting.outline import Outline
from core.studies.common.gist import usual_gist
from core.studies.common.margins import Margins
from core.types import Document, Progress
from core.version import __version__

RESULT_FORMAT = 1
_FIRST_ROUND_SHARE, _MOST_SHARE_BEFORE_THE_END = 0.7, 0.999


class Scenario(Model):
    kind: str
    name: Name = ""
    """The title of the job and its report."""
    notes: Annotated[list[Note], Field(max_length=100)] = []
    """Free text, such as where each value came from. It has no effect on the run."""


class Provenance(BaseModel):
    version: str = __version__
    """Of the Arcguard that worked the result out."""
    result_format: int = RESULT_FORMAT
    """The number of this format."""
    scenario_sha256: str
    """Of the scenario with its defaults filled in, as ASCII JSON with sorted keys and no spaces."""


class Result(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    kind: str
    name: str
    """The scenario's."""
    verdict: Verdict
    """The gravest of its parts': fail, then inconclusive, then pass. `not_applicable` if nothing is judged."""
    verdict_reason: str
    """The verdict's grounds, in words."""
    warnings: list[str]
    """What is legal but suspect. Each begins with the field that it concerns."""
    provenance: Provenance
    """What is needed to tell that another result is of the same study."""
    left_out: list[LeftOut] = []
    """The satellites that were left out when a catalogue was read, by reason."""

    def document(self) -> Document:
        document: Document = json.loads(self.model_dump_json())
        return document


class Estimate(BaseModel):
    """What is known of a job before it runs. CPU times are for the machine that the costs were measured on."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    kind: str
    """The scenario's."""
    step_s: float
    """Between samples; of several runs, the shortest."""
    duration_s: float
    """An automatic run goes on from here, up to `max_duration_s`, while a point is undecided."""
    max_duration_s: float
    """Of the run at its cap."""
    samples: int
    """Before any extension."""
    cpu_s: float
    """Before any extension."""
    max_cpu_s: float
    """Of the run at its cap."""
    further_parts_s: float
    """The most CPU time that may come in parts beyond those of `cpu_s`."""
    longest_part_s: float
    """The CPU time of the longest part, which one core does alone."""
    warnings: list[str]
    """As the job would have."""


def share_done(done_s: float, planned_s: float, cpu_s: float, further_parts_s: float) -> float:
    """A job's progress. Most jobs end with the work of `cpu_s`, so further parts get only the last of the bar."""
    most_s = max(cpu_s + further_parts_s, planned_s)
    first_share = max(cpu_s / most_s, _FIRST_ROUND_SHARE)
    beyond = (done_s - cpu_s) / (most_s - cpu_s) if most_s >= done_s > cpu_s else 0
    return min(first_share * min(done_s / cpu_s, 1) + (1 - first_share) * beyond, _MOST_SHARE_BEFORE_THE_END)


@dataclass(frozen=True)
class Part:
    """A piece of a job that one core does alone."""

    spec: Document
    cost_s: float
    """A rough CPU time, by which progress is weighed."""


S = TypeVar("S", bound=Scenario)


@dataclass(frozen=True)
class Study(Generic[S]):
    title: str
    """A few words, for lists and menus."""
    source: str
    """The text that the method comes from."""
    scenario_type: type[S]
    result_type: type[Result]
    estimate: Callable[[S], Estimate]
    """Is quick, and refuses what no single field shows to be wrong."""
    plan: Callable[[S], list[Part]]
    """Depends on the scenario alone."""
    run: Callable[[S, Part, Progress], Document]
    """Returns the part's partial result, as plain JSON."""
    combine: Callable[[S, Iterable[Document]], Result | list[Part]]
    """Takes every partial so far, in part order. A study that has not converged returns more parts."""
    files: Mapping[str, Callable[[Document], bytes]]
    """The files that can be made from a result, by name."""
    outline: Callable[[Document], Outline]
    """What a reader is told of a result, besides its verdict and warnings."""
    assumptions: Sequence[str]
    """What it takes for granted besides its inputs. The docs give the reasons."""
    scenario_files: Mapping[str, Callable[[Document, Document], bytes]] = field(default_factory=dict)
    """The files that need the scenario as well as the result."""
    gist: Callable[[Document, Document], Gist] = usual_gist
    """From the scenario and the result, what the opening lines say."""
    used_inputs: Callable[[Document], Document] = lambda scenario: scenario
    """The scenario without the fields that it ignores, for the report."""
    link_holder: Callable[[Document], Document] | None = None
    """The part of a result that has a whole `link`, if its scenario has one. The job then has the link's files too."""
    margins: Margins[S] | None = None
    gain_db: Callable[[S, S], float | None] = lambda one, other: None
    """How far the second scenario's levels lie above the first's, if they differ only in the power of every beam."""
    extremes: Callable[[S], Sequence[Scenario]] = lambda scenario: ()
    """The largest of the scenarios that it runs, so that an operator's limits hold for them too."""

    @property
    def kind(self) -> str:
        (kind,) = get_args(self.scenario_type.model_fields["kind"].annotation)
        return str(kind)
