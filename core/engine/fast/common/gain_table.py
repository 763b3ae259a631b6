"""An antenna pattern as straight pieces of linear gain against chord, with how far each may be followed."""

from functools import lru_cache

import numpy as np

from core.engine.fast.common.compiler import inline
from core.engine.fast.common.records import PIECE, GainTable
from core.physics.antennas.pattern import Pattern
from core.types import Floats

INDEX_CELLS = 8192
TABLE_ERROR = 2e-4
"""Of a piece against the pattern, as a ratio: 0.001 dB."""
STRIDE_ERROR = 0.01
"""The bound on interpolating across a span: 0.043 dB."""
_JUMP_WIDTH = 1e-11


@inline
def look_up(table: GainTable, chord: float) -> tuple[float, float]:
    """The gain, and how far the chord may move before the gain must be looked up again."""
    one = np.uint64(1)  # unsigned, so that no index is checked for counting from the end
    at = np.uint64(table.cells[np.uint64(min(chord * (INDEX_CELLS / 2), INDEX_CELLS))])
    at += np.uint64(chord >= table.pieces[at + one].chord)  # as a rule this is enough, and it needs no branch
    while chord >= table.pieces[at + one].chord:
        at += one
    piece = table.pieces[at]
    return piece.gain + piece.slope * (chord - piece.chord), piece.span


@lru_cache(maxsize=8)
def gain_table(pattern: Pattern, relative_to_dbi: float = 0) -> GainTable:
    def gain(chord: Floats) -> Floats:
        return 10 ** ((pattern.gain_dbi(np.degrees(2 * np.arcsin(chord / 2))) - relative_to_dbi) / 10)

    corners = 2 * np.sin(np.radians(pattern.corners_deg) / 2)
    chords = np.concatenate([np.linspace(0, 2, 2001), corners * (1 - _JUMP_WIDTH), corners * (1 + _JUMP_WIDTH)])
    chords = np.unique(np.minimum(chords, 2))
    while True:
        gains, widths = gain(chords), np.diff(chords)
        middles = chords[:-1] + widths / 2
        bent = np.abs((gains[:-1] + gains[1:]) / 2 / gain(middles) - 1) > TABLE_ERROR
        steep = np.abs(np.diff(np.log(gains))) > 0.03  # short pieces give long spans
        split = (bent | steep) & (widths > 4 * _JUMP_WIDTH * chords[1:] + 1e-15)
        if not split.any():
            break
        chords = np.sort(np.concatenate([chords, middles[split]]))

    pieces = np.zeros(len(chords), PIECE)
    pieces["chord"], pieces["gain"] = chords, gains
    pieces["slope"][:-1], pieces["span"][:-1] = np.diff(gains) / widths, _spans(chords, np.log(gains))
    pieces["chord"][-1] = np.inf
    return GainTable(pieces, np.searchsorted(pieces["chord"], np.linspace(0, 2, INDEX_CELLS + 1), side="right") - 1)


def _spans(chords: Floats, log_gains: Floats) -> Floats:
    """For each piece, the longest move from anywhere in it, either way, over which a straight line stays in bounds.

    With V the total change of ln G over a move h and T the total change of its slope, the line is out by at most
    h T / 4 + V² / 8. A path that passes the axis at a distance c is itself curved, which adds V h / 8c.
    """
    widths, rises = np.diff(chords), np.diff(log_gains)
    sliver = widths < 1e-9 * chords[1:] + 1e-14
    nearest_wide = np.maximum.accumulate(np.where(sliver, 0, np.arange(len(widths))))
    slopes = (rises / np.where(sliver, 1, widths))[nearest_wide]
    change = np.append(0, np.cumsum(np.abs(rises)))
    jumps = np.append(0, np.cumsum(np.abs(rises) * sliver))
    turning = np.append(0, np.cumsum(np.abs(np.diff(slopes))))

    own = np.arange(len(widths))
    spans, good = np.zeros(len(widths)), np.ones(len(widths), bool)
    for move in np.geomspace(1e-7, 0.25, 80):
        slack = 0.02 * move  # the chord may swing back a little beyond where it started
        for back, forth in ((move, slack), (slack, move)):
            low = np.clip(np.searchsorted(chords, chords[:-1] - back, side="right") - 1, 0, own)
            high = np.clip(np.searchsorted(chords, chords[1:] + forth) - 1, own, own[-1])
            total = change[high + 1] - change[low]
            error = move * (turning[high] - turning[low]) / 4 + total**2 / 8 + jumps[high + 1] - jumps[low]
            good &= error + total * move / np.maximum(8 * chords[:-1], move) <= STRIDE_ERROR
        spans[good] = move
    return spans
