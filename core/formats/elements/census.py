"""Which element sets are satellites in their own right, and which of those are still there."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import datetime
from itertools import groupby

from core.formats.common.conversion import Aside, counted, listed
from core.formats.common.leaving_out import Sieve
from core.formats.common.status import is_unclear, says_gone
from core.formats.elements.element_set import ElementSet, catalogue_number, utc_time
from core.models.inputs.errors import Problem, printable, refusal

_PLACEHOLDERS = (None, 0, 99999)
_MOST_NAMES, _SAME_INCLINATION_DEG = 3, 1.0
_NAMED_AS_GONE = re.compile(r".*(\bDEB\b|\bR/B\b|\[[-D]\]$)")
"""Catalogues name debris and rocket bodies so, and may end a name with its status."""


def without(sets: list[ElementSet], exclude: str | None) -> tuple[list[ElementSet], list[ElementSet]]:
    """Those that `exclude` does not name, and those that it does."""
    numbers = {each.number for each in sets} - {None}
    named = {word: catalogue_number(word) for word in re.findall(r"[^,;\s]+", exclude or "")}
    for word in (word for word, number in named.items() if number not in numbers):
        raise refusal("exclude", "The file has no satellite of this number", word, "catalogue numbers, between commas")
    unwanted = set(named.values())
    return [each for each in sets if each.number not in unwanted], [each for each in sets if each.number in unwanted]


def latest(sets: list[ElementSet], warnings: list[str]) -> list[ElementSet]:
    """A catalogue's history holds a satellite many times. A made-up file may give many satellites one number."""
    if renamed := _renamed(sets):
        sets = [replace(each, name=renamed.get(each.number, each.name)) for each in sets]
        warnings.append(f"Sets of one number under several names count as one satellite: {listed(list(renamed))}.")
    newest = {(each.number, each.name): each.epoch for each in sorted(sets, key=lambda each: each.epoch)}
    anonymous = {(number, "") for number in _PLACEHOLDERS}
    kept = list(dict.fromkeys(e for e in sets if (key := (e.number, e.name)) in anonymous or e.epoch == newest[key]))
    if len(kept) < len(sets):
        places = {each.place for each in kept}
        passed = listed([each.place for each in sets if each.place not in places])
        count = counted(len(sets) - len(kept), "earlier or repeated set")
        warnings.append(Aside(f"Each satellite counts once, with its latest elements. Passed over {count}: {passed}."))
    if shared := [n for n, count in Counter(each.number for each in kept).items() if count > 1 and n is not None]:
        warnings.append(
            f"Sets that differ but share a catalogue number count as separate satellites: {listed(shared)}."
        )
    return kept


def check_present(elements: ElementSet, sieve: Sieve, epoch: datetime | None) -> None:
    """A satellite that decayed after the `epoch` asked for was there then."""
    for keyword, text in elements.statuses:
        if says_gone(keyword, text) and not (epoch and (ended := utc_time(text)) and ended > epoch):
            problem = Problem(f"{elements.label}, {keyword}", "This says that the satellite is gone or silent", text)
            raise sieve.unusable(elements.label, f"gone or silent, by {printable(keyword)}", problem)
    if sieve.options.skip_unusable and _NAMED_AS_GONE.match(elements.name[:100]):
        raise sieve.leave_out(elements.label, "debris, a rocket body or dead, by its name")


def doubts(kept: list[ElementSet]) -> list[str]:
    warnings = []
    if named := [each.label for each in kept if _NAMED_AS_GONE.match(each.name[:100])]:
        warnings.append(
            f"Kept, though named as debris, a rocket body or dead: {listed(named, 5, '; ')}. "
            "The option skip_unusable leaves them out."
        )
    if unclear := Counter(status for each in kept for status in each.statuses if is_unclear(*status)):
        counts = [
            f'{count} with {printable(keyword)} "{printable(text)}"' for (keyword, text), count in unclear.items()
        ]
        warnings.append(f"Kept as transmitting: {listed(counts)}.")
    return warnings


def _renamed(sets: list[ElementSet]) -> dict[int | None, str]:
    """The last name of each number whose few names follow one another in time, on one orbit."""
    by_number, renamed = defaultdict[int | None, list[ElementSet]](list), dict[int | None, str]()
    for each in sets:
        by_number[each.number].append(each)
    for number, history in by_number.items():
        if number in _PLACEHOLDERS or not 1 < len(names := {each.name for each in history}) <= _MOST_NAMES:
            continue
        history.sort(key=lambda each: each.epoch)
        tilts_deg = [each.inclination_deg for each in history]
        one_at_a_time = len({replace(each, name="") for each in history}) == len({each.epoch for each in history})
        in_turn = sum(1 for _ in groupby(each.name for each in history)) == len(names)
        if one_at_a_time and in_turn and max(tilts_deg) - min(tilts_deg) <= _SAME_INCLINATION_DEG:
            renamed[number] = history[-1].name
    return renamed
