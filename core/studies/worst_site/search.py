"""Screens a grid roughly, climbs from the best places, and sets the best of all against each other on fresh samples."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from core.studies.common.margins import Aim, Answer
from core.studies.worst_site.space import Place, Space, Steps

INFILLS, _FILLED_DB = ((0.5, 70), (0.25, 70)), 3.5
"""Finer steps, with how many more rough looks each gets; round places that lie within so much of the worst."""
SHORTLIST, FINALISTS = 16, 4
CLIMBERS = (4, 3, 2, 1, 1, 1, 1, 1, 1)
"""How many go on in each round. A step halves when no neighbour is worse."""
SHORTLIST_AIM, CLIMBING_AIM, FINAL_AIM = Aim(0.5), Aim(0.35), Aim(0.15)
_FLAT_DB = 0.5
"""A climb ends when its neighbours all lie within this of it: a smooth top is then within about a quarter of that."""
_BEHIND_DB = 1.0
"""Or when it is further than this behind the best, and than twice what its last step could change."""
_MILD_DB = 0.3
_LISTED_A_ROW, _CLIMBERS_A_ROW = 5, 2
"""Of one latitude and dish, so that a long ridge does not crowd out a dip elsewhere."""


class Victim(NamedTuple):
    place: Place
    diameter_m: float


class Climber(NamedTuple):
    victim: Victim
    steps: Steps


Ask: TypeAlias = Callable[[Sequence[Victim], Aim, int], list[Answer]]
"""The last is the number of the set of samples."""


def mildness(answer: Answer) -> tuple[float, float]:
    """A place that cannot be shown to pass comes before one that can, as where held links leave a high ceiling."""
    margin_db, (low_db, high_db) = answer.worst_margin_db, answer.worst_margin_interval_db
    if margin_db is None:
        return math.inf, -(answer.max_epfd_db or -math.inf)
    one_sided_db = 0 if low_db is None or high_db is None else max((margin_db - low_db) - (high_db - margin_db), 0)
    return (margin_db - one_sided_db if answer.has_ceiling else margin_db), 0


class Search:
    def __init__(self, space: Space, diameters_m: Sequence[float], ask: Ask) -> None:
        self._space, self._diameters_m, self._ask = space, diameters_m, ask
        self.answers: dict[Victim, Answer] = {}
        """The most precise of each."""
        self._refined: set[Victim] = set()
        self.finest = space.steps
        """The last steps of the climb that won."""

    def run(self) -> Victim:
        self._try([Victim(place, size_m) for place in self._space.grid() for size_m in self._diameters_m], Aim())
        for share, count in INFILLS:
            self._fill_in(self._space.steps.scaled(share), count)
        self._refine(self._varied(list(self.answers), _LISTED_A_ROW)[:SHORTLIST], SHORTLIST_AIM)
        climbers: list[Climber] = []
        for victim in self._varied(list(self._refined), _CLIMBERS_A_ROW):
            if not any(self._are_near(victim, other.victim) for other in climbers):
                climbers.append(Climber(victim, self._space.steps.scaled(0.25)))
        for count in CLIMBERS:
            climbers = self._climb(climbers[:count])
        finalists = self._ranked(list(self._refined))[:FINALISTS]
        self._try(finalists, FINAL_AIM, 2)
        return self._ranked(finalists)[0]

    def _fill_in(self, steps: Steps, count: int) -> None:
        """Round the worst so far. A margin can have ridges far narrower than the grid, beyond any climb."""
        ranked = self._without_twins(list(self.answers))
        near = [each for each in ranked if self._margin_db(each) < self._margin_db(ranked[0]) + _FILLED_DB]
        around = (Victim(place, x.diameter_m) for x in near for place in self._space.neighbours(x.place, steps))
        self._try([each for each in dict.fromkeys(around) if each not in self.answers][:count], Aim())

    def _climb(self, climbers: list[Climber]) -> list[Climber]:
        best = self._ranked(list(self._refined))[:1]
        best_db = self._margin_db(best[0]) if best else math.inf
        if not math.isfinite(best_db):
            return []
        around = [
            [Victim(place, each.victim.diameter_m) for place in self._space.neighbours(each.victim.place, each.steps)]
            for each in climbers
        ]
        mild_db = round(max((self._margin_db(each.victim) for each in climbers), default=0) + _MILD_DB, 1)
        aim = Aim(CLIMBING_AIM.precision_db, mild_db=mild_db if math.isfinite(mild_db) else None)
        self._refine([victim for own in around for victim in own], aim)
        moved: dict[Victim, Climber] = {}
        for climber, own in zip(climbers, around, strict=True):
            here_db, to = self._margin_db(climber.victim), self._ranked([climber.victim, *own])[0]
            spread_db = max((abs(self._margin_db(each) - here_db) for each in own), default=0)
            if self._margin_db(to) <= self._margin_db(self._ranked(list(self._refined))[0]):
                self.finest = climber.steps
            steps = climber.steps.scaled(1 if self._margin_db(to) < here_db - _FLAT_DB else 0.5)
            if spread_db > _FLAT_DB and self._margin_db(to) < best_db + max(_BEHIND_DB, 2 * spread_db):
                moved.setdefault(to, Climber(to, steps))
        return [moved[victim] for victim in self._ranked(list(moved))]

    def _varied(self, victims: list[Victim], most: int) -> list[Victim]:
        kept, counts = [], Counter[tuple[float, float]]()
        for victim in self._without_twins(victims):
            counts[row := (self._space.row_of(victim.place.latitude_deg), victim.diameter_m)] += 1
            kept += [victim] * (counts[row] <= most)
        return kept

    def _without_twins(self, victims: list[Victim]) -> list[Victim]:
        """Ranked. Where longitude turns out to matter little, one of those that differ in it alone stands for all."""
        kept, last_db = [], dict[tuple[float, float, float], float]()
        for victim in self._ranked(victims):
            view = victim.place.latitude_deg, round(victim.place.offset_deg, 1), victim.diameter_m
            if view not in last_db or self._margin_db(victim) > last_db[view] + _MILD_DB:
                kept.append(victim)
                last_db[view] = self._margin_db(victim)
        return kept

    def _are_near(self, one: Victim, other: Victim) -> bool:
        return one.diameter_m == other.diameter_m and self._space.are_near(one.place, other.place)

    def _margin_db(self, victim: Victim) -> float:
        return mildness(self.answers[victim])[0]

    def _ranked(self, victims: list[Victim]) -> list[Victim]:
        return sorted(victims, key=lambda each: (bool(self.answers[each].error), mildness(self.answers[each]), each))

    def _refine(self, victims: list[Victim], aim: Aim) -> None:
        self._try([victim for victim in victims if victim not in self._refined], aim)
        self._refined.update(victims)

    def _try(self, victims: list[Victim], aim: Aim, samples: int = 1) -> None:
        self.answers.update(zip(victims, self._ask(victims, aim, samples), strict=True))
