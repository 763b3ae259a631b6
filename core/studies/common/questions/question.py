"""Makes a study of a question."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from operator import or_
from statistics import fmean
from typing import Annotated, Any, TypeVar

from pydantic import Field, create_model

from core.formats.documents.json_text import write_json
from core.models.inputs.errors import refusal
from core.physics.constants import HOUR_S
from core.studies.common.interface import Estimate, Part, Provenance, Result, Scenario, Study
from core.studies.common.margins import Finding
from core.studies.common.questions.trials import Price, UnansweredError
from core.types import Document

MAX_CPU_HOURS = 1000
USUAL_PRECISION_DB = 0.25
Bases = Mapping[str, Study[Any]]
"""The studies that a question may be put to, by kind."""


class Question(Scenario):
    base: Any


Q = TypeVar("Q", bound=Question)


def with_bases(fields: type[Q], name: str, bases: Bases) -> type[Q]:
    """The scenario whose `base` is that of any of these studies."""
    kinds: Any = reduce(or_, (study.scenario_type for study in bases.values()))
    described = Field(discriminator="kind", description="A whole scenario, to which the question is put.")
    return create_model(name, __base__=fields, __doc__=fields.__doc__, base=(Annotated[kinds, described], ...))


def in_rounds(
    answer: Callable[[Q, Iterable[Document]], Result],
) -> tuple[Callable[[Q], list[Part]], Callable[[Q, Iterable[Document]], Result | list[Part]]]:
    """The steps `plan` and `combine` of a function that asks for trials."""

    def combine(scenario: Q, partials: Iterable[Document]) -> Result | list[Part]:
        try:
            return answer(scenario, partials)
        except UnansweredError as unanswered:
            return unanswered.parts

    def plan(scenario: Q) -> list[Part]:
        parts = combine(scenario, [])
        assert isinstance(parts, list)
        return parts

    return plan, combine


def precision_db(base: Scenario) -> float:
    """That of the innermost base."""
    inner = getattr(base, "base", None)
    return precision_db(inner) if inner else getattr(getattr(base, "run", None), "precision_db", USUAL_PRECISION_DB)


def estimate_of(kind: str, stages: Sequence[tuple[Sequence[Price], float, float]], field: str) -> Estimate:
    """Each stage has the prices of some of its cases, and how many it usually has and may have. `field` sets that."""
    estimates = [price.estimate for prices, _, _ in stages for price in prices]
    usual_s = sum(usual * fmean(price.usual_s for price in prices) for prices, usual, _ in stages)
    most_s = max(sum(most * max(price.most_s for price in prices) for prices, _, most in stages), usual_s)
    if (hours := most_s / HOUR_S) > MAX_CPU_HOURS:
        message = f"The job could take {hours:.3g} CPU hours, and the limit is {MAX_CPU_HOURS}"
        raise refusal(field, message, None, "fewer cases, or a base with a lower cap")
    return Estimate(
        kind=kind,
        step_s=min(each.step_s for each in estimates),
        duration_s=max(each.duration_s for each in estimates),
        max_duration_s=max(each.max_duration_s for each in estimates),
        samples=round(
            sum(n * fmean(x.estimate.samples * x.usual_s / x.estimate.cpu_s for x in xs) for xs, n, _ in stages)
        ),
        cpu_s=usual_s,
        max_cpu_s=most_s,
        further_parts_s=most_s - usual_s,
        longest_part_s=max(x.estimate.longest_part_s if x.is_whole else x.usual_s for xs, _, _ in stages for x in xs),
        warnings=of_base(shared_warnings([each.warnings for each in estimates])),
    )


def shared_warnings(warnings: Sequence[list[str]]) -> list[str]:
    return [warning for first in warnings[:1] for warning in first if all(warning in each for each in warnings)]


def of_base(warnings: Iterable[str]) -> list[str]:
    return [f"base.{warning}" for warning in warnings]


def lift_warnings(findings: Sequence[Finding]) -> list[str]:
    """Takes from the cases that ran the warnings that they all have, and returns those."""
    shared = shared_warnings([each.warnings for each in findings if not each.error])
    for each in findings:
        each.warnings = [warning for warning in each.warnings if warning not in shared]
    return of_base(shared)


def common_fields(scenario: Question) -> Document:
    provenance = Provenance(scenario_sha256=scenario.sha256())
    return {"kind": scenario.kind, "name": scenario.name or scenario.base.name, "provenance": provenance}


def scenario_json(*keys: str) -> Callable[[Document], bytes]:
    """Makes the file of the scenario that a result holds under these keys; null if it has none."""
    return lambda result: write_json(reduce(lambda holder, key: holder and holder[key], keys, result)).encode()
