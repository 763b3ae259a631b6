"""What a study offers to the studies that put questions to it, besides its whole job."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from core.limits.limit import LINK_IMPACT
from core.limits.verdicts import JudgedLimit, Verdict, worst_point
from core.physics.units import to_db
from core.statistics.confidence import Interval
from core.studies.common.link.result import LinkFigures
from core.types import Document, Progress

FINER = 2.5
"""A case whose verdict is open is sampled down to this many times finer than its `precision_db`."""
_CURVE_POINTS = 80


class Finding(BaseModel):
    """A study's result in brief."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    verdict: Verdict
    verdict_reason: str
    error: str | None = None
    """Why the case could not be run. Its verdict is then `inconclusive`."""
    worst_margin_db: float | None = None
    worst_margin_interval_db: Interval = (None, None)
    worst_limit: str | None = None
    worst_percent_not_exceeded: float | None = None
    """With `worst_limit`, the point that has the least margin."""
    max_epfd_db: float | None = None
    link: LinkFigures | None = None
    """With `gso.link`. Sampling stops once the margin is known, so read these with their intervals."""
    warnings: list[str] = []


class LimitLine(BaseModel):
    id: str
    whole_curve: bool
    points: list[tuple[float, float]]
    """Pairs of a level, in the curve's bandwidth, and the percentage of time for which it may be exceeded."""


class Curve(BaseModel):
    """A thinned CDF, for overlaying."""

    reference_bandwidth_khz: float
    epfd_db: list[float]
    percent_exceeded: list[float]
    limits: list[LimitLine]


class Answer(Finding):
    """With what only some questions keep."""

    curve: Curve | None = None
    worst_pass_epfd_db: float | None = None
    run: Document | None = None
    """Its `duration_s`, and why it `ended`."""
    can_pass: bool = True
    """False if no lower power could bring a pass, as when the step is too long."""
    is_sampled: bool = False
    """Whether a finer aim could tell more. A whole job takes no aim."""
    is_rough: bool = False
    has_ceiling: bool = False
    """Whether the interval reaches down to what any history of held links could give."""
    worst: Document | None = None
    """The site, where the study is a search for one."""
    result: Document | None = None
    """The whole, where it was asked for."""
    louder_links: dict[float, LinkFigures] = Field({}, exclude=True)
    """`link`, at the gains that were foreseen."""

    @classmethod
    def of(cls, result: Document) -> Self:
        """From the result of any kind, or from as many of its fields as are known."""
        limits = [JudgedLimit.model_validate(each) for each in result.get("limits", [])]
        limit, point = worst_point(limits) or (None, None)
        run = result.get("run") if "cdf" in result else None
        return cls.model_validate(
            {
                "worst_limit": limit and limit.id,
                "worst_percent_not_exceeded": point and round(point.percent_not_exceeded, 8),
                **{name: result[name] for name in Finding.model_fields if name in result},
                "curve": _curve(result, limits) if "epfd_db" in result.get("cdf", {}) else None,
                "worst_pass_epfd_db": (result.get("worst_pass") or {}).get("epfd_db"),
                "run": run and {name: run[name] for name in ("duration_s", "ended")},
                "worst": {k: v for k, v in (result.get("worst") or {}).items() if k != "scenario"} or None,
                "can_pass": not (run and run.get("step_s", 0) > run.get("longest_allowed_step_s", 0) * (1 + 1e-9)),
            }
        )

    @property
    def least_margin_db(self) -> float | None:
        low_db = self.worst_margin_interval_db[0]
        return self.worst_margin_db if low_db is None else low_db

    def passes_by(self, margin_db: float) -> bool:
        least_db = self.least_margin_db
        return self.verdict == "pass" and (not margin_db or least_db is None or least_db >= margin_db)

    def louder(self, gain_db: float) -> Self:
        """With every beam stronger by this much, which raises every level alike."""
        if not gain_db:
            return self

        def less(margin_db: float | None) -> float | None:
            return None if margin_db is None else round(margin_db - gain_db, 3) + 0.0

        def more(level_db: float | None) -> float | None:
            return None if level_db is None else round(level_db + gain_db, 2)

        low_db, high_db = map(less, self.worst_margin_interval_db)
        changes: Document = {
            "worst_margin_db": less(self.worst_margin_db),
            "worst_margin_interval_db": (low_db, high_db),
            "max_epfd_db": more(self.max_epfd_db),
            "worst_pass_epfd_db": more(self.worst_pass_epfd_db),
            "curve": self.curve and self.curve.model_copy(update={"epfd_db": list(map(more, self.curve.epfd_db))}),
            "result": None,
            "link": self.louder_links.get(gain_db),
        }
        if high_db is not None and high_db < 0:
            changes |= {"verdict": "fail", "verdict_reason": f"The epfd exceeds {self.worst_limit}."}
        elif low_db is not None and low_db >= 0 and self.can_pass:
            changes |= {"verdict": "pass", "verdict_reason": "The epfd keeps to every limit applied."}
        elif low_db is not None and (self.can_pass or self.verdict == "fail"):
            reason = "A limit lies inside the 95 % interval." if self.can_pass else "The step is too long for a pass."
            changes |= {"verdict": "inconclusive", "verdict_reason": reason}
        return self.model_copy(update=changes)


def _curve(result: Document, limits: list[JudgedLimit]) -> Curve:
    cdf, bandwidth_khz = result["cdf"], result["reference_bandwidth_khz"]
    begun = next((at for at, percent in enumerate(cdf["percent_exceeded"]) if percent < 99.9), 0)
    count = len(cdf["epfd_db"])
    kept = range(count - 1, max(begun - 2, -1), -max(math.ceil((count - begun) / _CURVE_POINTS), 1))[::-1]
    lines = [
        LimitLine(
            id=limit.id,
            whole_curve=limit.whole_curve,
            points=[
                (
                    round(point.epfd_db + to_db(bandwidth_khz / limit.reference_bandwidth_khz), 2),
                    round(100 - point.percent_not_exceeded, 10),
                )
                for point in limit.points
            ],
        )
        for limit in limits
        if limit.kind != LINK_IMPACT
    ]
    return Curve(
        reference_bandwidth_khz=bandwidth_khz,
        epfd_db=[cdf["epfd_db"][at] for at in kept],
        percent_exceeded=[float(f"{cdf['percent_exceeded'][at]:.4g}") for at in kept],
        limits=lines,
    )


@dataclass(frozen=True)
class Aim:
    """How well a margin is to be known. Each precision is the wider side of its 95 % interval."""

    precision_db: float | None = None
    """None asks for a rough look, which can steer a search but supports no pass."""
    finest_db: float | None = None
    """While the margin may lie on either side of `margin_db`, sampling goes on down to this."""
    margin_db: float = 0.0
    mild_db: float | None = None
    """A margin that is surely above this needs no precision."""


@dataclass(frozen=True)
class Ground:
    """What a search for the worst site needs to know of a system."""

    alike_at_every_longitude: bool
    anchors: list[tuple[float, float]]
    """The latitudes and longitudes of earth stations that stay where they are."""
    reference_diameters_m: list[float]
    reach_deg: float = 180
    """Over the ground: further than this from every anchor, no satellite that serves one can be seen."""


S = TypeVar("S")


@dataclass(frozen=True)
class Margins(Generic[S]):
    """A way to the margin alone, which costs less than a job and lets cases share their work."""

    shared_fields: tuple[str, ...]
    """Cases that differ only under these paths are best found together."""
    cost_s: Callable[[S, Aim], tuple[float, float] | None]
    """The usual and the most CPU time for one case. None if it needs its whole job."""
    find: Callable[[Sequence[S], Aim, Progress], list[Answer | None]]
    """None for a case that turns out to need its whole job."""
    ground: Callable[[S], Ground]
