"""The satellites, masks and rules of one case, and the step and the length of its run."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.engine.masks.rules import Rules
from core.engine.masks.shells import Shell
from core.engine.to_gso.receiver import Satellites
from core.formats.masks.filed import FiledMask, OrbitSet
from core.models.constellation import LEAST_ECCENTRICITY, AnyConstellation, AnyPlane
from core.models.masks.parameters import OperatingParameters, PlaneExclusion
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.orbits import Orbits
from core.studies.common.schedule import Geometry, Schedule, schedule
from core.studies.examination.cases import Case, mask_name
from core.studies.examination.scenario import ExaminationRun
from core.types import Floats


@dataclass(frozen=True)
class Flight:
    """One unbroken run."""

    schedule: Schedule
    orbits: Orbits
    """With S.1503's added precession, and sliding across their station-keeping range (D6.3.4)."""
    is_whole: bool
    """Whether it is as fine and as long as S.1503's own."""


class System:
    """Planes that have no mask are left out, and the rest are numbered afresh."""

    def __init__(self, orbit_set: OrbitSet, case: Case, run: ExaminationRun) -> None:
        self.run, self.repeat_s = run, orbit_set.repeat_period_s or run.repeat_period_s
        self.masks: list[FiledMask] = [orbit_set.masks[index] for index, _ in case.use]
        self.mask_names = [mask_name(case.prefix, orbit_set.masks, index) for index, _ in case.use]
        whole, users = orbit_set.ngso.constellation, {x: at for at, (_, own) in enumerate(case.use) for x in own}
        self.planes = sorted(users) or list(range(len(whole.plane_sizes())))
        """Their places in the filing, from 0."""
        self.mask_of_plane = np.array([users.get(plane, 0) for plane in self.planes])
        self.constellation = _only(whole, self.planes)
        given = orbit_set.parameter_sets[case.parameters] if case.parameters else OperatingParameters()
        own, fields = {x.plane - 1: x.angle_deg for x in given.exclusion_by_plane}, OperatingParameters.model_fields
        by_plane = [PlaneExclusion(plane=at + 1, angle_deg=own[x]) for at, x in enumerate(self.planes) if x in own]
        self.parameters = OperatingParameters.model_validate(
            {name: getattr(given, name) for name in fields} | {"exclusion_by_plane": by_plane}
        )

    @cached_property
    def rules(self) -> Rules:
        return Rules(self.parameters, len(self.planes))

    @cached_property
    def shells(self) -> list[Shell]:
        return Shell.all_of(self.constellation, self.mask_of_plane, self.rules.zone_of_plane)

    @cached_property
    def satellites(self) -> Satellites:
        constellation = self.constellation
        least_radii_km = EARTH_RADIUS_KM + constellation.min_operating_heights_km()
        return Satellites(constellation.orbits(LEAST_ECCENTRICITY), constellation.plane_sizes(), least_radii_km)

    @property
    def lowest_heights_km(self) -> Floats:
        """At which each satellite transmits."""
        return np.maximum(self.satellites.orbits.perigee_km, self.satellites.least_radii_km) - EARTH_RADIUS_KM

    def flight(self, geometry: Geometry) -> Flight:
        """As kind `mask_epfd` has it: a given duration does without the added precession."""
        run, orbits = self.run, self.satellites.orbits
        used = own = schedule(geometry, None, self.repeat_s, run.reduce_tracks)
        if run.step_s != "auto":
            used = schedule(geometry, run.step_s, self.repeat_s, run.reduce_tracks)
        if run.duration_s != "auto":
            used = replace(used, steps=round(run.duration_s / used.step_s), added_precession_deg_s=0)
        used = replace(used, steps=max(used.steps, 1))
        half_rad, duration_s = math.radians(self.constellation.station_keeping_deg), used.steps * used.step_s
        added_rad_s = math.radians(used.added_precession_deg_s) + 2 * half_rad / duration_s
        orbits = replace(
            orbits, node_rad=orbits.node_rad - half_rad, precession_rad_s=orbits.precession_rad_s + added_rad_s
        )
        is_long = run.duration_s == "auto" or duration_s >= (own.steps - 1) * own.step_s
        return Flight(used, orbits, is_long and used.step_s <= own.step_s)

    def passing_longitude_deg(self, shell: Shell, flight: Flight, latitude_deg: float) -> float:
        """Of the shell's first satellite, which the run is to take through the geometry."""
        first = self.satellites.plane_sizes[: shell.plane].sum()
        return shell.passing_longitude_deg(flight.orbits[np.array([first])], flight.schedule.step_s, latitude_deg)


def _only(constellation: AnyConstellation, planes: list[int]) -> AnyConstellation:
    if len(planes) == len(constellation.plane_sizes()):
        return constellation
    every = []
    for shell in constellation.shells:
        nodes_deg, arguments_deg = (x.reshape(shell.planes, -1) % 360 for x in shell.nodes_and_arguments_deg())
        orbit = shell.model_dump(include={"altitude_km", "inclination_deg"})
        for node_deg, own_deg in zip(nodes_deg[:, 0].tolist(), arguments_deg.tolist(), strict=True):
            every.append(AnyPlane(**orbit, node_longitude_deg=node_deg, arguments_of_latitude_deg=own_deg))
    every += constellation.planes
    return constellation.model_copy(update={"shells": [], "planes": [every[plane] for plane in planes]})
