"""The result of an `operational_mask` job."""

from typing import Literal

from core.models.masks.mask import PfdMask
from core.studies.common.annex1.result import SimulatedStatistics
from core.studies.common.site.result import Curve, Section
from core.studies.operational_mask.scenario import Shape


class RegionRound(Section):
    """One width of the region, in the busiest hour, judged at each decibel of every pass above epfd_min."""

    angle_deg: float
    max_epfd_db: float | None
    """From the satellites inside."""
    left_out_epfd_db: float | None
    """The most from those outside, where they change the total by over 0.1 dB."""
    shortfall_db: float | None
    """The most by which leaving them out lowers a total 10 dB or more above epfd_min; null if it can leave nothing."""


class MaskSummary(Section):
    region: Shape
    angle_deg: float
    off_axis_deg: tuple[float, float]
    """The least and the greatest angle from the victim's boresight that the region holds."""
    epfd_min_db: float
    reaches_epfd_min: bool
    converged: bool
    """Whether what the region leaves out stays below epfd_min, with a shortfall of 0.3 dB at most."""
    rounds: list[RegionRound]
    boxes: int
    """In which a satellite was seen to transmit."""
    max_pfd_db: float | None
    pfd_mask: PfdMask
    """The content of mask.xml, in the form that a `mask_epfd` scenario takes as its `mask`."""


class Overestimate(Section):
    percent_exceeded: float
    from_mask_db: float | None
    with_traffic_db: float | None
    """With `from_mask_db`, by how much each curve lies above `direct`."""


class OperationalMaskResult(SimulatedStatistics):
    """The curve at the top level is judged: `direct`, or `with_traffic` above epfd_min where that is higher."""

    kind: Literal["operational_mask"]
    mask: MaskSummary
    direct: Curve
    from_mask: Curve
    with_traffic: Curve
    overestimate: list[Overestimate]
    """At the maximum, and at each percentile at which `direct` reaches epfd_min."""
