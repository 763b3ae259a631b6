"""Runs an uplink or an inter-satellite link, in steps or over the life. Its one limit holds for all the time."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from core.engine.common.stretches import cut_round
from core.engine.runs.to_gso import start
from core.engine.to_gso.receiver import Aim
from core.limits.verdicts import SAMPLES_PER_POINT, JudgedLimit, JudgedPoint, Verdict
from core.models.inputs.errors import refusal
from core.physics.constants import HOUR_S
from core.physics.orbits import over_life
from core.physics.units import from_db
from core.reporting import wording
from core.statistics.distributions import Distribution, exact, level_db
from core.studies.common.interface import Estimate, Part
from core.studies.common.site.findings import PERCENTAGES
from core.studies.common.site.scenario import MAX_CPU_HOURS, MAX_SAMPLES
from core.studies.examination.directions.to_gso import ToGso
from core.types import Document, Floats, Progress

_AT_ONCE_S, _MOST_AT_ONCE, _PART_S = 0.2, 2**16, 3
_FIRST_S, _FEWEST, _MOST_FIRST, _GROWTH, _CAP_S = 2, 2000, 300_000, 4, 60
_CLIMBED, _ZOOMS = 8, np.outer([2, 1 / 4, 1 / 32], np.arange(-8, 9))
"""The strongest instants of each draw are followed to the tops of their passes, in these numbers of steps."""
_TAIL, _UNLUCKY = 100, 3
"""The tail is taken to go on as its strongest samples fall off. The life's highest lies e³ further once in twenty."""
_NO_SIGNAL = "No signal ever reached the GSO satellite."


@dataclass(frozen=True)
class _Task:
    link: ToGso
    aim: Aim | None
    """None for a price before the geometry is known."""

    @cached_property
    def sample_s(self) -> float:
        return self.link.sample_s(self.aim)

    @property
    def _at_once(self) -> int:
        return min(max(int(_AT_ONCE_S / self.sample_s), 1), _MOST_AT_ONCE)

    @property
    def _limit_db(self) -> float:
        return self.link.case.row.points[0][0]

    def _answer(self, found: Distribution, peak: float, top: float, doubt: str | None, duration_s: float) -> Document:
        """Levels are rounded down, and one that equals the limit fails (D7.1). No level is thought to pass `top`."""
        rounded, row, measured_db, top_db = found.rounded_down(), self.link.case.row, _down_db(peak), _down_db(top)
        reason = None if (measured_db or -math.inf) >= self._limit_db else doubt if peak else _NO_SIGNAL
        verdict: Verdict = "inconclusive" if reason else "pass" if (measured_db or 0) < self._limit_db else "fail"
        most_db, least_db = (
            None if db is None else round(self._limit_db - db, 3) + 0.0 for db in (measured_db, top_db)
        )
        point = JudgedPoint(
            epfd_db=self._limit_db,
            percent_not_exceeded=100,
            measured_epfd_db=measured_db,
            confidence_interval_db=(measured_db, top_db),
            passes=int(peak > 0),
            margin_db=most_db,
            verdict=verdict,
            reason=reason,
        )
        limit = JudgedLimit(
            id=row.id,
            table=row.table,
            kind="validation",
            reference_bandwidth_khz=row.reference_bandwidth_khz,
            verdict=verdict,
            worst_margin_db=most_db,
            points=[point],
            whole_curve=False,
            worst_on_curve=None,
            worst_margin_interval_db=(least_db, most_db),
        )
        shown = [x for x in PERCENTAGES if found.samples * x / 100 >= SAMPLES_PER_POINT]
        return {
            "limits": [limit.model_dump(mode="json")],
            "percentiles": [{"percent_exceeded": x, "epfd_db": rounded.level_exceeded_db(exact(x))} for x in shown],
            "cdf": dict(zip(("epfd_db", "percent_exceeded"), rounded.cdf(), strict=True)),
            "step_s": self.link.flight.schedule.step_s,
            "duration_s": round(duration_s, 6),
            "samples": found.samples,
            "warnings": list(self.link.warnings()),
            "lifetime": None,
        }

    def _estimate(self, samples: int, most_samples: int, duration_s: float, longest_s: float) -> Estimate:
        samples, most_samples = samples * self.link.most_geometries, most_samples * self.link.most_geometries
        return Estimate(
            kind="examination",
            step_s=self.link.flight.schedule.step_s,
            duration_s=duration_s,
            max_duration_s=duration_s,
            samples=samples,
            cpu_s=samples * self.sample_s,
            max_cpu_s=most_samples * self.sample_s,
            further_parts_s=(most_samples - samples) * self.sample_s,
            longest_part_s=longest_s,
            warnings=list(self.link.warnings()),
        )


class Steps(_Task):
    """S.1503's own run."""

    def estimate(self) -> Estimate:
        schedule, longest_s = self.link.flight.schedule, max(part.cost_s for part in self._parts())
        return self._estimate(schedule.steps, schedule.steps, schedule.steps * schedule.step_s, longest_s)

    def outcome(self, partials: Iterable[Document] | None) -> Document | list[Part]:
        if partials is None:
            return self._parts()
        assert self.aim
        (found, peak), flight = _merged(partials), self.link.flight
        top, doubt = peak if flight.is_whole else max(self.link.ceilings(self.aim)[1], peak), None
        if (_down_db(top) or -math.inf) >= self._limit_db:
            doubt = "The run is shorter or coarser than S.1503's own, so it may have missed the peak."
        return self._answer(found, peak, top, doubt, found.samples * flight.schedule.step_s)

    def run(self, part: Part, progress: Progress) -> Document:
        assert self.aim
        flight, found, peak, (first, end) = self.link.flight, Distribution(), 0.0, part.spec["steps"]
        epfd_at = start(self.link.model(self.aim, flight.orbits))
        for step in range(first, end, self._at_once):
            found.add(epfd := epfd_at(np.arange(step, min(step + self._at_once, end)) * flight.schedule.step_s))
            peak = max(peak, float(epfd.max()))
            progress(found.samples / (end - first))
        return {"found": found.document(), "peak": peak}

    def _parts(self) -> list[Part]:
        steps = self.link.flight.schedule.steps
        if steps > MAX_SAMPLES or steps * self.sample_s > MAX_CPU_HOURS * HOUR_S:
            message = (
                f"The run has {steps:.3g} samples, about {steps * self.sample_s / HOUR_S:.3g} CPU hours. "
                f"The limits are {MAX_SAMPLES:.0e} samples and {MAX_CPU_HOURS} CPU hours"
            )
            raise refusal("run.method", message, self.link.system.run.method, '"lifetime"')
        return [
            Part({"steps": [x.first, x.end]}, (x.end - x.first) * self.sample_s)
            for x in cut_round(0, steps, self.sample_s, 1)
        ]


class Life(_Task):
    """Instants drawn evenly from the whole life, in rounds, until the limit is decided or the cap is reached."""

    def estimate(self) -> Estimate:
        first = self._parts(0, self._first)
        return self._estimate(self._first, self._most, self.link.system.run.life_s, max(part.cost_s for part in first))

    def outcome(self, partials: Iterable[Document] | None) -> Document | list[Part]:
        if partials is None:
            return self._parts(0, self._first)
        found, peak = _merged(partials)
        top, doubt = self._top(found, peak), None
        if (_down_db(peak) or -math.inf) < self._limit_db <= (_down_db(top) or -math.inf):
            if peak and found.samples < self._most:
                return self._parts(found.samples, min(found.samples * (_GROWTH - 1), self._most - found.samples))
            doubt = (
                f"No instant of the {wording.count(found.samples)} sampled reaches it, but the rest of the life may "
                f"reach {level_db(top):.1f} dB."
            )
        return self._answer(found, peak, top, doubt, self.link.system.run.life_s)

    def run(self, part: Part, progress: Progress) -> Document:
        assert self.aim
        system, count, found = self.link.system, part.spec["count"], Distribution()
        orbits = over_life(self.link.orbits, system.constellation.station_keeping_deg, system.run.life_s)
        epfd_at, random = (
            start(self.link.model(self.aim, orbits)),
            np.random.default_rng([system.run.seed, part.spec["first"]]),
        )
        strongest = np.zeros((2, 0))
        while found.samples < count:
            times_s = random.uniform(0, system.run.life_s, min(self._at_once, count - found.samples))
            found.add(epfd := epfd_at(times_s))
            strongest = np.hstack([strongest, [epfd, times_s]])
            strongest = strongest[:, np.argsort(-strongest[0], kind="stable")[:_CLIMBED]]
            progress(found.samples / count)
        return {"found": found.document(), "peak": max(float(strongest[0, 0]), self._climbed(epfd_at, strongest[1]))}

    def _climbed(self, epfd_at: Callable[[Floats], Floats], times_s: Floats) -> float:
        for steps in _ZOOMS:
            tried_s = np.clip(
                times_s[:, None] + steps * self.link.flight.schedule.step_s, 0, self.link.system.run.life_s
            )
            epfd = epfd_at(tried_s.ravel()).reshape(tried_s.shape)
            times_s = tried_s[np.arange(len(times_s)), epfd.argmax(axis=1)]
        return float(epfd.max())

    def _top(self, found: Distribution, peak: float) -> float:
        """The tail carried on to every step of the life, or one transmitter at its worst beside the others' median.

        It is the higher of those, unless all transmitters at their worst together would give less.
        """
        assert self.aim
        (one, every), (levels_db, at_or_above) = self.link.ceilings(self.aim), found.steps()
        if not at_or_above.size or at_or_above[-1] <= _TAIL:
            return max(every, peak)
        tail_db = levels_db[np.searchsorted(at_or_above, np.arange(_TAIL + 1), side="right")]
        steps = max(self.link.system.run.life_s / self.link.flight.schedule.step_s, found.samples)
        reach_db = tail_db[-1] + (tail_db[:-1].mean() - tail_db[-1]) * (
            math.log(_TAIL * steps / found.samples) + _UNLUCKY
        )
        median_db = found.level_exceeded_db(Fraction(50))
        return max(min(max(from_db(min(reach_db, 300)), one + (from_db(median_db) if median_db else 0)), every), peak)

    @property
    def _first(self) -> int:
        return max(min(int(min(_FIRST_S, self._cap_s) / self.sample_s), _MOST_FIRST), _FEWEST)

    @property
    def _most(self) -> int:
        return max(int(self._cap_s / self.sample_s), self._first)

    @property
    def _cap_s(self) -> float:
        return self.link.system.run.max_cpu_s or _CAP_S

    def _parts(self, first: int, count: int) -> list[Part]:
        size = math.ceil(count / min(math.ceil(count * self.sample_s / _PART_S), math.ceil(count / _FEWEST), 2000))
        counts = {at: min(size, first + count - at) for at in range(first, first + count, size)}
        return [Part({"first": at, "count": own}, own * self.sample_s) for at, own in counts.items()]


def _merged(partials: Iterable[Document]) -> tuple[Distribution, float]:
    found, peak = Distribution(), 0.0
    for partial in partials:
        found.merge(Distribution.from_document(partial["found"]))
        peak = max(peak, partial["peak"])
    return found, peak


def _down_db(epfd: float) -> float | None:
    return math.floor(100 * math.log10(epfd) + 1e-9) / 10 if epfd > 0 else None
