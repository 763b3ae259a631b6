"""Which satellites have a beam to spare at each step of a block, as the stations take theirs in turn."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from core.engine.fast.common.compiler import inline
from core.engine.fast.common.records import Record, Work


@inline
def clear_beams(work: Work) -> None:
    for polarization in range(len(work.full)):
        for track in range(work.block[0].tracks):
            for word in range(work.full.shape[2]):
                work.full[polarization, track, word] = 0
                for digit in range(work.counters.shape[3]):
                    work.counters[polarization, track, word, digit] = 0


@inline
def fullness(work: Work, station: Record, track: int, step: int) -> tuple[bool, int]:
    """Whether every beam of the satellite is taken, and the first step at which that differs."""
    bits, word, place = work.full[station.polarization, track], step >> 6, np.uint64(step & 63)
    full = (bits[word] >> place) & np.uint64(1)
    flip = np.uint64(0) - full
    differing = (bits[word] ^ flip) >> place << place
    while differing == 0 and word + 1 < len(bits):
        word += 1
        differing = bits[word] ^ flip
    return full != 0, 64 * word + int(np.int64(trailing_zeros(differing)))


@inline
def take_beam(rules: Record, work: Work, station: Record, segment: Record) -> None:
    """Adds one to the count at each step of the segment: 64 steps at once, one binary digit of the count at a time."""
    counters, full = work.counters[station.polarization, segment.track], work.full[station.polarization, segment.track]
    everything = ~np.uint64(0)
    for word in range(segment.first >> 6, ((segment.end - 1) >> 6) + 1):
        before, after = max(segment.first - 64 * word, 0), max(64 * word + 64 - segment.end, 0)
        carry, at_cap = (everything << np.uint64(before)) & (everything >> np.uint64(after)), everything
        for digit in range(counters.shape[1]):
            counters[word, digit], carry = counters[word, digit] ^ carry, counters[word, digit] & carry
            at_cap &= counters[word, digit] if (rules.cap >> digit) & 1 else ~counters[word, digit]
        full[word] = at_cap
