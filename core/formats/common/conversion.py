"""What a user's file can become, and what its reader has to say about it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from core.models.inputs.errors import InputError, Problem

T = TypeVar("T")
R = TypeVar("R")

Target = Literal[
    "constellation",
    "stations",
    "antenna",
    "traffic",
    "distribution",
    "sites",
    "mask",
    "operating_parameters",
    "masks",
    "parameter_sets",
    "filing",
    "notices",
    "scenario",
]

_MOST_PROBLEMS, _MOST_LISTED = 20, 10


class Aside(str):
    """A warning about how a file was saved. Any other is about its numbers, and goes on into the job's result."""


@dataclass
class Conversion:
    value: Any
    summary: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    repeat_period_s: float | None = None
    """Filed with a constellation's orbits, though a scenario holds it under `run`."""


def read_each(items: Iterable[T], read: Callable[[T], R]) -> list[R]:
    """Goes on past a bad item, so that one refusal names many."""
    done: list[R] = []
    problems: list[Problem] = []
    for item in items:
        try:
            done.append(read(item))
        except InputError as error:
            problems += error.problems
            if len(problems) >= _MOST_PROBLEMS:
                raise InputError(*problems, Problem("", "Reading stopped here; there may be more")) from None
    if problems:
        raise InputError(*problems)
    return done


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[object], most: int = _MOST_LISTED, joint: str = ", ") -> str:
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return joint.join(map(str, items[:most])) + more


def numbered(noun: str, numbers: Sequence[object]) -> str:
    """Such as "row 3" or "rows 3, 8"."""
    return f"{noun if len(numbers) == 1 else 'entries' if noun == 'entry' else noun + 's'} {listed(numbers)}"


def span(values: Iterable[float]) -> str:
    ordered = sorted(values)
    least, most = f"{ordered[0]:.6g}", f"{ordered[-1]:.6g}"
    return least if least == most else f"{least} to {most}"


def rounded(value: float) -> float:
    """Without the noise of a change of unit, and without a negative zero."""
    return round(float(value), 9) + 0.0
