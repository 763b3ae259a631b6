"""The victim's beam during a block, and the back lobes of a small BO.1443 dish."""

import math

import numpy as np

from core.engine.fast.common.compiler import inline, kernel
from core.engine.fast.common.records import Record
from core.engine.fast.common.tracks import Vector, cross, dot, plus, scaled, term, vector
from core.physics.constants import EARTH_RATE_RAD_S

BACK_LOBES_CHORD = 2 * math.sin(math.radians(50) / 2)
BEAM_DRIFT_RAD_S = 0.4 * EARTH_RATE_RAD_S
"""The most that an inclined GSO satellite moves the victim's beam. At the greatest inclination, 15°, it moves at 0.26
of the Earth's rate; a station nearer than the Earth's centre sees 1.18 times that, 0.31. The rest is spare.
"""


@inline
def start_block(block: Record, planned: Record) -> None:
    block.first, block.steps, block.segments = planned.first, planned.steps, 0
    for power in range(3):
        for axis in range(3):
            block.boresight[power, axis] = planned.boresight[power, axis]


@inline
def boresight_at(block: Record, time: float) -> Vector:
    return plus(term(block.boresight, 0), plus(term(block.boresight, 1), term(block.boresight, 2), time), time)


@kernel
def back_lobe_gain(rules: Record, boresight: Vector, sight: Vector, chord: float) -> float:
    """`bo1443_back_lobes_dbi`, as a share of the peak gain, with the axes of `dish_axes`."""
    up = vector(rules.victim)
    right = cross(boresight, up)
    if dot(right, right) < 1e-18:
        right = cross((0.0, 0.0, 1.0), up)
    right = scaled(right, 1 / math.sqrt(dot(right, right)))
    around = math.atan2(dot(sight, cross(right, boresight)), dot(sight, right))
    off_axis_deg = math.degrees(2 * math.asin(min(chord / 2, 1.0)))
    knee_deg = 90.0 if 56.25 <= math.degrees(around) < 123.75 else 120.0
    knee_dbi = -8 + 8 * max(math.sin(around), 0.0)
    if off_axis_deg < knee_deg:
        gain_dbi = -10 + (knee_dbi + 10) * math.log(off_axis_deg / 50) / math.log(knee_deg / 50)
    else:
        gain_dbi = knee_dbi - (knee_dbi + 17) * math.log(off_axis_deg / knee_deg) / math.log(180 / knee_deg)
    return float(np.power(10.0, gain_dbi / 10) / rules.victim_peak)
