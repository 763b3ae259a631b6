"""Each simulated system by itself, by the same parts as a job of its own kind."""

import math
from collections.abc import Iterable
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from pydantic import BaseModel

from core.engine.common.events import Event
from core.limits.verdicts import JudgedLimit, overall, worst_interval_db, worst_point
from core.packing import pack_floats, unpack_floats
from core.statistics.powers import Powers
from core.studies.aggregate_epfd.result import SingleEntry
from core.studies.aggregate_epfd.setting import Member
from core.studies.aggregate_epfd.sums import Spread
from core.studies.common.interface import Part
from core.studies.common.life.sources import Sampled
from core.studies.common.site.result import RunSummary
from core.types import Document, Progress

IN_ONE_PART_S = 10
"""A quicker system goes through all its rounds in one part, so that its tables are built only once."""


class Heard(BaseModel):
    """What a system's run found, without its back-off."""

    curves: list[str]
    limits: list[JudgedLimit]
    run: RunSummary
    warnings: list[str]
    layout: list[Any]
    events: list[Event]
    distinct_samples: float | None
    coarse_step: str | None

    @classmethod
    def of(cls, sampled: Sampled) -> Self:
        observed, evidence = sampled.observed, sampled.observed.evidence
        return cls(
            curves=[pack_floats(np.array([side.power, side.shares])) for side in Spread.of(evidence)],
            limits=[limit for limit in observed.limits if limit.kind != "user"],
            run=observed.run,
            warnings=sampled.warnings,
            layout=list(sampled.layout),
            events=observed.events,
            distinct_samples=evidence.distinct_samples if math.isfinite(evidence.distinct_samples) else None,
            coarse_step=evidence.coarse_step,
        )

    @cached_property
    def spread(self) -> Spread:
        return Spread(*(Powers(*unpack_floats(text).reshape(2, -1)) for text in self.curves))


def single_entry(limits: list[JudgedLimit], back_off_db: float, can_pass: bool) -> SingleEntry:
    """`limits` were judged without this back-off."""
    if not (worst := worst_point(limits)):
        return SingleEntry(single_entry_verdict=overall(limit.verdict for limit in limits))
    margin_db, low_db, high_db = (
        None if db is None else round(db + back_off_db, 3) + 0.0
        for db in (worst[1].margin_db, *worst_interval_db([limit.worst_margin_interval_db for limit in limits]))
    )
    verdict = overall(limit.verdict for limit in limits)
    if back_off_db:
        passes = low_db is not None and low_db > 0 and can_pass
        verdict = "fail" if high_db is not None and high_db < 0 else "pass" if passes else "inconclusive"
    return SingleEntry(
        single_entry_margin_db=margin_db,
        single_entry_margin_interval_db=(low_db, high_db),
        single_entry_limit=worst[0].id,
        single_entry_verdict=verdict,
    )


def run(member: Member, part: Part, progress: Progress) -> Document:
    spec, source = part.spec, member.source
    if "part" in spec:
        own = source.study.run(member.with_run(precision_db=spec["precision_db"]), Part(spec["part"], 0), progress)
        return {"system": member.index, "precision_db": spec["precision_db"], "partial": own}
    partials, done_s = list[Document](), 0.0

    def report(before_s: float, cost_s: float, share: float) -> None:
        progress(1 - math.exp(-2 * (before_s + share * cost_s) / part.cost_s))

    while isinstance(outcome := source.follow(member.scenario, partials), list):
        for each in outcome:
            partials.append(source.study.run(member.scenario, each, partial(report, done_s, each.cost_s)))
            done_s += each.cost_s
    return {"system": member.index, "partials": partials, "heard": Heard.of(outcome).model_dump(mode="json")}


class Alone:
    """One system's partials so far."""

    def __init__(self, member: Member) -> None:
        self.member, self.precision_db = member, float(member.scenario.run.precision_db)
        self._partials: list[Document] = []
        self._heard: Heard | None = None

    def add(self, document: Document) -> None:
        if "heard" in document:
            self._partials, self._heard = list(document["partials"]), Heard.model_validate(document["heard"])
        else:
            self._partials.append(document["partial"])
            self.precision_db, self._heard = document["precision_db"], None

    def outcome(self) -> Heard | list[Part]:
        member = self.member
        if not self._partials and (cost_s := member.source.study.estimate(member.scenario).cpu_s) <= IN_ONE_PART_S:
            return [Part({"system": member.index}, cost_s)]
        return self._heard or self.to_within(self.precision_db)

    def to_within(self, precision_db: float) -> Heard | list[Part]:
        """It goes on from the samples that it has."""
        found = self.member.source.follow(self.member.with_run(precision_db=precision_db), self._partials)
        if not isinstance(found, list):
            return Heard.of(found)
        return [
            Part({"system": self.member.index, "precision_db": precision_db, "part": x.spec}, x.cost_s) for x in found
        ]


def parts_of(outcomes: Iterable[Heard | list[Part]]) -> list[Part]:
    return [part for outcome in outcomes if isinstance(outcome, list) for part in outcome]
