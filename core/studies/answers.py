"""A finished job's answer: its opening lines, its main picture, and the jobs that could follow it."""

from collections.abc import Iterator
from typing import Literal, TypeAlias

from pydantic import BaseModel, ConfigDict

from core.limits.verdicts import Verdict
from core.reporting.opening import Line, lines_of, sentences
from core.studies.asking import QUESTIONS, base_kinds, question, usual_field
from core.studies.registry import STUDIES
from core.types import Document

Source: TypeAlias = Literal["result.scenario", "scenario", "result.worst.scenario", "scenario.base"]
_LABELS = {"worst_site": "Find the worst site", "solve": "Solve for…", "sweep": "Sweep…"}


class FollowUp(BaseModel):
    """To make its scenario, put what `source` names under `base` in `fields`. With no `fields`, run that as it is."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    kind: str
    """Of the job that it starts."""
    label: str
    """For a button. It ends in "…" if the user should look over the fields first."""
    source: Source
    """A path into the job's scenario or its result."""
    fields: Document | None
    """The question's own. They are a first guess, and may be incomplete."""


class JobAnswer(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    verdict: Verdict
    """As in the result."""
    lines: list[Line]
    """What was examined, the verdict, the margin, what decides it, why, and what to try next."""
    picture: str | None
    """The name of the job's most telling picture."""
    files: list[str]
    """The names of all its files. Some, such as a link's, depend on the result and are not in the job's `links`."""
    follow_ups: list[FollowUp]
    """The jobs that could be started from this one."""


def opening_lines(scenario: Document, result: Document) -> list[Line]:
    study, offered = STUDIES[result["kind"]], {each.kind for each in follow_ups(scenario, result)}
    method = f"{study.title} ({study.source})." if study.source.startswith("ITU") else f"{study.title}."
    return lines_of(result, method, study.gist(scenario, result), _advice(result["verdict"], offered, scenario))


def follow_ups(scenario: Document, result: Document) -> Iterator[FollowUp]:
    """A question is put to the solved design if there is one, and otherwise to the widest study that takes it."""
    bases: dict[Source, Document | None] = {
        "result.scenario": result.get("scenario"),
        "scenario": scenario,
        "result.worst.scenario": (result.get("worst") or {}).get("scenario"),
        "scenario.base": scenario.get("base"),
    }
    if solved := bases["result.scenario"]:
        yield FollowUp(kind=solved["kind"], label="Run the solved design", source="result.scenario", fields=None)
    for kind in (kind for kind in QUESTIONS if kind != scenario["kind"]):
        for source, base in bases.items():
            if base and base["kind"] in base_kinds(kind):
                fields = question(
                    kind, base, None, None if source == "scenario.base" else result.get("worst_margin_db")
                )
                del fields["base"]
                yield FollowUp(kind=kind, label=_LABELS[kind], source=source, fields=fields)
                break


def _advice(verdict: Verdict, offered: set[str], scenario: Document) -> str:
    solved, swept = (
        usual_field(kind, scenario) if "gso" in scenario or "base" in scenario else None for kind in ("solve", "sweep")
    )
    if "solve" not in offered or verdict == "not_applicable":
        return "Read the details below, and change what decides it." if verdict in ("fail", "inconclusive") else ""
    if verdict == "pass":
        search = "Find the worst site, since the limits hold everywhere." * ("worst_site" in offered)
        return sentences(search, f"Solve for {solved or 'a power or an angle'} to see how far it could go.")
    sweep = f" Or sweep {swept}, to see what that gains." if swept and swept != solved else ""
    return f"Solve for the {f'value of {solved}' if solved else 'power or the angle'} that complies.{sweep}"
