"""The margin of a sum, for the studies that ask for many. Each system is sampled against the sum's own limits."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from core.limits.article22 import reference_diameters_m
from core.limits.verdicts import Evidence
from core.studies.aggregate_epfd.scenario import MAX_SYSTEMS, AggregateScenario
from core.studies.aggregate_epfd.setting import Member, Setting, Sources
from core.studies.aggregate_epfd.summary import sum_fields
from core.studies.aggregate_epfd.sums import Spread, Sum, Support
from core.studies.common.interface import Study
from core.studies.common.life.margins import Listener, listen
from core.studies.common.life.summary import evidence_of
from core.studies.common.link.impact import figures
from core.studies.common.margins import Aim, Answer, Ground, Margins
from core.studies.common.runner import run_study
from core.types import Progress, within

_ADDING_S, _MOST_LOOKS, _MOST_FINER, _FINEST_DB = 0.03, 3, 3, 0.02
"""The first is the price of each system's place in the sum."""
_ROUGH_RUN = {"precision_db": 10.0, "max_cpu_s": 0.1}

_Heard: TypeAlias = dict[tuple[str, float | None], Listener | None]
"""By a system's own scenario and the precision, so that cases share the systems that they leave alone."""


def _margins_of(member: Member) -> Margins[object]:
    assert member.source.study.margins
    return member.source.study.margins


def _roughly(scenario: AggregateScenario) -> AggregateScenario:
    return scenario.model_copy(update={"run": scenario.run.model_copy(update=_ROUGH_RUN)})


class _Finder:
    """On one clock there is no shorter way than the job, which for a rough look ends after its first samples."""

    def __init__(self, sources: Sources, study: Callable[[], Study[AggregateScenario]]) -> None:
        self._sources, self._study = sources, study

    def cost_s(self, scenario: AggregateScenario, aim: Aim) -> tuple[float, float] | None:
        setting = Setting(self._sources, scenario)
        if not setting.limits.limits or (scenario.combine == "joint" and aim.precision_db):
            return None
        if scenario.combine == "joint":
            estimate = self._study().estimate(_roughly(scenario))
            return estimate.cpu_s, estimate.max_cpu_s
        costs = [cost for member in setting.members if (cost := _margins_of(member).cost_s(member.scenario, aim))]
        if len(costs) < len(setting.members):
            return None
        adding_s, looks = _ADDING_S * len(scenario.systems), _MOST_LOOKS if aim.precision_db else 1
        return adding_s + sum(usual for usual, _ in costs), looks * (adding_s + sum(most for _, most in costs))

    def find(self, scenarios: Sequence[AggregateScenario], aim: Aim, progress: Progress) -> list[Answer | None]:
        answers: list[Answer | None] = []
        heard: _Heard = {}
        for done, scenario in enumerate(scenarios):
            report = partial(within, progress, done, len(scenarios))
            if self.cost_s(scenario, aim) is None:
                answers.append(None)
            elif scenario.combine == "joint":
                whole = Answer.of(run_study(self._study(), _roughly(scenario), 1, report).document())
                answers.append(whole.model_copy(update={"is_sampled": True, "is_rough": True, "warnings": []}))
            else:
                answers.append(_answer(Setting(self._sources, scenario), aim, heard, report))
        return answers

    def ground(self, scenario: AggregateScenario) -> Ground:
        """A bare distribution is the same everywhere."""
        setting = Setting(self._sources, scenario)
        each = [_margins_of(member).ground(member.scenario) for member in setting.members]
        is_everywhere = bool(setting.bare) or not all(ground.anchors for ground in each)
        return Ground(
            all(ground.alike_at_every_longitude for ground in each),
            list(dict.fromkeys(anchor for ground in each for anchor in ground.anchors)),
            reference_diameters_m(setting.protected, setting.tables),
            180 if is_everywhere else max(ground.reach_deg for ground in each),
        )


def _answer(setting: Setting, aim: Aim, heard: _Heard, progress: Progress) -> Answer | None:
    precision_db, count = aim.precision_db, len(setting.members)
    for look in range(_MOST_LOOKS):
        listeners: dict[int, Listener] = {}
        for done, member in enumerate(setting.members):
            key = member.scenario.model_dump_json(), precision_db
            if key not in heard:
                report = partial(within, progress, look * count + done, _MOST_LOOKS * count)
                heard[key] = _listened(setting, member, Aim(precision_db), report)
            if (listener := heard[key]) is None:
                return None
            listeners[member.index] = listener
        answer = _of_sum(setting, listeners, aim)
        if not (listeners and precision_db and precision_db > _FINEST_DB and (finer := _times_finer(answer, aim))):
            break
        precision_db = max(round(precision_db / min(finer, _MOST_FINER), 2), _FINEST_DB)
    return answer


def _listened(setting: Setting, member: Member, aim: Aim, progress: Progress) -> Listener | None:
    listener = Listener(member.source.site(member.scenario, ()))
    listener.site.limits = setting.limits
    return listener if listen([listener], aim, progress) else None


def _of_sum(setting: Setting, listeners: dict[int, Listener], aim: Aim) -> Answer:
    evidence: dict[int, Evidence] = {index: evidence_of(x.site, x.tally) for index, x in listeners.items()}
    own = setting.bare | {index: Spread.of(each) for index, each in evidence.items()}
    support = Support(
        setting.scenario.reference_bandwidth_khz,
        min((each.distinct_samples for each in evidence.values()), default=math.inf),
        next((each.coarse_step for each in evidence.values() if each.coarse_step), None),
    )
    truncation = setting.truncation([each.site.timing.step_s for each in listeners.values()])
    total = Sum([own[index].times(gain) for index, gain in enumerate(setting.gains)], truncation, support)
    fields = sum_fields(setting, total, total.judged(setting.limits.limits))
    answer = Answer.of({**fields, "cdf": dict(fields["cdf"])})
    answer.link = figures(setting.link, total.full) if setting.link else None
    answer.is_sampled, answer.is_rough = bool(listeners), bool(listeners) and aim.precision_db is None
    answer.has_ceiling = any(each.tally.ceilings for each in listeners.values())
    return answer


def _times_finer(answer: Answer, aim: Aim) -> float:
    """0 if the margin is known well enough. Its narrower side counts, since samples do little for that of a peak."""
    margin_db, (low_db, high_db) = answer.worst_margin_db, answer.worst_margin_interval_db
    if margin_db is None or low_db is None or high_db is None or aim.precision_db is None:
        return 0
    if aim.mild_db is not None and low_db > aim.mild_db:
        return 0
    side_db, wanted_db = min(margin_db - low_db, high_db - margin_db), aim.precision_db
    if aim.finest_db is not None and abs(margin_db - aim.margin_db) < 1.5 * side_db:
        wanted_db = min(wanted_db, max(aim.finest_db, abs(margin_db - aim.margin_db) / 2))
    return 1.2 * aim.precision_db / min(wanted_db, aim.precision_db**2 / side_db) if side_db > wanted_db + 0.02 else 0


def margins_of(sources: Sources, study: Callable[[], Study[AggregateScenario]]) -> Margins[AggregateScenario]:
    finder, back_offs = _Finder(sources, study), (f"systems[{index}].back_off_db" for index in range(MAX_SYSTEMS))
    return Margins((*back_offs, "gso.link", "truncation_percent"), finder.cost_s, finder.find, finder.ground)
