"""The data that kernels work on. Lengths are in km, angles in radians, and time in steps from a block's start.

An angle between two directions is carried as its chord, 2 sin(angle / 2), which stays exact near zero.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from core.types import Floats, Ints

Record: TypeAlias = Any
"""One element of a structured array below. Kernels read and write its fields as attributes."""
Records: TypeAlias = NDArray[Any]

BY_ELEVATION, BY_DWELL, BY_SEPARATION, BY_DRAW = range(4)
TERMS = 6
"""Of a path's Taylor series. Over a block it is exact to about a micrometre."""


def record(floats: str, integers: str = "", **arrays: tuple[int, ...]) -> np.dtype[np.void]:
    scalars = [(name, np.float64) for name in floats.split()] + [(name, np.int64) for name in integers.split()]
    return np.dtype([*scalars, *((name, np.float64, shape) for name, shape in arrays.items())], align=True)


def filled(dtype: np.dtype[np.void], length: int, values: Mapping[str, object]) -> Records:
    """Fields that are not given are zero."""
    array = np.zeros(length, dtype)
    for name, value in values.items():
        array[name] = value
    return array


RULES = record(
    "step_s middle sin_min_elevation sin_belt hold_s ceiling_w per_km2_w victim_peak start_hour hours_per_step",
    "block_steps merit holds_links diversity cap avoids_arc in_space has_traffic offset_back_lobes seed",
    victim=(3,),
    centre=(3,),
    traffic=(25,),
)
"""What is the same throughout a run. `middle` is the step of a block about which its paths are expanded."""

PLANE = record(
    "radius cos_inclination sin_inclination node node_rate rate speed acceleration reach_cos near_height "
    "eccentricity perigee perigee_rate",
    "first end shell",
)
"""Satellites `first` to `end` share an orbit. `speed` and `acceleration` are upper bounds over the turning Earth.

During a block a satellite can serve some station only if, at its middle, the cosine of its angle from `rules.centre`
is at least `reach_cos`; and one station only if its position along that station's vertical is at least `near_height`.
Ellipses are followed only for one station, at `rules.centre`, and by `near_height` alone.
"""

TRACK = record(
    "radius speed acceleration near_height rate node_rate latitude_rate epfd",
    "satellite shell",
    path=(TERMS, 3),
)
"""A satellite that may serve a station in this block, with its path as a polynomial in time."""

STATION = record(
    "cos_longitude sin_longitude from_axis half_arc_tan arc_low arc_high coupling start_hour last_merit",
    "number polarization cluster due",
    up=(3,),
)
"""`arc_low` and `arc_high` bound the z part of the unit vectors from the station to its visible arc."""

SPOT = record("axis_ratio power_share", axis=(3,), major=(3,), minor=(3,))
"""A beam fixed to every satellite, as in `BeamSet`."""

CLUSTER = record("cos_spread sin_spread", "first end", up=(3,))
"""Stations within an angle of `up`. Their nearby tracks are columns `first` to `end` of `work.nearby`."""

RIVAL = record("merit slope bend drift ceiling ahead_merit", "track seen ahead wake usable usable_until chosen since")
"""A track as one station sees it.

From step `seen`, its merit t steps on is at most merit + slope t + bend t²/2, and changes by at most `drift` a step.
Nothing about it can change the station's choice before step `wake`, and `usable` holds before step `usable_until`.
"""

RACE = record("bar intake", "rivals links")
"""The station being followed. No track that is not yet its rival has a merit above `bar` in this block."""

LINK = record("", "satellite track since until ends")
"""A held link. It is known to stay eligible before step `until`, and if it `ends`, to be lost there."""

SEGMENT = record("value next_value slope", "station track first end step next_step stride")
"""A link that stands from step `first` up to `end`. Its epfd has been added up to `step`, where it is `value`."""

BLOCK = record("", "first steps tracks segments wide_range", boresight=(3, 3))
"""The stretch being worked on. `first` counts from the start of the run; `boresight` is a polynomial like a path."""

PLANNED = record("", "first steps start fresh", boresight=(3, 3))
"""A block to work on. Its samples go to the output from `start`, and if it is `fresh` it begins with no links."""
NO_OUTPUT = -1
"""The `start` of a block that only brings held links up to date."""

PIECE = record("chord gain slope span")
"""From `chord` to the next piece's, gain is a straight line. It stays near any line over a move of `span`."""

PEAK = record("epfd off_axis_chord", "step satellite")


class GainTable(NamedTuple):
    pieces: Records
    cells: Ints
    """For evenly spaced chords from 0 to 2, the piece that each lies in."""


class Sky(Protocol):
    """What the search for satellites reads."""

    @property
    def rules(self) -> Records: ...
    @property
    def planes(self) -> Records: ...
    @property
    def cos_argument(self) -> Floats: ...
    @property
    def sin_argument(self) -> Floats: ...


class Tracked(Protocol):
    """What it writes."""

    @property
    def block(self) -> Records: ...
    @property
    def tracks(self) -> Records: ...


class Model(NamedTuple):
    """What kernels only read."""

    rules: Records
    planes: Records
    cos_argument: Floats
    sin_argument: Floats
    avoidance: Floats
    """The least chord from the arc, by station and shell."""
    satellite_gain: GainTable
    victim_gain: GainTable
    spots: Records
    """Empty if beams track their stations."""
    footprints: Floats
    """As `Footprints.verticals`, each paired with the unit vector from its point to the satellite."""


class Work(NamedTuple):
    """What kernels write as they go. Only `links`, and hints for speed, carry over from block to block."""

    block: Records
    stations: Records
    point: Records
    """One station record, for a point of a footprint."""
    links: Records
    tracks: Records
    clusters: Records
    nearby: Floats
    nearby_track: Ints
    ceilings: Floats
    intake: Ints
    race: Records
    rivals: Records
    chosen: Ints
    segments: Records
    unfinished: Ints
    """The segments whose epfd is still being added."""
    scratch: Floats
    bends: Floats
    beams: Ints
    """Held links: beams in use, by polarization and track."""
    freed: Ints
    counters: NDArray[np.uint64]
    """Links not held: beams in use, by polarization, track, group of 64 steps and binary digit; one bit a step."""
    full: NDArray[np.uint64]
    """Likewise one bit a step: set where the count has reached the cap."""


class Dishes(NamedTuple):
    """Further victims at the same site and aimed the same way. Each has a row of every field."""

    rules: Records
    pieces: Records
    cells: Ints
    epfd: Floats
    peaks: Records


class Output(NamedTuple):
    epfd: Floats
    serving: Ints
    separation_deg: Ints
    peaks: Records
