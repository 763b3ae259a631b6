"""The result of an `epfd` job."""

from typing import Literal

from core.studies.common.annex1.result import SimulatedStatistics
from core.studies.common.site.result import Section

Lobe = Literal["main", "side"]


class ShellShare(Section):
    name: str
    """Such as "shells[1]"; or "planes", for listed planes of about this altitude and inclination."""
    altitude_km: float
    inclination_deg: float
    share: float


class Cause(ShellShare):
    """One shell, by one path."""

    satellite_lobe: Lobe
    victim_lobe: Lobe


class Shares(Section):
    """Of the epfd, from 0 to 1, averaged over the time for which it reaches `from_epfd_db`."""

    from_epfd_db: float
    instants: int
    """How many were looked at."""
    main_beam: float
    side_lobes: float
    """With `main_beam`, by where the victim's dish takes it in."""
    near: float
    far: float
    """With `near`: from beams whose main lobe covers the victim, and from the side lobes of the others."""
    shells: list[ShellShare]
    causes: list[Cause]
    """The largest first."""


class WorstInstant(Section):
    """The highest sample, and the satellite that gives most of it."""

    time_s: float
    epfd_db: float
    satellite: int
    shell: str
    latitude_deg: float
    longitude_deg: float
    altitude_km: float
    azimuth_deg: float
    elevation_deg: float
    range_km: float
    off_axis_deg: float
    arc_separation_deg: float
    """With the four before it, as the victim sees the satellite."""
    share: float | None
    off_beam_deg: float | None
    """The victim's angle from the axis of its strongest beam. With `share`, null if the links cannot be rebuilt."""


class Why(Section):
    """What makes the limit point with the least margin; or with no limit, the highest levels."""

    summary: str
    limit: str | None
    percent_not_exceeded: float
    back_off_db: float | None
    """Less power in every beam that brings each interval within its limit; 0 if none is needed."""
    headroom_db: float | None
    """More power that each interval would bear."""
    shares: Shares | None
    worst_instant: WorstInstant


class EpfdResult(SimulatedStatistics):
    kind: Literal["epfd"]
    why: Why | None = None
    """Null with no signal."""
