"""The share of time for which a relay's user satellites are over a research station's protection level."""

import math
from collections.abc import Sequence

import numpy as np

from core.engine.sharing.passes import (
    Passes,
    crossing_step_s,
    gso_orbits,
    joined,
    mean_in_view,
    screen_stride,
    sky_rate_rad_s,
)
from core.limits.verdicts import SAMPLES_PER_POINT
from core.models.inputs.errors import refusal
from core.physics.antennas.envelopes import SA509_SMALLEST_SIZE, sa509
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import angle_deg, elevation_deg, norm, unit
from core.physics.propagation import free_space_loss_db
from core.physics.units import from_db, wavelength_m
from core.statistics.distributions import Distribution, exact
from core.studies.common.interface import Part
from core.studies.common.sharing.runs import checked_clock, chunks, cycle_doubts, step_doubts
from core.studies.srs_sharing.parts.user_inputs import InterferenceCdf, RelayUsers, RelayUsersResult
from core.types import Bools, Document, Floats, Progress

_PATH = "relay_users"
_CHUNK_ENTRIES = 50_000
_CONTACT_STEP_S = 2.0
_POSITION_CPU_S, _ARRIVAL_CPU_S, _SAMPLE_CPU_S = 1.3e-7, 4e-7, 2e-9


class UserSurvey:
    def __init__(self, given: RelayUsers) -> None:
        self.given, self.users, self.station_km = given, given.constellation.orbits(), given.station.position_km
        self.size = given.station.diameter_m / wavelength_m(given.frequency_ghz)
        self.dish, self.user_antenna = sa509(self.size, given.station.efficiency), given.antenna.build()
        self.relays_km = joined(gso_orbits(given.relay_longitudes_deg)).positions_km(np.zeros(1))[0]
        own, longitude_deg = given.research_constellation, given.research_longitude_deg or 0
        self.targets = own.orbits() if own else gso_orbits([longitude_deg])[0]
        self.lowest_km = EARTH_RADIUS_KM + (own.min_operating_heights_km() if own else np.zeros(1))
        if not own and not self.tracking(np.zeros(1))[0][0]:
            message, allowed = "Below the station's least elevation", "a satellite that the station can point at"
            raise refusal(f"{_PATH}.research_longitude_deg", message, longitude_deg, allowed)
        nearest_km = np.maximum(self.targets.perigee_km, self.lowest_km)
        speeds_km_s = self.targets.fastest_rate_rad_s * self.targets.perigee_km**2 / nearest_km
        slew_rad_s = float((speeds_km_s / (nearest_km - EARTH_RADIUS_KM)).max()) if own else 0
        self.longest_step_s = crossing_step_s(self.dish.beamwidth_deg, sky_rate_rad_s(self.users, 90) + slew_rad_s)
        step_s = self.longest_step_s if given.step_s == "auto" else given.step_s
        self.contact_stride = max(1, int(_CONTACT_STEP_S / step_s))
        in_view = mean_in_view(self.users, [self.station_km])
        screened = len(self.users) / screen_stride(self.users, step_s)
        positions = screened + in_view * (1 + len(self.targets)) + len(self.targets) / self.contact_stride
        self.chunk = int(_CHUNK_ENTRIES / max(positions + in_view * len(self.relays_km), 0.1))
        cpu_s = _SAMPLE_CPU_S + _POSITION_CPU_S * positions + _ARRIVAL_CPU_S * in_view * (0.2 if own else 1)
        self.clock = checked_clock(f"{_PATH}.duration_s", step_s, given.duration_s, cpu_s)

    def doubts(self) -> list[str]:
        coarse = step_doubts(_PATH, self.clock.step_s, self.longest_step_s)
        return coarse + cycle_doubts(_PATH, self.clock.duration_s, self.users.shells()[0])

    def warnings(self) -> list[str]:
        small = (
            f"{_PATH}.station.diameter_m: SA.509 is for {SA509_SMALLEST_SIZE} wavelengths or more, not {self.size:.0f}."
        )
        high = f"{_PATH}.frequency_ghz: SA.509 is for frequencies up to 30 GHz."
        return [small] * (self.size < SA509_SMALLEST_SIZE) + [high] * (self.given.frequency_ghz > 30) + self.doubts()

    def parts(self, label: Document) -> list[Part]:
        return self.clock.parts(label)

    def tracking(self, times_s: Floats) -> tuple[Bools, Floats]:
        """Whether the station receives at each time, and the vector to its satellite."""
        targets_km = self.targets.positions_km(times_s)
        sights_km = targets_km - self.station_km
        sines = np.where(norm(targets_km) >= self.lowest_km, unit(sights_km) @ unit(self.station_km), -1)
        best = np.arange(len(times_s)), sines.argmax(axis=1)
        return sines[best] >= math.sin(math.radians(self.given.station.min_elevation_deg)), sights_km[best]

    def interference_w_hz(self, samples: range) -> Floats:
        """At each sample; 0 while the station is not receiving."""
        passes = Passes.over(self.station_km[None], self.users, samples, self.clock.step_s)
        seen, directions, ranges_km = passes.seen_from(self.station_km)
        receiving, sights_km = self.tracking(passes.times_s[seen])
        seen, directions = seen[receiving], directions[receiving]
        ranges_km, sights_km = ranges_km[receiving], sights_km[receiving]
        users_km = passes.positions_km[seen]
        beams_km = self.relays_km[(users_km @ self.relays_km.T).argmax(axis=1)] - users_km
        sending = elevation_deg(users_km, users_km + beams_km) >= -np.degrees(
            np.arccos(EARTH_RADIUS_KM / norm(users_km))
        )
        gains_db = self.user_antenna.gain_dbi(angle_deg(beams_km, -directions))
        gains_db += self.dish.gain_dbi(angle_deg(sights_km, directions))
        at_one_km_db = self.given.power_density_dbw_khz - 30 - free_space_loss_db(1, self.given.frequency_ghz)
        powers = sending * 10 ** ((at_one_km_db + gains_db) / 10) / ranges_km**2
        return np.bincount(passes.samples[seen], powers, len(samples)).astype(np.float64, copy=False)

    def run(self, spec: Document, progress: Progress) -> Document:
        """Contacts last minutes, so the time in them is counted more coarsely than the interference."""
        levels, receiving, over = Distribution(), 0, 0
        for samples in chunks(spec, self.chunk, progress):
            powers = self.interference_w_hz(samples)
            if (heard := powers[powers > 0]).size:
                levels.add(heard)
            over += int((heard > from_db(self.given.protection_dbw_hz)).sum())
            starts = np.arange(samples.start, samples.stop, self.contact_stride)
            sizes = np.minimum(self.contact_stride, samples.stop - starts)
            receiving += int(sizes[self.tracking((starts + sizes // 2) * self.clock.step_s)[0]].sum())
        levels.samples = max(levels.samples, receiving)
        return {"end": spec["end"], "levels": levels.document(), "over": over}

    def combine(self, partials: Sequence[Document]) -> RelayUsersResult:
        given, levels = self.given, Distribution()
        for partial in partials:
            levels.merge(Distribution.from_document(partial["levels"]))
        percent = _percent_over(partials)
        half_percent = _percent_over([each for each in partials if each["end"] <= self.clock.samples // 2])
        doubts = self.doubts()
        if abs(percent - given.max_percent) < abs(percent - half_percent):
            doubts.append(f"The share has not settled: it was {half_percent:.3g} % half way.")
        if levels.samples * given.max_percent / 100 < SAMPLES_PER_POINT:
            doubts.append(f"The station receives for only {levels.samples} samples, too few for that percentage.")
        reason = (
            f"The interference is over {given.protection_dbw_hz:g} dB(W/Hz) for {percent:.3g} % of the time for which "
            f"the station receives (limit {given.max_percent:g} %)."
        )
        at_limit_db, (levels_db, exceeded) = levels.level_exceeded_db(exact(given.max_percent)), levels.cdf()
        return RelayUsersResult(
            verdict="inconclusive" if doubts else "pass" if percent <= given.max_percent else "fail",
            verdict_reason=" ".join([reason, *doubts[:1]]),
            protection_dbw_hz=given.protection_dbw_hz,
            max_percent=given.max_percent,
            percent_exceeded=percent,
            first_half_percent_exceeded=half_percent,
            percent_of_all_time=percent * levels.samples / self.clock.samples,
            receiving_percent_of_all_time=100 * levels.samples / self.clock.samples,
            max_interference_dbw_hz=levels.max_db,
            margin_db=None if at_limit_db is None else given.protection_dbw_hz - at_limit_db,
            cdf=InterferenceCdf(interference_dbw_hz=levels_db, percent_exceeded=exceeded),
            run=self.clock.sampling(),
        )


def _percent_over(partials: Sequence[Document]) -> float:
    samples: int = sum(each["levels"]["samples"] for each in partials)
    over: int = sum(each["over"] for each in partials)
    return 100 * over / max(samples, 1)
