"""Chooses epfd_min and the cone or ring (S.1592 Annex 2 §2.2)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.engine.common.events import Event
from core.limits import article22
from core.physics.units import from_db, to_db
from core.statistics.distributions import level_db
from core.studies.common.site.setting import SiteSetting
from core.studies.operational_mask.result import RegionRound
from core.studies.operational_mask.scenario import OperationalMaskScenario, Shape
from core.types import Floats

STRONG_DB = 10
"""Above epfd_min. There, leaving out epfd_min changes a level by under 0.5 dB."""
_ANGLES_DEG = (0.5, 1, 1.5, 2, 3, 4, 6, 8, 11, 15, 20, 26, 34, 45, 60, 80, 110, 180)
_MARGIN_DB = 1
_MOST_SHORTFALL_DB = 0.3
_QUIETEST_SHARE = 0.05
_ADDITIONAL = "22-4A1"


@dataclass(frozen=True)
class Region:
    shape: Shape
    angle_deg: float
    middle_deg: float

    @property
    def off_axis_deg(self) -> tuple[float, float]:
        return max(self.middle_deg - self.angle_deg, 0), min(self.middle_deg + self.angle_deg, 180)


@dataclass(frozen=True)
class Choice:
    region: Region
    rounds: list[RegionRound]
    converged: bool
    reaches_epfd_min: bool


def epfd_min_db(scenario: OperationalMaskScenario, site: SiteSetting) -> float:
    """1 dB under the lowest additional operational limit of this dish, or else under the lowest limit that applies."""
    if scenario.mask.epfd_min_db != "auto":
        return scenario.mask.epfd_min_db
    rows, diameter_m = article22.rows(_ADDITIONAL), scenario.gso.earth_station.antenna.diameter_m
    own = [(r["points"][0][0], r["reference_bandwidth_khz"]) for r in rows if r["antenna_diameter_m"] == diameter_m]
    applied = [(limit.points[0][0], limit.reference_bandwidth_khz) for limit in site.limits.limits if limit.points]
    any_dish = [(row["points"][0][0], row["reference_bandwidth_khz"]) for row in rows]
    levels = (own or applied if scenario.limits == "auto" else applied or own) or any_dish
    return round(min(db + to_db(scenario.reference_bandwidth_khz / khz) for db, khz in levels) - _MARGIN_DB, 2)


def levels(scenario: OperationalMaskScenario, site: SiteSetting) -> tuple[float, float]:
    """The weakest simulated epfd that could reach epfd_min in the busiest hour, and the least that counts as strong."""
    floor, shares = from_db(epfd_min_db(scenario, site)), scenario.ngso.traffic.power_shares
    return floor * max(min(shares) / (max(shares) or 1), _QUIETEST_SHARE), floor * from_db(STRONG_DB)


def candidates(scenario: OperationalMaskScenario) -> list[Region]:
    """Cones, then rings, each from narrow to wide; and last the whole sky."""
    options, edge_deg = scenario.mask, scenario.ngso.tracking.arc_avoidance.angle_deg
    angles_deg = _ANGLES_DEG if options.angle_deg == "auto" else (options.angle_deg,)
    cones = [Region("cone", angle_deg, 0) for angle_deg in angles_deg]
    rings = [Region("ring", angle_deg, edge_deg) for angle_deg in angles_deg if edge_deg]
    return [*cones, *rings, Region("cone", 180, 0)]


def merge(surveys: list[Floats]) -> Floats:
    """A survey has rows for the highest epfd inside, the most left out, and the least share inside; by candidate."""
    highest, left_out, least_share = np.moveaxis(np.array(surveys), 1, 0)
    return np.array([highest.max(axis=0), left_out.max(axis=0), least_share.min(axis=0)])


def choose(scenario: OperationalMaskScenario, events: list[Event], survey: Floats, minimum_db: float) -> Choice:
    """Widens the region until what it leaves out is below epfd_min and hardly lowers a strong level.

    One wider round is reported too.
    """
    shape, floor = _shape(scenario, events), from_db(minimum_db)
    tried = [
        (region, column)
        for region, column in zip(candidates(scenario)[:-1], survey.T, strict=False)
        if region.shape == shape
    ]
    settled = [left_out < floor and share >= from_db(-_MOST_SHORTFALL_DB) for _, (_, left_out, share) in tried]
    enough = settled.index(True) if any(settled) else None
    last = len(tried) - 1 if enough is None else enough
    rounds = [
        RegionRound(
            angle_deg=region.angle_deg,
            max_epfd_db=level_db(highest),
            left_out_epfd_db=level_db(left_out),
            shortfall_db=round(-to_db(min(share, 1)), 2) + 0.0 if share > 0 else None,
        )
        for region, (highest, left_out, share) in tried[: last + 2]
    ]
    return Choice(tried[last][0], rounds, enough is not None, bool(survey[0, -1] >= floor))


def _shape(scenario: OperationalMaskScenario, events: list[Event]) -> Shape:
    """A ring if the run's strongest pass is nearer the edge of the exclusion zone than the beam."""
    if scenario.mask.region != "auto":
        return scenario.mask.region
    edge_deg = scenario.ngso.tracking.arc_avoidance.angle_deg or math.inf
    return "ring" if any(event.off_axis_deg > edge_deg / 2 for event in events[:1]) else "cone"


def warnings(choice: Choice, minimum_db: float) -> Iterator[str]:
    if not choice.converged:
        yield (
            f"mask.angle_deg: satellites outside the {choice.region.shape} give up to "
            f"{choice.rounds[-1].left_out_epfd_db} dB, against an epfd_min of {minimum_db:g}. The mask leaves them out."
        )
