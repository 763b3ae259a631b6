"""Gathers real satellites, no two of which share an orbit exactly, into shells and planes.

Left with their own heights, the satellites of a plane would drift through one another during a long run, which station
keeping prevents. So those within the widths below take their group's median.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.types import Document, Floats, Ints

INCLINATION_WIDTH_DEG, ALTITUDE_WIDTH_KM, NODE_WIDTH_DEG = 0.05, 1.0, 0.1


class Circles(NamedTuple):
    """One entry a satellite."""

    altitude_km: Floats
    inclination_deg: Floats
    node_deg: Floats
    argument_deg: Floats


def planes_of(circles: Circles) -> tuple[list[Document], Floats]:
    """The planes, and the largest change that grouping made to an altitude, an inclination and a node."""
    planes, moved = [], np.zeros(3)
    for shell in _shells(circles):
        altitudes_km, inclinations_deg, nodes_deg, arguments_deg = (values[shell] for values in circles)
        altitude_km, inclination_deg = round(float(np.median(altitudes_km)), 3), _tidy(np.median(inclinations_deg))
        nodes_deg, shifts_deg, in_shell = _cut_at_widest_gap(nodes_deg), np.zeros(len(shell)), []
        for plane in _clusters(nodes_deg, NODE_WIDTH_DEG):
            node_deg = np.median(nodes_deg[plane])
            shifts_deg[plane] = nodes_deg[plane] - node_deg
            along_deg = arguments_deg[plane] + shifts_deg[plane] * np.cos(np.radians(inclination_deg))
            in_shell.append((_tidy(node_deg), sorted(map(_tidy, along_deg))))
        orbit = {"altitude_km": altitude_km, "inclination_deg": inclination_deg}
        planes += [{**orbit, "node_longitude_deg": n, "arguments_of_latitude_deg": u} for n, u in sorted(in_shell)]
        changes = altitudes_km - altitude_km, inclinations_deg - inclination_deg, shifts_deg
        moved = np.maximum(moved, np.abs(changes).max(axis=1))
    return planes, moved


def _shells(circles: Circles) -> Iterator[Ints]:
    for tilted in _clusters(circles.inclination_deg, INCLINATION_WIDTH_DEG):
        yield from (tilted[level] for level in _clusters(circles.altitude_km[tilted], ALTITUDE_WIDTH_KM))


def _clusters(values: Floats, width: float) -> Iterator[Ints]:
    """Indices, in rising order of value. A run wider than `width` is split at its widest gap, again and again."""
    order = np.argsort(values, kind="stable")
    ordered, gaps = values[order], np.diff(values[order])
    cuts = [0, *(np.flatnonzero(gaps > width) + 1).tolist(), len(values)]
    pending = list(zip(cuts[-2::-1], cuts[:0:-1], strict=True))
    while pending:
        first, end = pending.pop()
        if ordered[end - 1] - ordered[first] <= width:
            yield order[first:end]
        else:
            cut = first + 1 + int(gaps[first : end - 1].argmax())
            pending += [(cut, end), (first, cut)]


def _cut_at_widest_gap(angles_deg: Floats) -> Floats:
    """The same angles on a line, so that no plane is split by the turn from 360° to 0°."""
    ordered = np.sort(angles_deg % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    origin_deg = ordered[gaps.argmax()] + gaps.max() / 2
    unrolled: Floats = (angles_deg - origin_deg) % 360 + origin_deg
    return unrolled


def _tidy(angle_deg: float | np.floating) -> float:
    """To the four decimals of a TLE."""
    return round(float(angle_deg) % 360, 4) % 360
