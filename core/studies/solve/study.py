"""The `solve` study: rounds of trials, or for the power a single one from which every other follows."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from core.limits.verdicts import Verdict
from core.models.inputs.errors import InputError
from core.studies.common.interface import Estimate, Part, Scenario, Study
from core.studies.common.margins import FINER, Aim, Answer
from core.studies.common.questions import question
from core.studies.common.questions.drawing import value_text
from core.studies.common.questions.paths import value_at
from core.studies.common.questions.question import Bases
from core.studies.common.questions.trials import Trials
from core.studies.solve.gist import solve_gist
from core.studies.solve.outline import solve_outline, trials_csv, trials_plot
from core.studies.solve.result import SolveResult, SolveTrial
from core.studies.solve.scenario import SolveFields
from core.studies.solve.search import FINEST_DB, MOST_TRIALS, SCAN, Range, Search, Tried, is_flat, is_monotonic
from core.types import Document, Progress

_POWER_PRECISION, _POWER_TOLERANCE = 0.6, 0.25
"""Shares of the tolerance. Together under 1, so that one tolerance beyond the value the margin is negative."""
_PRECISE_TRIALS = 3


class _Problem:
    def __init__(self, bases: Bases, scenario: SolveFields, partials: Iterable[Document] = ()) -> None:
        self.scenario, self.trials = scenario, Trials(bases[scenario.base.kind], scenario.base, partials)
        self.ends = [self._end(name) for name in ("low", "high")]
        low, high = (value_at(end, scenario.path) for end in self.ends)
        self.span = Range(low, high, max(scenario.tolerance, isinstance(low, int)), isinstance(low, int))
        self.precision_db = question.precision_db(scenario.base)

    def _end(self, name: str) -> Scenario:
        try:
            end: Scenario = self.trials.scenario(self.case(getattr(self.scenario, name)))
        except InputError as error:
            raise error.within(f"{name}: at this value, base", ".") from None
        return end

    def case(self, value: float) -> Document:
        return {self.scenario.path: value}

    def ask(self, values: Sequence[float], aim: Aim) -> list[Answer]:
        return self.trials.ask([self.case(value) for value in values], aim)

    def gain_db(self, value: float) -> float | None:
        """Over the low end, if the field only sets the power."""
        return self.trials.study.gain_db(self.ends[0], self.trials.scenario(self.case(value)))

    def power_aim(self) -> Aim | None:
        span = self.span
        if not (whole_db := self.trials.study.gain_db(*self.ends)):
            return None
        step_db = abs(whole_db - (self.gain_db(span.rounded(span.high - span.tolerance)) or 0))
        return Aim(round(min(max(_POWER_PRECISION * step_db, FINEST_DB), self.precision_db), 2))

    def search(self) -> Search:
        if (aim := self.power_aim()) is None:
            return Search(self.span, self.scenario.margin_db, self.precision_db, self.ask)
        (one,) = self.ask([self.span.low], aim)

        def scaled(values: Sequence[float], _: Aim) -> list[Answer]:
            return [one.louder(self.gain_db(value) or 0) for value in values]

        span = replace(self.span, tolerance=_POWER_TOLERANCE * self.span.tolerance)
        return Search(span, self.scenario.margin_db, self.precision_db, scaled, is_exact=True)


def estimate(bases: Bases, scenario: SolveFields) -> Estimate:
    problem = _Problem(bases, scenario)
    span, trials = problem.span, problem.trials
    ends = [problem.case(value) for value in (span.low, span.high)]
    try:
        rough = [trials.price(end, Aim()) for end in ends]
    except InputError as error:
        raise error.within("base", ".") from None
    if aim := problem.power_aim():
        return question.estimate_of("solve", [([trials.price(ends[0], aim)], 1, 1)], "base")
    halvings = max(math.log2((span.high - span.low) / (SCAN - 1) / span.tolerance), 0)
    precise = list(trials.prices(ends, Aim(problem.precision_db / 2, problem.precision_db / FINER)))
    stages = [(rough, SCAN + halvings / 2, 2 * SCAN - 1.0), (precise, _PRECISE_TRIALS, float(MOST_TRIALS))]
    return question.estimate_of("solve", stages, "base")


def extremes(bases: Bases, scenario: SolveFields) -> list[Scenario]:
    return _Problem(bases, scenario).ends


def run(bases: Bases, scenario: SolveFields, part: Part, progress: Progress) -> Document:
    return Trials(bases[scenario.base.kind], scenario.base).run(part, progress)


def answer(bases: Bases, scenario: SolveFields, partials: Iterable[Document]) -> SolveResult:
    problem = _Problem(bases, scenario, partials)
    search = problem.search()
    (good, bad), tried = search.run(), search.trials
    trials = [SolveTrial(value=each.value, passes=each.passes, **dict(each.answer)) for each in tried]
    verdict, reason = _verdict(scenario, search, good, bad)
    found = good.answer if good else Answer(verdict=verdict, verdict_reason=reason)
    return SolveResult(
        **question.common_fields(scenario),
        **scenario.model_dump(include={"field", "margin_db", "tolerance"}),
        **found.model_dump(include={"worst_margin_db", "worst_margin_interval_db", "max_epfd_db", "worst"}),
        verdict=verdict,
        verdict_reason=reason,
        warnings=[*question.lift_warnings(trials), *_warnings(problem.span, tried, good, bad)],
        found=good is not None,
        value=good and good.value,
        failing_side=search.side if bad else None,
        monotonic=is_monotonic(tried),
        scenario=good and problem.trials.scenario(problem.case(good.value)).document(),
        trials=trials,
    )


def _verdict(scenario: SolveFields, search: Search, good: Tried | None, bad: Tried | None) -> tuple[Verdict, str]:
    by = f" by {scenario.margin_db:g} dB" if scenario.margin_db else ""
    span = f"from {value_text(scenario.low)} to {value_text(scenario.high)}"
    if good is None:
        judged = [each for each in search.trials if each.answer.worst_margin_db is not None]
        best = max(judged, key=lambda each: each.answer.worst_margin_db or 0, default=None)
        reason = f"No value of {scenario.field} that was tried {span} complies{by}."
        if best is None:
            return "inconclusive", f"{reason} {search.trials[0].answer.verdict_reason}"
        high_db = best.answer.worst_margin_interval_db[1]
        is_sure = best.answer.verdict == "fail" or (high_db is not None and high_db < scenario.margin_db)
        nearest = f"The best margin is {best.answer.worst_margin_db:+.2f} dB, at {value_text(best.value)}."
        return (
            ("fail", f"{reason} {nearest}")
            if is_sure
            else ("inconclusive", f"{reason} {nearest} {best.answer.verdict_reason}")
        )
    scope = "at the worst site found" if good.answer.worst else "for the base as given"
    if bad is None:
        return (
            "pass",
            f"Both ends of the range {span} comply{by}, {scope}. {value_text(good.value)} has the smaller margin.",
        )
    extreme = "least" if search.side == "low" else "greatest"
    return "pass", (
        f"The {extreme} {scenario.field} found to comply{by} is {value_text(good.value)}, {scope}. "
        f"{value_text(bad.value)} {'fails' if bad.answer.verdict == 'fail' else 'could not be shown to'}."
    )


def _warnings(span: Range, tried: list[Tried], good: Tried | None, bad: Tried | None) -> Iterator[str]:
    if not is_monotonic(tried):
        yield (
            "field: the margin both rises and falls in this range. A value on the passing side of the one found need "
            "not pass, and one between the trials might. A sweep shows the whole curve."
        )
    if good and bad and abs(good.value - bad.value) > span.tolerance * (1 + 1e-9):
        why = f"the margin changes by under {FINEST_DB} dB" if is_flat(good, bad) else f"{MOST_TRIALS} trials were made"
        ends = " and ".join(value_text(each.value) for each in (bad, good))
        yield f"tolerance: the boundary is known only to lie between {ends}: {why}."
    if refused := [each for each in tried if each.answer.error]:
        yield f"field: {len(refused)} of the values could not be run, and count as failing. {refused[0].answer.error}"


def solve_study(bases: Bases) -> Study[SolveFields]:
    plan, combine = question.in_rounds(partial(answer, bases))
    return Study(
        title="The value that complies",
        source="Any single study, or a search for the worst site",
        scenario_type=question.with_bases(SolveFields, "SolveScenario", bases),
        result_type=SolveResult,
        estimate=partial(estimate, bases),
        plan=plan,
        run=partial(run, bases),
        combine=combine,
        files={
            "trials.csv": trials_csv,
            "solved.json": question.scenario_json("scenario"),
            **{f"margins.{form}": partial(trials_plot, form) for form in ("svg", "png")},
        },
        gist=solve_gist,
        outline=solve_outline,
        assumptions=["Only the values tried are known. Between and beyond them the margin is taken to run one way."],
        extremes=partial(extremes, bases),
    )
