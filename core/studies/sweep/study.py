"""The `sweep` study: one round of trials."""

from collections import Counter
from collections.abc import Iterable
from functools import partial
from itertools import islice

from core.limits.verdicts import overall, worst_margin_db
from core.models.inputs.errors import InputError
from core.studies.common.interface import Estimate, Part, Scenario, Study
from core.studies.common.margins import FINER, Aim
from core.studies.common.questions import question
from core.studies.common.questions.question import Bases
from core.studies.common.questions.trials import Trials, shared_count
from core.studies.sweep.gist import sweep_gist
from core.studies.sweep.outline import cases_csv, sweep_outline
from core.studies.sweep.plots import cdfs_plot, margins_plot
from core.studies.sweep.result import SweepOutcome, SweptCase
from core.studies.sweep.scenario import SweepFields
from core.types import Document, Progress

_MOST_PRICED = 12


def _trials(bases: Bases, scenario: SweepFields, partials: Iterable[Document] = ()) -> Trials:
    return Trials(bases[scenario.base.kind], scenario.base, partials, curves=True)


def _aim(scenario: SweepFields) -> Aim:
    precision_db = question.precision_db(scenario.base)
    return Aim(precision_db, precision_db / FINER)


def estimate(bases: Bases, scenario: SweepFields) -> Estimate:
    """From the first and last of the extreme cases, and some between."""
    trials, cases, extremes, aim = _trials(bases, scenario), scenario.cases(), scenario.cases(True), _aim(scenario)
    some = [*extremes[: -1 : len(extremes) // _MOST_PRICED + 1], extremes[-1]]
    if not (prices := list(trials.prices(some, aim)) or list(islice(trials.prices(cases, aim), 1))):
        try:
            trials.price(cases[0], aim)
        except InputError as error:
            raise error.within("vary: no case can be run; in the first, base", ".") from None
    count = len(cases) if any(each.is_whole for each in prices) else sum(map(shared_count, trials.groups(cases)))
    return question.estimate_of("sweep", [(prices, count, len(cases))], "vary")


def extremes(bases: Bases, scenario: SweepFields) -> list[Scenario]:
    return list(_trials(bases, scenario).valid(scenario.cases(True)))


def run(bases: Bases, scenario: SweepFields, part: Part, progress: Progress) -> Document:
    return _trials(bases, scenario).run(part, progress)


def answer(bases: Bases, scenario: SweepFields, partials: Iterable[Document]) -> SweepOutcome:
    values = scenario.cases()
    answers = _trials(bases, scenario, partials).ask(values, _aim(scenario))
    cases = [SweptCase(values=own, **dict(each)) for own, each in zip(values, answers, strict=True)]
    warnings = question.lift_warnings(cases)
    if refused := [case for case in cases if case.error]:
        warnings.append(f"vary: {len(refused)} of the cases could not be run. The first: {refused[0].error}")
    if own := sum(bool(case.warnings) for case in cases):
        warnings.append(f"vary: {own} of the cases have warnings of their own.")
    tally = Counter("not run" if case.error else case.verdict.replace("_", " ") for case in cases)
    counts = ", ".join(f"{label} {count}" for label, count in tally.most_common())
    return SweepOutcome(
        **question.common_fields(scenario),
        verdict=overall(case.verdict for case in cases),
        verdict_reason=f"Cases: {counts}. This verdict is the gravest of theirs, and says nothing of values between.",
        warnings=warnings,
        base_kind=scenario.base.kind,
        worst_margin_db=worst_margin_db(case.worst_margin_db for case in cases),
        max_epfd_db=max((case.max_epfd_db for case in cases if case.max_epfd_db is not None), default=None),
        fields=[each.field for each in scenario.vary],
        shape=[len(each.values) for each in scenario.vary],
        cases=cases,
    )


def sweep_study(bases: Bases) -> Study[SweepFields]:
    plan, combine = question.in_rounds(partial(answer, bases))
    plots = {"margins": margins_plot, "cdf": cdfs_plot}
    return Study(
        title="Sweep of one to three fields",
        source="Any single study",
        scenario_type=question.with_bases(SweepFields, "SweepScenario", bases),
        result_type=SweepOutcome,
        estimate=partial(estimate, bases),
        plan=plan,
        run=partial(run, bases),
        combine=combine,
        files={
            "cases.csv": cases_csv,
            **{f"{name}.{form}": partial(plot, form) for name, plot in plots.items() for form in ("svg", "png")},
        },
        gist=sweep_gist,
        outline=sweep_outline,
        assumptions=["Each case is the base with the fields named changed, and with every other as it stands."],
        extremes=partial(extremes, bases),
    )
