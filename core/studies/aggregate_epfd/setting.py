"""An `aggregate_epfd` scenario worked out: its victim, and each system as a study of its own."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from core.limits import article22
from core.limits.limit import Limit
from core.models.distribution import Pair
from core.models.inputs.errors import InputError, refusal
from core.models.inputs.validation import validate
from core.physics.units import from_db
from core.statistics.powers import Powers
from core.studies.aggregate_epfd.result import Form
from core.studies.aggregate_epfd.scenario import AggregateScenario, BareSystem, BeamSystem, MaskSystem
from core.studies.aggregate_epfd.sums import Spread
from core.studies.common.life.sources import Source
from core.studies.common.site.setting import VictimSetting
from core.studies.common.site.warnings import station_warnings

Sources = Mapping[Form, Source]

_SINGLE_ENTRY_TABLES = ("22-1A", "22-1B", "22-1C", "22-1D", "22-1E")
_ANY_PEAK: Any = {"points": [[0, 100]]}
"""A limit that is always met. With no table, it still makes a run look for its system's worst pass."""
_OWN_FIELDS = ("ngso", "mask", "plane_masks", "operating_parameters")
_MOST_TRUNCATED = 1e-6
_METHOD_ONLY = ("76-1A/3m/40kHz", "76-1A/10m/40kHz")


@dataclass(frozen=True)
class Member:
    """A system that is simulated."""

    index: int
    system: BeamSystem | MaskSystem
    source: Source
    scenario: Any
    """Of its own kind of study, without its back-off."""

    def with_run(self, **changes: Any) -> Any:
        return self.scenario.model_copy(update={"run": self.scenario.run.model_copy(update=changes)})

    def own_warnings(self, warnings: Sequence[str]) -> list[str]:
        """Without those about the victim and its limits."""
        return [
            f"systems[{self.index}].{text}"
            if text.startswith(_OWN_FIELDS)
            else f"{text} That is for {self.system.name}."
            for text in warnings
            if text.startswith((*_OWN_FIELDS, "run"))
        ]


@contextmanager
def of_system(index: int) -> Iterator[None]:
    """Puts the problems of a system's own scenario where the user wrote their fields."""
    try:
        yield
    except InputError as error:
        problems = (
            replace(x, path=f"systems[{index}].{x.path}")
            if x.path.startswith(_OWN_FIELDS)
            else replace(x, message=f"For systems[{index}]: {x.message}")
            for x in error.problems
        )
        raise InputError(*problems) from None


class Setting(VictimSetting):
    scenario: AggregateScenario

    tables = article22.AGGREGATE_TABLES
    tables_named, scope_of_a_pass = "Resolution 76", "Resolution 76 holds everywhere"

    def __init__(self, sources: Sources, scenario: AggregateScenario) -> None:
        super().__init__(scenario)
        self._sources = sources
        self.gains = [from_db(-system.back_off_db) for system in scenario.systems]

    @cached_property
    def single_entry_limits(self) -> list[Limit]:
        return article22.select(self.protected, _SINGLE_ENTRY_TABLES).limits

    @cached_property
    def members(self) -> list[Member]:
        return [self.member(at) for at, x in enumerate(self.scenario.systems) if not isinstance(x, BareSystem)]

    def member(self, index: int) -> Member:
        system = self.scenario.systems[index]
        assert not isinstance(system, BareSystem)
        scenario, source = self.scenario, self._sources["mask" if isinstance(system, MaskSystem) else "beams"]
        model = source.study.scenario_type
        known = type(model.model_fields["run"].default).model_fields
        fields = {
            "kind": source.study.kind,
            **{name: value for name, value in system if name in _OWN_FIELDS},
            **scenario.model_dump(include={"frequency_ghz", "reference_bandwidth_khz"}),
            "gso": scenario.gso.model_copy(update={"link": None}),
            "limits": list(dict.fromkeys(limit.table for limit in self.single_entry_limits)) or [_ANY_PEAK],
            "run": scenario.run.model_dump(include=set(known)) | {"method": "lifetime"},
        }
        with of_system(index):
            return Member(index, system, source, validate(model, fields))

    @cached_property
    def bare(self) -> dict[int, Spread]:
        """By index, without their back-offs."""
        found = {}
        for index, system in enumerate(self.scenario.systems):
            if isinstance(system, BareSystem):
                curve, middle = system.curve, _powers(system.curve.points)
                low, high = (_powers(side) if side else middle for side in (curve.low_points, curve.high_points))
                found[index] = Spread(low, middle, high)
        return found

    def require_bands(self) -> None:
        """By their mean power and their peaks."""
        for index, spread in self.bare.items():
            low, middle, high = ((side.power * side.shares).sum() for side in spread)
            if low > 1.01 * middle or high < 0.99 * middle or spread.high.top < 0.99 * spread.middle.top:
                path = f"systems[{index}].distribution.{'low' if low > 1.01 * middle else 'high'}_points"
                raise refusal(
                    path, "The curve does not lie within its band", None, "low_points below, high_points above"
                )

    @cached_property
    def rarest_limit(self) -> float:
        """The least share of the time that a limit point speaks of, besides never."""
        percents = (percent for limit in self.limits.limits for _, percent in limit.points if percent < 100)
        return round((100 - max(percents, default=0)) / 100, 14)

    def truncation(self, steps_s: Sequence[float]) -> float:
        """As a share of the time. A simulated system can tell of one step in its life, and a bare one of its top."""
        if (given := self.scenario.truncation_percent) != "auto":
            if given / 100 >= self.rarest_limit:
                allowed = f"below {100 * self.rarest_limit:g}"
                raise refusal("truncation_percent", "Would cut the curve short of a point of a limit", given, allowed)
            return given / 100
        least = [step_s / self.scenario.run.life_s for step_s in steps_s]
        least += [float(each.middle.shares[-1]) for each in self.bare.values() if each.middle.top]
        return float(f"{min(*least, _MOST_TRUNCATED, self.rarest_limit / 2):.3g}")

    def warnings(self) -> Iterator[str]:
        yield from station_warnings(self)
        for limit in (limit for limit in self.limits.limits if limit.id in _METHOD_ONLY):
            yield f"limits: Resolution 76 is said to keep {limit.id} for the calculation method that it asks for."
        curves = {at: x.curve for at, x in enumerate(self.scenario.systems) if isinstance(x, BareSystem)}
        if unsaid := [at for at, x in curves.items() if None in (x.diameter_m, x.reference_bandwidth_khz)]:
            yield (
                f"{', '.join(f'systems[{at}]' for at in unsaid)}: a distribution that does not name its diameter_m and "
                f"reference_bandwidth_khz is taken to be for this {self.protected.diameter_m:g} m dish, in "
                f"{self.scenario.reference_bandwidth_khz:g} kHz."
            )
        if curves and self.scenario.combine == "joint":
            yield "combine: a bare distribution has no times, so it is convolved with the joint sum of the others."


def _powers(pairs: Sequence[Pair]) -> Powers:
    heard = np.array([pair for pair in pairs if pair[0] is not None], np.float64).reshape(-1, 2)
    return Powers.merged(10 ** (heard[:, 0] / 10), heard[:, 1] / math.fsum(share for _, share in pairs))
