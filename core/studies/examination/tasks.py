"""Runs many tasks as the parts of one job. Each goes through its own rounds, and ends with a short answer."""

import base64
import json
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Protocol

from core.models.inputs.errors import InputError
from core.models.inputs.validation import validate
from core.studies.common.interface import Part, Study
from core.types import Document, Progress

_KEEPING_S = 0.001


class Task(Protocol):
    def outcome(self, partials: Iterable[Document] | None) -> Document | list[Part]:
        """Its answer, or the parts that it needs first. `partials` is None before its first round."""

    def run(self, part: Part, progress: Progress) -> Document: ...


@dataclass(frozen=True)
class WholeJob:
    """That of another study. `brief` keeps what is wanted of its result."""

    study: Study[Any]
    document: Document
    brief: Callable[[Document], Document]

    def outcome(self, partials: Iterable[Document] | None) -> Document | list[Part]:
        scenario = validate(self.study.scenario_type, self.document)
        if partials is None:
            self.study.estimate(scenario)
        outcome = self.study.plan(scenario) if partials is None else self.study.combine(scenario, partials)
        return outcome if isinstance(outcome, list) else self.brief(outcome.document())

    def run(self, part: Part, progress: Progress) -> Document:
        return self.study.run(validate(self.study.scenario_type, self.document), part, progress)


class Ledger:
    """The partials so far, by task. `make` gives the task that a name stands for."""

    def __init__(self, partials: Iterable[Document], make: Callable[[Document], Task]) -> None:
        self._make, self._answers, self._begun = make, dict[str, str](), defaultdict[str, list[str]](list)
        self._parts, self._to_keep = list[Part](), list[Part]()
        for each in partials:
            if "answer" in each:
                self._answers[each["of"]] = each["answer"]
                self._begun.pop(each["of"], None)
            else:
                self._begun[each["of"]].append(each["partial"])

    @property
    def parts(self) -> list[Part]:
        """Those that are needed next. New answers go with them, so that no task is combined again in a later round."""
        return self._parts + self._to_keep if self._parts else []

    def ask(self, **name: Any) -> Document | None:
        """The task's answer, or None until it has one. That of a task that was refused has only `error`."""
        key = json.dumps(name, sort_keys=True)
        if key not in self._answers:
            try:
                outcome = self._make(name).outcome(map(_unpacked, self._begun[key]) if key in self._begun else None)
            except InputError as error:
                outcome = {"error": str(error)}
            if isinstance(outcome, list):
                self._parts += [Part({"of": key, "part": part.spec}, part.cost_s) for part in outcome]
                return None
            self._answers[key] = _packed(outcome)
            self._to_keep.append(Part({"of": key, "answer": self._answers[key]}, _KEEPING_S))
        return _unpacked(self._answers[key])


def run_part(part: Part, make: Callable[[Document], Task], progress: Progress) -> Document:
    if "answer" in part.spec:
        return part.spec
    partial = make(json.loads(part.spec["of"])).run(Part(part.spec["part"], part.cost_s), progress)
    return {"of": part.spec["of"], "partial": _packed(partial)}


def _packed(document: Document) -> str:
    """An examination has thousands of partials, and they are held together."""
    return base64.b64encode(zlib.compress(json.dumps(document, separators=(",", ":")).encode(), 3)).decode()


def _unpacked(text: str) -> Document:
    document: Document = json.loads(zlib.decompress(base64.b64decode(text)))
    return document
