"""The greatest value that a function of an angle takes over a range."""

from collections.abc import Callable, Sequence

import numpy as np

from core.types import Floats, Ints

_LEVELS = 13
_ENTRIES = 2**_LEVELS


class RangeMaximum:
    """For angles from 0° to 180°, tabulated most finely near 0°. `corners_deg` are where the function jumps or peaks.

    Row k of the table holds the greatest of 2^k entries in a row, so that any range is two overlapping look-ups.
    """

    def __init__(self, function: Callable[[Floats], Floats], corners_deg: Sequence[float]) -> None:
        edges = function(180 * np.linspace(0, 1, _ENTRIES + 1) ** 2)
        rows = [np.maximum(edges[:-1], edges[1:])]
        around_deg = np.clip(np.outer(corners_deg, [1 - 1e-12, 1, 1 + 1e-12]).ravel(), 0, 180)
        np.maximum.at(rows[0], _entry(around_deg), function(around_deg))
        for level in range(_LEVELS):
            rows.append(np.maximum(rows[-1], np.roll(rows[-1], -(2**level))))
        self._table = np.concatenate(rows)

    def within(self, angles_deg: Floats, slack_deg: Floats) -> Floats:
        first, last = _entry(angles_deg - slack_deg), _entry(angles_deg + slack_deg)
        level = np.frexp((last - first + 1).astype(np.float32))[1].astype(np.int64) - 1
        row = level * _ENTRIES
        most: Floats = np.maximum(self._table[row + first], self._table[row + last + 1 - (1 << level)])
        return most


def _entry(angles_deg: Floats) -> Ints:
    entries: Ints = np.sqrt(np.clip(angles_deg * (_ENTRIES**2 / 180), 0, (_ENTRIES - 1) ** 2)).astype(np.int64)
    return entries
