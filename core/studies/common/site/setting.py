"""One earth station under one constellation, with the limits that protect it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from core.engine.beams.simulation import Method
from core.engine.common.timing import Timing
from core.engine.lifetime.lives import Life
from core.limits import article22
from core.limits.limit import Limit, UserCurve
from core.limits.verdicts import Evidence, JudgedLimit, judge
from core.models.victim import Victim
from core.physics.constants import EARTH_RADIUS_KM, YEAR_S
from core.physics.orbits import Orbits, ground_track_repeat_s
from core.studies.common.link.setting import LinkSetting
from core.studies.common.site.scenario import LifeOptions, VictimFields


class VictimSetting:
    """The earth station and its limits, whatever is in its sky."""

    tables: Sequence[str] | None = None
    """Among which "auto" chooses. By default those of Article 22."""
    tables_named, scope_of_a_pass = "Article 22", "Article 22 holds everywhere"

    def __init__(self, scenario: VictimFields) -> None:
        self.scenario, self.gso = scenario, scenario.gso
        self.victim = Victim(scenario.gso, scenario.frequency_ghz, scenario.reference_bandwidth_khz)

    @property
    def highest_altitude_km(self) -> float:
        """Of the non-GSO satellites. Only Table 22-4B asks."""
        return 0

    @cached_property
    def protected(self) -> article22.Protected:
        scenario, station = self.scenario, self.gso.earth_station
        return article22.Protected(
            frequency_ghz=scenario.frequency_ghz,
            service=self.gso.service,
            itu_region=station.itu_region,
            diameter_m=station.antenna.diameter_m,
            gain_dbi=self.victim.pattern.boresight_gain_dbi,
            latitude_deg=station.latitude_deg,
            gso_inclination_deg=self.gso.satellite_inclination_deg,
            highest_ngso_altitude_km=self.highest_altitude_km,
        )

    @cached_property
    def link(self) -> LinkSetting | None:
        return LinkSetting(self.gso.link, self.victim) if self.gso.link else None

    @cached_property
    def limits(self) -> article22.Selection:
        """They end with the link's criteria."""
        scenario, victim = self.scenario, self.protected
        choices = [] if isinstance(scenario.limits, str) else scenario.limits
        if scenario.limits == "auto":
            selection = article22.select(victim, self.tables, asked=False)
        else:
            selection = article22.select(victim, [choice for choice in choices if isinstance(choice, str)])
        curves = [choice for choice in choices if isinstance(choice, UserCurve)]
        for number, curve in enumerate(curves, start=1):
            limit = curve.limit(scenario.reference_bandwidth_khz)
            shared = sum(other.name == curve.name for other in curves) > 1
            selection.limits.append(replace(limit, id=f"{limit.id} {number}") if shared else limit)
        selection.limits += [criterion.limit for criterion in self.link.criteria] if self.link else []
        return selection


class SiteSetting(VictimSetting, ABC):
    """A subclass says where the step and the duration come from."""

    plainest_method: Method = "fine_step"

    def __init__(self, scenario: VictimFields, orbits: Orbits) -> None:
        super().__init__(scenario)
        self.orbits, (self.shells, _) = orbits, orbits.shells()

    @cached_property
    @abstractmethod
    def timing(self) -> Timing:
        """Of the scenario's own method."""

    @cached_property
    @abstractmethod
    def life(self) -> Life: ...

    @property
    @abstractmethod
    def options(self) -> LifeOptions: ...

    @property
    def is_alike_at_every_longitude(self) -> bool:
        """Whether, over the life, a site's epfd depends on its longitude only through that of its GSO satellite."""
        turns = np.abs(self.shells.precession_rad_s).min() * self.options.life_s / math.tau
        in_step_with_gso = self.gso.satellite_inclination_deg > 0 and turns < 1
        return self.options.life_s >= YEAR_S and not in_step_with_gso and ground_track_repeat_s(self.orbits) is None

    def judge_life(self, limit: Limit, evidence: Evidence) -> JudgedLimit:
        return judge(limit, evidence)

    @property
    def has_peak_limit(self) -> bool:
        """Whether some limit holds for all the time."""
        return any(percent == 100 for limit in self.limits.limits for _, percent in limit.points)

    @property
    def highest_altitude_km(self) -> float:
        return round(float(self.shells.apogee_km.max()) - EARTH_RADIUS_KM, 6)
