"""What the active satellites give one GSO earth station, at an instant and at most during a cell of time."""

import math

import numpy as np

from core.engine.sharing.peaks import Looks
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.physics.geometry import angle_deg, dot, norm, unit
from core.physics.orbits import geosynchronous
from core.studies.heo_worst_case.scenario import HeoDownlink, HeoSimulation
from core.studies.heo_worst_case.worst_case import single_entry_ratio
from core.types import Bools, Floats, Ints


class Station:
    """Of the active satellites in view, the `most` nearest to the beam transmit, each at the full pfd."""

    def __init__(self, link: HeoDownlink, given: HeoSimulation, gso_inclination_deg: float) -> None:
        self.link, self.arc, self.most = link, given.active_arc, link.satellites
        self.orbits, self.place_km = given.constellation.orbits(), given.earth_station.position_km
        self.lowest_km = EARTH_RADIUS_KM + given.constellation.min_operating_heights_km()
        self.gso = geosynchronous(given.gso_longitude_deg, gso_inclination_deg, given.gso_phase_deg)

    def heard(self, times_s: Floats) -> tuple[Floats, Floats]:
        """By time and satellite: the position, and the angle from the beam, which is infinite for one not heard."""
        positions_km = self.orbits.positions_km(times_s)
        sights_km, every = positions_km - self.place_km, np.arange(len(self.orbits))
        heard = self._active(every, times_s[:, None], positions_km[..., 2], norm(positions_km), 0, 0)
        when, which = np.nonzero(heard & (dot(sights_km, self.place_km) >= 0))
        angles_deg = np.full(heard.shape, np.inf)
        angles_deg[when, which] = angle_deg(sights_km[when, which], self._beams_km(times_s)[when])
        return positions_km, angles_deg

    def ratios(self, angles_deg: Floats) -> Floats:
        """I0/N0 at each time."""
        nearest_deg = np.sort(angles_deg, axis=1)[:, : self.most]
        ratios: Floats = (single_entry_ratio(self.link, nearest_deg) * np.isfinite(nearest_deg)).sum(axis=1)
        return ratios

    def levels(self, times_s: Floats) -> Floats:
        return self.ratios(self.heard(times_s)[1])

    def bounds(self, looks: Looks) -> Floats:
        """The gain never rises with the angle, so each gives most where it comes nearest to the beam."""
        wander_km = float(self.gso.ground_rate_rad_s[0]) * GSO_RADIUS_KM * looks.half_s
        wander_deg = math.degrees(wander_km / (GSO_RADIUS_KM - EARTH_RADIUS_KM))
        beams = unit(self._beams_km(looks.times_s if wander_km else np.zeros(1)))
        nearest_deg = looks.off_axis_deg(beams) - looks.slack_deg - wander_deg
        north_km, radii_km = looks.positions_km[2], norm(looks.positions_km.T)
        active = self._active(looks.satellites, looks.times_s, north_km, radii_km, looks.half_s, looks.reach_km)
        return single_entry_ratio(self.link, nearest_deg) * active

    def _beams_km(self, times_s: Floats) -> Floats:
        return self.gso.each_position_km(times_s) - self.place_km

    def _active(
        self, which: Ints, times_s: Floats, north_km: Floats, radii_km: Floats, slack_s: float, slack_km: Floats | float
    ) -> Bools:
        """Whether each is in its active arc, or can be within so long and so far."""
        orbits, arc = self.orbits, self.arc
        active: Bools = radii_km + slack_km >= self.lowest_km[which] - 1e-6
        perigee = orbits.perigee_rad[which] + orbits.perigee_rate_rad_s[which] * times_s
        if arc.min_latitude_deg is not None:
            e, sine = orbits.eccentricity[which], north_km / radii_km
            side = -np.sin(perigee) * e
            either = np.abs(side) < 1e-9 + e * np.abs(orbits.perigee_rate_rad_s[which]) * slack_s
            poleward = np.arcsin(np.clip(np.where(either, np.abs(sine), sine * np.sign(side)), -1, 1))
            slack_rad = np.where(slack_km < radii_km, np.arcsin(np.minimum(slack_km / radii_km, 1)), math.pi)
            active &= poleward + slack_rad >= math.radians(arc.min_latitude_deg)
        if arc.from_apogee_s is not None:
            mean = (orbits.argument_rad[which] + orbits.rate_rad_s[which] * times_s - perigee) % math.tau
            motion_rad_s = (orbits.rate_rad_s - orbits.perigee_rate_rad_s)[which]
            active &= np.abs(mean - math.pi) <= (arc.from_apogee_s + slack_s) * motion_rad_s
        return active
