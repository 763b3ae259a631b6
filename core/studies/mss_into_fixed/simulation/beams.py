"""The flux that every spot beam of every satellite in view gives a route's receivers (M.1319 §2.2, step 2)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields
from functools import cached_property

import numpy as np

from core.engine.sharing.passes import Passes
from core.engine.sharing.reception import Arrivals
from core.engine.sharing.timeline import Timeline
from core.models.spot_beams import BeamSet, satellite_axes
from core.physics.geometry import dot
from core.physics.propagation import spreading_db
from core.physics.units import from_db
from core.studies.mss_into_fixed.inputs.scenario import MssScenario
from core.studies.mss_into_fixed.simulation.links import HopLink
from core.studies.mss_into_fixed.simulation.traffic import CACHED_VALUES, beam_loads
from core.types import Bools, Floats, Ints

_ENTRIES_A_BEAMWIDTH, _MOST_ENTRIES = 2000, 2**21
_AXES_TRIED = 50


class Payload:
    def __init__(self, scenario: MssScenario) -> None:
        mss = scenario.mss
        self.scenario, self.plan, self.orbits = scenario, mss.carriers, mss.orbits()
        self.beams, self.blocks, self.pattern = BeamSet.of(mss.beams), mss.blocks_of_beams(), mss.antenna.build()
        self._leans_deg = np.degrees(np.arccos(self.beams.axis[:, 2]))
        self.circular = bool((self.beams.axis_ratio == 1).all())
        self._per_radian = _ENTRIES_A_BEAMWIDTH / math.radians(max(self.pattern.beamwidth_deg, 1e-6))
        self.tabulated = self.circular and 2 * self._per_radian < _MOST_ENTRIES

    def overlaps(self, hop: HopLink) -> Floats:
        """By beam, the carriers inside the hop's band at full load."""
        return self.plan.overlaps(hop.radio.frequency_ghz, hop.radio.bandwidth_mhz)[self.blocks]

    def heard_beams(self, hops: Sequence[HopLink]) -> Ints:
        return np.flatnonzero(np.any([self.overlaps(hop) > 0 for hop in hops], axis=0))

    def off_nadir_deg(self, hop: HopLink) -> Floats:
        """Each angle at which a beam that this hop hears leans."""
        return np.unique(self._leans_deg[self.heard_beams([hop])].round(2))

    def most_carriers(self, hop: HopLink, off_nadir_deg: Floats) -> Floats:
        """About how many on-axis carriers a satellite is worth at each angle, at full load and its worst heading.

        That is what its best beam gives, raised by as much as the others add on the axes of some.
        """
        if not (heard := self.heard_beams([hop])).size:
            return np.zeros_like(off_nadir_deg)
        carriers, beams = (self.overlaps(hop) * self.beams.power_share)[heard], self._chosen(heard)
        on_axes = self._gains(beams.axis[:: 1 + len(heard) // _AXES_TRIED], beams) * carriers
        apart_deg = np.abs(off_nadir_deg[:, None] - self._leans_deg[heard]) / beams.axis_ratio
        most: Floats = (self._relative(apart_deg) * carriers).max(axis=1) * on_axes.sum(1).max() / on_axes.max()
        return most

    def arrivals(self, hops: Sequence[HopLink], steps: range, timeline: Timeline) -> Iterator[Arrivals]:
        """For each hop in turn. Only a beam with no carrier in the hop's band is left out."""
        places_km, heard = np.array([hop.listener.span.position_km for hop in hops]), self.heard_beams(hops)
        passes = Passes.over(places_km, self.orbits, steps, timeline)
        axes, scenario = satellite_axes(passes.positions_km, passes.headings()), self.scenario
        loads = beam_loads(scenario.mss.traffic, scenario.run.start_utc_hour, passes, axes, self.beams.axis[heard])
        for hop, place_km in zip(hops, places_km, strict=True):
            seen, directions, ranges_km = passes.seen_from(place_km)
            downwards = -np.einsum("eij,ej->ei", axes[seen], directions)
            low = dot(directions, hop.listener.axes[2]) <= math.sin(math.radians(hop.listener.beam_top_deg)) + 1e-12
            every, in_beam = self._carriers_heard(hop, heard, loads, seen, downwards, low)
            one_carrier = from_db(self.plan.eirp_dbw - spreading_db(1)) / ranges_km**2
            yield Arrivals(len(steps), passes.samples[seen], directions, one_carrier * every, one_carrier * in_beam)

    def _carriers_heard(
        self, hop: HopLink, heard: Ints, loads: Floats, seen: Ints, downwards: Floats, low: Bools
    ) -> tuple[Floats, Floats]:
        """How many on-axis carriers each satellite is worth; and, if it is `low`, those within 3 dB of their axes."""
        own = np.flatnonzero(self.overlaps(hop)[heard])
        beams, loads = heard[own], loads if len(own) == len(heard) else loads.take(own, axis=1)
        overlaps, counts = self.overlaps(hop)[beams], self.plan.counts()[self.blocks[beams]]
        chosen = self._chosen(beams)
        (every, in_beam), size = np.zeros((2, len(seen))), 1 + CACHED_VALUES // max(len(beams), 1)
        for some in (slice(first, first + size) for first in range(0, len(seen), size)):
            carriers, gains = loads[seen[some]], self._gains(downwards[some], chosen)
            if self.plan.filling == "even":
                carriers *= overlaps * chosen.power_share
            else:
                carriers = np.minimum(carriers * counts, overlaps) * chosen.power_share
            every[some], near = dot(gains, carriers), gains[low[some]]
            in_beam[some][low[some]] = dot(near * (near >= from_db(-3)), carriers[low[some]])
        return every, in_beam

    def _chosen(self, beams: Ints) -> BeamSet:
        return BeamSet(*(getattr(self.beams, field.name)[beams] for field in fields(BeamSet)))

    def _gains(self, directions: Floats, beams: BeamSet) -> Floats:
        """Relative to the beam's axis, by direction and beam. Circular beams are read from a table, by chord."""
        if not self.tabulated:
            return self._relative(beams.off_axis_deg(directions))
        square = 2 * self._per_radian**2
        chords = directions @ (-square * beams.axis.T)
        chords += square * (1 + 1e-14)
        return self._table.take(np.sqrt(chords, out=chords).astype(np.int64), mode="clip")

    def _relative(self, off_axis_deg: Floats) -> Floats:
        return np.exp(math.log(10) / 10 * (self.pattern.gain_dbi(off_axis_deg) - self.pattern.boresight_gain_dbi))

    @cached_property
    def _table(self) -> Floats:
        chords = (np.arange(math.ceil(2 * self._per_radian) + 2) + 0.5) / self._per_radian
        return self._relative(np.degrees(2 * np.arcsin(np.minimum(chords / 2, 1))))
