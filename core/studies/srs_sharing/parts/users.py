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
    sky_rate_rad_s,
)
from core.models.inputs.errors import refusal
from core.physics.antennas.envelopes import SA509_SMALLEST_SIZE, sa509
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import angle_deg, elevation_deg, norm, unit
from core.physics.propagation import free_space_loss_db
from core.physics.units import from_db, wavelength_m
from core.statistics.distributions import Distribution, exact
from core.studies.common.interface import Part
from core.studies.common.sharing.facts import Bounds
from core.studies.common.sharing.runs import Batches, chunks
from core.studies.common.sharing.spread import DECIDING, SHOWN, Spread, in_doubt, share_interval
from core.studies.srs_sharing.parts.user_inputs import InterferenceCdf, RelayUsers, RelayUsersResult
from core.studies.srs_sharing.timing import Timing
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
        longest_step_s = crossing_step_s(self.dish.beamwidth_deg, sky_rate_rad_s(self.users, 90) + slew_rad_s)
        self.contact_stride = max(
            1, int(_CONTACT_STEP_S / (longest_step_s if given.step_s == "auto" else given.step_s))
        )
        in_view = mean_in_view(self.users, [self.station_km])
        positions = in_view * (1 + len(self.targets)) + len(self.targets) / self.contact_stride
        cpu_s = _SAMPLE_CPU_S + _POSITION_CPU_S * positions + _ARRIVAL_CPU_S * in_view * (0.2 if own else 1)
        self.timing = Timing.of(_PATH, given, longest_step_s, self.users, 1, cpu_s)
        positions += len(self.users) / self.timing.timeline.stretch
        self.chunk = int(_CHUNK_ENTRIES / max(positions + in_view * len(self.relays_km), 0.1))

    def warnings(self) -> list[str]:
        small = (
            f"{_PATH}.station.diameter_m: SA.509 is for {SA509_SMALLEST_SIZE} wavelengths or more, not {self.size:.0f}."
        )
        high = f"{_PATH}.frequency_ghz: SA.509 is for frequencies up to 30 GHz."
        return (
            [small] * (self.size < SA509_SMALLEST_SIZE) + [high] * (self.given.frequency_ghz > 30) + self.timing.doubts
        )

    def parts(self, label: Document) -> list[Part]:
        return self.timing.clock.parts(label)

    def tracking(self, times_s: Floats) -> tuple[Bools, Floats]:
        """Whether the station receives at each time, and the vector to its satellite."""
        targets_km = self.targets.positions_km(times_s)
        sights_km = targets_km - self.station_km
        sines = np.where(norm(targets_km) >= self.lowest_km, unit(sights_km) @ unit(self.station_km), -1)
        best = np.arange(len(times_s)), sines.argmax(axis=1)
        return sines[best] >= math.sin(math.radians(self.given.station.min_elevation_deg)), sights_km[best]

    def interference_w_hz(self, samples: range) -> Floats:
        """At each sample; 0 while the station is not receiving."""
        passes = Passes.over(self.station_km[None], self.users, samples, self.timing.timeline)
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
        timeline, levels = self.timing.timeline, Distribution()
        batches = Batches.of(spec, self.timing.clock.samples, timeline.stretch)
        over, receiving = np.zeros((2, len(batches)))
        for samples in chunks(spec, self.chunk, progress):
            powers = self.interference_w_hz(samples)
            if (heard := powers[powers > 0]).size:
                levels.add(heard)
            over += batches.sums(samples, powers > from_db(self.given.protection_dbw_hz))
            starts = np.arange(0, len(samples), self.contact_stride)
            sizes = np.minimum(self.contact_stride, len(samples) - starts)
            in_contact = self.tracking(timeline.times_s(samples, starts + sizes // 2))[0]
            receiving += batches.sums(samples, np.repeat(in_contact, sizes))
        levels.samples = max(levels.samples, int(receiving.sum()))
        shares = Spread.of(over[:, None], receiving)
        return {"end": spec["end"], "levels": levels.document(), "over": shares.document()}

    def combine(self, label: Document, partials: Sequence[Document]) -> RelayUsersResult | list[Part]:
        """The run doubles while the limit lies within the share's uncertainty."""
        given, timing, levels, samples = self.given, self.timing, Distribution(), partials[-1]["end"]
        over = Spread.merged(each["over"] for each in partials)
        half = Spread.merged(each["over"] for each in partials if each["end"] <= samples // 2)
        doubt = in_doubt("share", given.max_percent, self._interval(over, DECIDING))
        if doubt and not timing.doubts and (further := timing.clock.doubled(label, samples, timing.doublings)):
            return further
        for partial in partials:
            levels.merge(Distribution.from_document(partial["levels"]))
        percent, doubt = _percent(over), next(iter(timing.doubts), doubt)
        reason = (
            f"The interference is over {given.protection_dbw_hz:g} dB(W/Hz) for {percent:.3g} % of the time for which "
            f"the station receives (limit {given.max_percent:g} %). {doubt or ''}"
        )
        if not over.size:
            reason = doubt = "No research satellite rose above the station's least elevation, so it never received."
        at_limit_db, (levels_db, exceeded) = levels.level_exceeded_db(exact(given.max_percent)), levels.cdf()
        return RelayUsersResult(
            verdict="inconclusive" if doubt else "pass" if percent <= given.max_percent else "fail",
            verdict_reason=reason.rstrip(),
            protection_dbw_hz=given.protection_dbw_hz,
            max_percent=given.max_percent,
            percent_exceeded=percent,
            percent_exceeded_interval=self._interval(over, SHOWN),
            first_half_percent_exceeded=_percent(half),
            percent_of_all_time=percent * over.size / samples,
            receiving_percent_of_all_time=100 * over.size / samples,
            max_interference_dbw_hz=levels.max_db,
            margin_db=None if at_limit_db is None else given.protection_dbw_hz - at_limit_db,
            cdf=InterferenceCdf(interference_dbw_hz=levels_db, percent_exceeded=exceeded),
            run=timing.sampling(samples),
        )

    def _interval(self, over: Spread, confidence: float) -> Bounds:
        """The stretch that is imagined is over the protection level throughout."""
        if not over.size:
            return 0, 100
        if self.timing.timeline.unbroken:
            return _percent(over), _percent(over)
        unseen = self.timing.timeline.stretch / over.size
        low, high = share_interval(np.minimum(over.means, 1), over.variances(confidence), unseen, confidence)
        return 100 * float(low[0]), 100 * float(high[0])


def _percent(over: Spread) -> float:
    return 100 * min(float(over.means[0]), 1)
