"""The calculation where a satellite is tracked for a least time (S.1503 D5.1.3 and D5.1.4.2).

Each series of back-to-back windows has its own histogram. Windows that choose the same satellites are counted
together, by sliding one histogram along.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy.ndimage import maximum_filter1d

from core.engine.common.samples import Samples
from core.engine.fast.masks.contributions import MAIN_BEAM, OPERATING, Table
from core.engine.fast.masks.engine import MaskEngine, no_sums
from core.engine.fast.masks.sums import Sums, count_windows
from core.engine.masks.calculation import Calculation
from core.engine.masks.series import SERIES_BINS, Windows, series_bins
from core.types import Ints

_LEAST_STEPS_AT_ONCE = 2**13


class WindowEngine:
    """Yields the samples of the first series, and keeps the counts of every series."""

    def __init__(self, calculation: Calculation, windows: Windows) -> None:
        self._engine, self._windows, self._end = MaskEngine(calculation), windows, calculation.timing.end
        self._most_operating, self._sliding = calculation.local.most_operating, np.zeros(SERIES_BINS, np.int64)
        self.counts = np.zeros((windows.series, SERIES_BINS), np.int64)

    def run(self, first: int, end: int) -> Iterator[Samples]:
        """Counts, in every series, the windows with the same numbers as those of the first series that open here."""
        length = self._windows.steps
        stride = length * max(3, _LEAST_STEPS_AT_ONCE // length)
        for base in range(first - first % length, end, stride):
            opening = np.arange(base, min(base + stride, end), length)
            table, satellites = self._engine.history(base, int(opening[-1]) + 2 * length)
            self._count(table, opening[opening >= first], base)
            found = self._first_series(table, satellites, opening - base)
            wanted = slice(max(first - base, 0), min(stride, end - base))
            steps = base + np.arange(wanted.start, wanted.stop)
            yield self._engine.samples(steps, Sums._make(array[wanted] for array in found))

    def tiles(self, firsts: Ints, steps: int, links_from: Ints) -> Samples:
        """Each tile is one window of the first series."""
        opening = np.zeros(1, np.int64)
        each = [self._first_series(*self._engine.history(first, first + steps), opening) for first in firsts.tolist()]
        found = Sums._make(map(np.concatenate, zip(*each, strict=True)))
        return self._engine.samples((firsts[:, None] + np.arange(steps)).ravel(), found, steps)

    def _count(self, table: Table, opening: Ints, base: int) -> None:
        if not (table.epfd.size and opening.size):
            return
        windows = self._windows
        starts = (opening[:, None] - base + windows.slide_steps * np.arange(windows.series)).ravel()
        ends = starts + np.repeat(np.minimum(windows.steps, self._end - opening), windows.series)
        series, chosen = np.tile(np.arange(windows.series), len(opening)), self._chosen(table, starts)
        in_beam = np.where(table.roles & MAIN_BEAM, table.epfd, 0).sum(axis=0)
        for low, high in pairwise([0, *(1 + np.flatnonzero((chosen[1:] != chosen[:-1]).any(axis=1))), len(starts)]):
            span, rows = slice(starts[low], ends[low:high].max()), chosen[low][chosen[low] >= 0]
            epfd = in_beam[span] + np.where(table.roles[rows, span] & MAIN_BEAM, 0, table.epfd[rows, span]).sum(axis=0)
            edges = starts[low:high] - span.start, ends[low:high] - span.start
            count_windows(series_bins(epfd), *edges, series[low:high], self._sliding, self.counts)

    def _chosen(self, table: Table, starts: Ints) -> Ints:
        """By window, the rows that operate throughout it and have the highest peaks in it: rising, with -1 for none."""
        length, operating = self._windows.steps, (table.roles & OPERATING).astype(bool)
        rows = np.flatnonzero(operating.sum(axis=1) >= length)
        spoilt = np.where(operating[rows], table.epfd[rows], np.inf)
        peaks = maximum_filter1d(spoilt, length, axis=1)[:, starts + length // 2].T
        peaks[np.isinf(peaks)] = 0
        best = np.argsort(-peaks, axis=1, kind="stable")[:, : self._most_operating]
        return np.sort(np.where(np.take_along_axis(peaks, best, axis=1) > 0, rows[best], -1), axis=1)

    def _first_series(self, table: Table, satellites: Ints, starts: Ints) -> Sums:
        steps = len(starts) * self._windows.steps
        found, every_step = no_sums(steps), np.arange(steps)
        if not table.epfd.size:
            return found
        taken = np.zeros((len(satellites) + 1, len(starts)), bool)  # the last row takes the -1s
        taken[self._chosen(table, starts), np.arange(len(starts))[:, None]] = True
        taken, epfd = np.repeat(taken[:-1], self._windows.steps, axis=1), table.epfd[:, :steps]
        counted, serving = epfd * (taken | (table.roles[:, :steps] & MAIN_BEAM > 0)), (epfd * taken).argmax(axis=0)
        found.epfd[:], found.strongest[:] = counted.sum(axis=0), satellites[counted.argmax(axis=0)]
        np.copyto(found.serving, satellites[serving], where=taken.any(axis=0))
        found.separation_deg[:] = table.separation_deg[serving, every_step]
        return found
