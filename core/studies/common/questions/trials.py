"""Runs variants of a base scenario as the parts of one job.

A question is a plain function that asks for trials. It is called afresh after each round, and ends for the time being
at the first trials that have no answer yet.
"""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import partial
from statistics import fmean
from typing import Any

from core.models.inputs.errors import InputError
from core.studies.common.interface import Estimate, Part, Result, Scenario, Study
from core.studies.common.margins import Aim, Answer
from core.studies.common.questions.paths import varied
from core.studies.common.runner import run_study
from core.types import Document, Progress, within

_LONG_S, _LONG_ALONE_S, _FEW = 30, 4, 4
"""A whole job that is longer than this keeps its own parts, so that several workers share it."""
_PART_S, _FEWEST_PARTS = 2, 8
_MOST_TOGETHER = 64
SHARED_COST = 0.3
"""Of a case alone, for one more on the same links."""


class UnansweredError(Exception):
    def __init__(self, parts: list[Part]) -> None:
        self.parts = parts


@dataclass(frozen=True)
class Price:
    """Of one case."""

    usual_s: float
    most_s: float
    is_whole: bool
    estimate: Estimate


def price_of(study: Study[Any], scenario: Scenario, aim: Aim | None) -> Price:
    estimate = study.estimate(scenario)
    alone = study.margins.cost_s(scenario, aim) if study.margins and aim else None
    return Price(*(alone or (estimate.cpu_s, estimate.max_cpu_s)), alone is None, estimate)


class Trials:
    """With an aim of None a case runs as its whole job, and its answer holds the result."""

    def __init__(
        self, study: Study[Any], base: Scenario, partials: Iterable[Document] = (), curves: bool = False
    ) -> None:
        self.study, self._base, self._curves = study, base.document(), curves
        self._answers: dict[str, Answer] = {}
        self._begun: dict[str, list[Document]] = defaultdict(list)
        for document in partials:
            self._answers |= {key: Answer.model_validate(answer) for key, answer in document.get("answers", [])}
            if "of" in document:
                self._begun[document["of"]].append(document["partial"])

    def scenario(self, changes: Document) -> Any:
        return varied(self.study.scenario_type, self._base, changes)

    def valid(self, cases: Iterable[Document]) -> Iterator[Any]:
        for changes in cases:
            with suppress(InputError):
                yield self.scenario(changes)

    def price(self, changes: Document, aim: Aim | None) -> Price:
        return price_of(self.study, self.scenario(changes), aim)

    def prices(self, cases: Iterable[Document], aim: Aim | None) -> Iterator[Price]:
        """Of those that are valid."""
        for changes in cases:
            with suppress(InputError):
                yield self.price(changes, aim)

    def ask(self, cases: Sequence[Document], aim: Aim | None) -> list[Answer]:
        """Raises UnansweredError with the parts that are needed first."""
        keys, parts, fresh = [_key(changes, aim) for changes in cases], list[Part](), []
        for key, changes in dict(zip(keys, cases, strict=True)).items():
            if key in self._begun and key not in self._answers:
                parts += self._go_on(changes, aim)
            elif key not in self._answers:
                fresh.append(changes)
        if parts := parts + self._begin(fresh, aim):
            raise UnansweredError(parts)
        return [self._answers[key] for key in keys]

    def groups(self, cases: Sequence[Document]) -> list[list[Document]]:
        """Of the cases that can share their work."""
        shared, groups = self.study.margins.shared_fields if self.study.margins else (), defaultdict(list)
        for changes in cases:
            groups[json.dumps({path: x for path, x in changes.items() if not path.startswith(shared)})].append(changes)
        return [x[at : at + _MOST_TOGETHER] for x in groups.values() for at in range(0, len(x), _MOST_TOGETHER)]

    def _begin(self, cases: list[Document], aim: Aim | None) -> list[Part]:
        prices = list(self.prices(cases[:: max(len(cases) // 2, 1)], aim))
        cost_s, is_whole = fmean([x.usual_s for x in prices] or [0.01]), any(x.is_whole for x in prices)
        if is_whole and cost_s > (_LONG_ALONE_S if len(cases) < _FEW else _LONG_S):
            return [part for changes in cases for part in self._go_on(changes, aim)]
        groups = [[changes] for changes in cases] if is_whole else self.groups(cases)
        size = max(min(int(_PART_S / cost_s), math.ceil(len(groups) / _FEWEST_PARTS)), 1)
        return [
            Part({"groups": some, "aim": aim and asdict(aim)}, cost_s * sum(map(shared_count, some)))
            for some in (groups[at : at + size] for at in range(0, len(groups), size))
        ]

    def _go_on(self, changes: Document, aim: Aim | None) -> list[Part]:
        """The next parts of a case's own job; or none, and its answer is kept."""
        key = _key(changes, aim)
        try:
            scenario = self.scenario(changes)
            self.study.estimate(scenario)
            outcome = (
                self.study.combine(scenario, self._begun[key]) if key in self._begun else self.study.plan(scenario)
            )
        except InputError as error:
            self._answers[key] = _refused(error)
            return []
        if isinstance(outcome, list):
            return [Part({"of": key, "changes": changes, "part": part.spec}, part.cost_s) for part in outcome]
        self._answers[key] = _of_whole(outcome, aim)
        return []

    def run(self, part: Part, progress: Progress) -> Document:
        spec = part.spec
        if "of" in spec:
            own = self.study.run(self.scenario(spec["changes"]), Part(spec["part"], part.cost_s), progress)
            return {"of": spec["of"], "partial": own}
        aim, groups, answers = spec["aim"] and Aim(**spec["aim"]), spec["groups"], []
        for done, cases in enumerate(groups):
            found = self._answer(cases, aim, partial(within, progress, done, len(groups)))
            left_out = set() if self._curves else {"curve"}
            answers += [
                (_key(x, aim), y.model_dump(mode="json", exclude=left_out)) for x, y in zip(cases, found, strict=True)
            ]
        return {"answers": answers}

    def _answer(self, cases: Sequence[Document], aim: Aim | None, progress: Progress) -> list[Answer]:
        scenarios: list[Scenario | InputError] = []
        for changes in cases:
            try:
                scenarios.append(self.scenario(changes))
            except InputError as error:
                scenarios.append(error)
        return answers_of(self.study, scenarios, aim, progress)


def answers_of(
    study: Study[Any], cases: Sequence[Scenario | InputError], aim: Aim | None, progress: Progress
) -> list[Answer]:
    """In this process: together by their margins where that will do, and otherwise each by its whole job."""
    answers, warnings = dict[int, Answer](), dict[int, list[str]]()
    for index, case in enumerate(cases):
        try:
            if isinstance(case, InputError):
                raise case
            warnings[index] = study.estimate(case).warnings
        except InputError as error:
            answers[index] = _refused(error)
    valid: list[Any] = [cases[index] for index in warnings]
    found = study.margins.find(valid, aim, progress) if study.margins and aim else [None] * len(valid)
    for done, (index, answer) in enumerate(zip(warnings, found, strict=True)):
        if answer:
            answers[index] = answer.model_copy(update={"warnings": warnings[index] + answer.warnings})
        else:
            answers[index] = _of_whole(
                run_study(study, valid[done], 1, partial(within, progress, done, len(valid))), aim
            )
    return [answers[index] for index in range(len(cases))]


def shared_count(group: Sequence[Document]) -> float:
    """As how many single cases these cost."""
    return 1 + SHARED_COST * (len(group) - 1)


def _of_whole(result: Result, aim: Aim | None) -> Answer:
    document = result.document()
    return Answer.of(document).model_copy(update={"result": None if aim else document})


def _refused(error: InputError) -> Answer:
    return Answer(verdict="inconclusive", verdict_reason=f"This could not be run. {error}", error=str(error))


def _key(changes: Document, aim: Aim | None) -> str:
    """A database may hand a number back in another form."""
    plain = {name: float(x) if type(x) is int and abs(x) < 2**53 else x for name, x in changes.items()}
    return json.dumps([plain, aim and [None if x is None else float(x) for x in asdict(aim).values()]], sort_keys=True)
