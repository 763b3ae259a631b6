"""Which of a catalogue's satellites are kept, and an account of the rest."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from core.formats.common.conversion import Conversion, listed, read_each
from core.formats.common.options import Options
from core.models.inputs.errors import InputError, Problem, printable, refusal
from core.models.strays import find_strays

T = TypeVar("T")
R = TypeVar("R")

CATALOGUE_OPTIONS = ("min_altitude_km", "max_altitude_km", "skip_unusable")
_MOST_NAMED = 5


class LeftOutError(Exception):
    """Ends the reading of one satellite, which the options leave out."""


class Sieve:
    def __init__(self, options: Options) -> None:
        if options.max_altitude_km is not None and options.max_altitude_km < (least_km := options.min_altitude_km or 0):
            raise refusal("max_altitude_km", "Below min_altitude_km", options.max_altitude_km, f"{least_km:g} or more")
        self.options, self._left_out = options, defaultdict[str, list[str]](list)

    def each(self, items: Iterable[T], read: Callable[[T], R]) -> list[R]:
        """What `read` makes of those that are kept."""

        def kept(item: T) -> list[R]:
            try:
                return [read(item)]
            except LeftOutError:
                return []

        return [each for found in read_each(items, kept) for each in found]

    def leave_out(self, label: str, reason: str) -> LeftOutError:
        self._left_out[reason].append(printable(label, 190)[:200])
        return LeftOutError()

    def unusable(self, label: str, reason: str, problem: Problem) -> LeftOutError | InputError:
        """`reason` follows "Left out as"; `problem` is the refusal, if it comes to that."""
        if self.options.skip_unusable:
            return self.leave_out(label, reason)
        allowed = f"{problem.allowed}; or " * bool(problem.allowed) + "the option skip_unusable, to leave out all such"
        return refusal(problem.path, problem.message, problem.value, allowed)

    def check_altitude(self, label: str, altitude_km: float) -> None:
        least_km, most_km = self.options.min_altitude_km, self.options.max_altitude_km
        if least_km is not None and altitude_km < least_km:
            raise self.leave_out(label, f"below min_altitude_km, {least_km:g}")
        if most_km is not None and altitude_km > most_km:
            raise self.leave_out(label, f"above max_altitude_km, {most_km:g}")

    def require_some(self, kept: Sequence[object]) -> None:
        if not kept:
            counts = "; ".join(f"{len(labels)} as {reason}" for reason, labels in self._left_out.items())
            raise refusal("", f"Everything in the file was left out: {counts}")

    def warnings(self) -> list[str]:
        return [
            f"Left out {len(labels)} as {reason}: {listed(labels, _MOST_NAMED, '; ')}."
            for reason, labels in self._left_out.items()
        ]

    def told(self, constellation: Conversion, excluded: Sequence[str] = ()) -> Conversion:
        """With what was left out, in brief among its warnings and in full in its value."""
        if self._left_out:
            constellation.warnings[:0] = self.warnings()
            groups = {"named in exclude": list(excluded), **self._left_out}
            constellation.value["left_out"] = [{"reason": why, "satellites": who} for why, who in groups.items() if who]
        return constellation


def stray_warnings(labels: Sequence[str], altitudes_km: Sequence[float]) -> list[str]:
    """Only the reader knows their names."""
    strays = find_strays(np.array(altitudes_km))
    ends = (
        (strays.low, f"below the rest, which begin at {strays.lowest_km:.0f} km", "min_altitude_km"),
        (strays.high, f"above the rest, which end at {strays.highest_km:.0f} km", "max_altitude_km"),
    )
    return [
        f"Kept {len(these)} far {where}: "
        f"{listed([f'{labels[i]}, at {altitudes_km[i]:.0f} km' for i in these], _MOST_NAMED, '; ')}. "
        f"The option {option} leaves out any that do not transmit."
        for these, where, option in ends
        if len(these)
    ]
