"""The flux that every spot beam of every satellite in view gives a route's receivers (M.1319 §2.2, step 2)."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from core.geometry import dot
from core.mss.links import HopLink
from core.mss.scenario import MssScenario
from core.mss.traffic import beam_loads
from core.sharing.links import spreading_db
from core.sharing.passes import Passes
from core.sharing.reception import Arrivals
from core.spot_beams import BeamSet, satellite_axes
from core.types import Floats, Ints
from core.units import from_db

_ENTRIES_A_BEAMWIDTH, _MOST_ENTRIES = 2000, 2**21


class Payload:
    def __init__(self, scenario: MssScenario) -> None:
        mss = scenario.mss
        self.scenario, self.plan, self.orbits = scenario, mss.carriers, mss.orbits()
        self.beams, self.blocks, self.pattern = BeamSet.of(mss.beams), mss.blocks_of_beams(), mss.antenna.build()
        self.circular = bool((self.beams.axis_ratio == 1).all())
        self._per_radian = _ENTRIES_A_BEAMWIDTH / math.radians(max(self.pattern.beamwidth_deg, 1e-6))
        self.tabulated = self.circular and 2 * self._per_radian < _MOST_ENTRIES

    def overlaps(self, hop: HopLink) -> Floats:
        """By beam, the carriers inside the hop's band at full load."""
        return self.plan.overlaps(hop.radio.frequency_ghz, hop.radio.bandwidth_mhz)[self.blocks]

    def heard_beams(self, hops: Sequence[HopLink]) -> Ints:
        return np.flatnonzero(np.any([self.overlaps(hop) > 0 for hop in hops], axis=0))

    def arrivals(self, hops: Sequence[HopLink], steps: range, step_s: float) -> Iterator[Arrivals]:
        """For each hop in turn. Only a beam with no carrier in the hop's band is left out."""
        places_km, heard = np.array([hop.listener.span.position_km for hop in hops]), self.heard_beams(hops)
        passes = Passes.over(places_km, self.orbits, steps, step_s)
        axes, scenario = satellite_axes(passes.positions_km, passes.headings()), self.scenario
        loads = beam_loads(scenario.mss.traffic, scenario.run.start_utc_hour, passes, axes, self.beams.axis[heard])
        for hop, place_km in zip(hops, places_km, strict=True):
            seen, directions, ranges_km = passes.seen_from(place_km)
            overlaps = self.overlaps(hop)
            own = np.flatnonzero(overlaps[heard])
            beams = heard[own]
            carriers = loads[seen] if len(own) == len(heard) else loads[seen].take(own, axis=1)
            if self.plan.filling == "even":
                carriers *= overlaps[beams] * self.beams.power_share[beams]
            else:
                carriers = np.minimum(carriers * self.plan.counts()[self.blocks[beams]], overlaps[beams])
                carriers *= self.beams.power_share[beams]
            downwards = -np.einsum("eij,ej->ei", axes[seen], directions)
            gains = self._gains(downwards, beams)
            low = dot(directions, hop.listener.axes[2]) <= math.sin(math.radians(hop.listener.beam_top_deg)) + 1e-12
            in_beam = np.zeros(len(seen))
            in_beam[low] = dot(np.where(gains[low] >= from_db(-3), gains[low], 0), carriers[low])
            one_carrier = from_db(self.plan.eirp_dbw - spreading_db(1)) / ranges_km**2
            flux = one_carrier * dot(gains, carriers)
            yield Arrivals(len(steps), passes.samples[seen], directions, flux, one_carrier * in_beam)

    def _gains(self, directions: Floats, beams: Ints) -> Floats:
        """Relative to the beam's axis, by direction and beam. Circular beams are read from a table, by chord."""
        if not self.tabulated:
            each = self.beams
            chosen = BeamSet(*(x[beams] for x in (each.axis, each.major, each.minor, each.axis_ratio, each.power_share)))
            return self._relative(chosen.off_axis_deg(directions))
        square = 2 * self._per_radian**2
        chords: Floats = np.einsum("ei,ib->eb", directions, np.ascontiguousarray(-square * self.beams.axis[beams].T))
        chords += square * (1 + 1e-14)
        return self._table.take(np.sqrt(chords, out=chords).astype(np.int64))

    def _relative(self, off_axis_deg: Floats) -> Floats:
        return np.exp(math.log(10) / 10 * (self.pattern.gain_dbi(off_axis_deg) - self.pattern.boresight_gain_dbi))

    @cached_property
    def _table(self) -> Floats:
        chords = (np.arange(math.ceil(2 * self._per_radian) + 2) + 0.5) / self._per_radian
        return self._relative(np.degrees(2 * np.arcsin(np.minimum(chords / 2, 1))))
