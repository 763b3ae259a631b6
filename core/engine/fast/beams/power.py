"""Sums the links' epfd over a block (S.1592 eq. 19), each exact at some steps and a straight line between them."""

import numpy as np

from core.engine.fast.beams.fixed_beams import evaluate_beams
from core.engine.fast.beams.link_epfd import evaluate_links
from core.engine.fast.common.compiler import inline, kernel
from core.engine.fast.common.records import Model, Record, Work
from core.types import Floats, Ints

_WIDEST_RANGE = 1e7
"""Between a block's weakest and strongest sample, for running sums to be exact to 0.001 dB."""


@inline
def evaluate(model: Model, work: Work, which: Ints) -> None:
    if len(model.spots):
        evaluate_beams(model, work, which)
    else:
        evaluate_links(model, work, which)


@kernel
def add_links(model: Model, work: Work, epfd: Floats) -> None:
    """Lines are summed through their changes, which is quick but cancels. Where that could show, step by step."""
    block = work.block[0]
    if not block.wide_range:
        add_lines(model, work, epfd, False)
        block.wide_range = not _is_narrow(epfd)
        if not block.wide_range:
            return
    add_lines(model, work, epfd, True)
    block.wide_range = not _is_narrow(epfd)


@inline
def _is_narrow(epfd: Floats) -> bool:
    weakest, strongest = np.inf, 0.0
    for value in epfd:
        weakest, strongest = min(weakest, value), max(strongest, value)
    return weakest * _WIDEST_RANGE > strongest


@kernel
def add_lines(model: Model, work: Work, epfd: Floats, step_by_step: bool) -> None:
    """Each round takes every unfinished segment one stride on."""
    unfinished, bends = work.block[0].segments, work.bends
    for step in range(len(epfd)):
        epfd[step] = bends[step] = 0.0
    for index in range(unfinished):
        segment, work.unfinished[index] = work.segments[index], index
        segment.step, segment.next_step, segment.value, segment.slope = segment.first, segment.first, 0.0, 0.0
    while unfinished:
        evaluate(model, work, work.unfinished[:unfinished])
        left = 0
        for at in range(unfinished):
            index = work.unfinished[at]
            segment = work.segments[np.uint64(index)]
            if step_by_step:
                _add_each_step(segment, epfd)
            else:
                _add_changes(segment, epfd, bends)
            work.unfinished[left] = index
            left += segment.next_step < segment.end - 1
            segment.step, segment.value = segment.next_step, segment.next_value
            segment.next_step = min(segment.step + segment.stride, segment.end - 1)
        unfinished = left
    if not step_by_step:
        total = slope = 0.0
        for step in range(len(epfd)):
            total += slope + epfd[step]
            epfd[step], slope = total, slope + bends[step]


@inline
def _add_each_step(segment: Record, epfd: Floats) -> None:
    between, start = epfd[segment.step : segment.next_step], segment.value
    slope = (segment.next_value - start) / max(len(between), 1)
    for offset in range(len(between)):
        between[offset] += start + slope * offset
    if segment.next_step == segment.end - 1:
        epfd[segment.next_step] += segment.next_value


@inline
def _add_changes(segment: Record, jumps: Floats, bends: Floats) -> None:
    """`jumps` takes changes of level and `bends` changes of slope."""
    if segment.next_step == segment.first:
        jumps[segment.first] += segment.next_value
    else:
        slope = (segment.next_value - segment.value) / (segment.next_step - segment.step)
        bends[np.uint64(segment.step)] += slope - segment.slope
        segment.slope = slope
    if segment.next_step == segment.end - 1 and segment.end < len(jumps):
        bends[segment.next_step] -= segment.slope
        jumps[segment.end] -= segment.next_value
