"""The price of each thing that a method does. The same tuples count how often it does each.

The prices are CPU seconds on the machine named in docs/performance.md, fitted by `python -m benchmarks calibrate`
and scaled to midway between that machine's quickest and slowest pace.
They are fixed, so a plan never depends on the machine; a service scales estimates by the pace of its own workers.
"""

from typing import NamedTuple


class FastWork(NamedTuple):
    steps: float
    satellites_screened: float
    tracks_expanded: float
    ceilings: float
    rivals_assessed: float
    """Where links are not held."""
    links_filled: float
    candidates_ranked: float
    """For a held link that has ended."""
    links_carried: float
    """Stations whose held links go on into the next block."""
    waits_checked: float
    waiting_woken: float
    """With `waits_checked`, for stations that have a link that they cannot fill."""
    arc_angles: float
    strides: float
    """Terms of eq. (19) worked out."""
    link_statistics: float
    lobe_strides: float
    back_lobe_gains: float
    beams_counted: float
    """Against a cap."""


class FixedBeamWork(NamedTuple):
    strides: float
    points_checked: float
    """Points of footprints, against the arc."""


class ReferenceWork(NamedTuple):
    steps: float
    pairs: float
    """Of a station and a satellite."""
    arc_angles: float
    links: float
    held_steps: float
    refills: float
    satellites_screened: float
    batches: float


class BuiltPassWork(NamedTuple):
    """The fields that end in _s are prices already, so theirs are plain multipliers."""

    calls: float
    step_s: float
    start_s: float
    """A start from nothing."""
    warm_ups: float
    warm_up_step_s: float


FAST_PRICES_S = FastWork(
    steps=3.9e-8,
    satellites_screened=3.4e-10,
    tracks_expanded=2e-7,
    ceilings=1e-9,
    rivals_assessed=1.8e-7,
    links_filled=2.1e-7,
    candidates_ranked=2.2e-8,
    links_carried=3.4e-8,
    waits_checked=7e-7,
    waiting_woken=6e-9,
    arc_angles=2.1e-7,
    strides=4.5e-8,
    link_statistics=1.1e-7,
    lobe_strides=3.2e-8,
    back_lobe_gains=6.2e-8,
    beams_counted=5.3e-8,
)
FIXED_BEAM_PRICES_S = FixedBeamWork(strides=1.2e-7, points_checked=8e-9)
REFERENCE_PRICES_S = ReferenceWork(
    steps=4.2e-6,
    pairs=1.4e-8,
    arc_angles=3.8e-7,
    links=4.3e-7,
    held_steps=4.5e-6,
    refills=1.7e-5,
    satellites_screened=5.3e-7,
    batches=6.2e-4,
)
REFERENCE_POINT_PRICE_S = 2e-7
"""Of a footprint's point, for each visible satellite."""
BUILT_PASS_WEIGHTS = BuiltPassWork(calls=9.4e-5, step_s=42, start_s=0.96, warm_ups=1e-5, warm_up_step_s=870)
