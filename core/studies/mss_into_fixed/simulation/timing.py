"""The steps and the length of a run, and what it should cost (M.1319 §2.2, step 6 and Notes 1 and 2)."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.engine.sharing.passes import SCREEN_CPU_S, crossing_step_s, mean_in_view, sky_rate_rad_s, stretch_steps
from core.engine.sharing.timeline import Timeline
from core.physics.constants import DAY_S, EARTH_RADIUS_KM, HOUR_S
from core.studies.common.sharing.runs import Clock, checked_clock, doublings_of, step_doubts
from core.studies.mss_into_fixed.inputs.scenario import SHORTEST_STEP_S, MssScenario
from core.studies.mss_into_fixed.simulation.beams import Payload
from core.studies.mss_into_fixed.simulation.links import HopLink, RouteLinks
from core.studies.mss_into_fixed.simulation.traffic import is_constant, is_daily

_EVENTS_WANTED, _LONGEST_FOR_EVENTS_S = 100, 30 * DAY_S
_STRETCHES_WANTED, _LONGEST_FOR_STRETCHES_S, _CHEAP_CPU_S = 2**19, 10 * DAY_S, 2.0
_STILL_RAD = 1e-6
"""A satellite that moves no further over the ground in the whole life is taken as fixed."""
_CHUNK_GAINS, _CHUNK_SAMPLES = 2_000_000, 65_536
_POSITION_S, _ARRIVAL_S, _HOP_SAMPLE_S = 1.5e-7, 2.5e-7, 3.3e-8
_TABLE_GAIN_S, _EXACT_GAIN_S, _LOAD_S, _REGION_S = 5.5e-9, 5.5e-8, 2e-8, 3e-9


def is_whole(length_s: float, cycle_s: float) -> bool:
    """Whether it holds a whole number of cycles."""
    return abs(math.remainder(length_s, cycle_s)) < 1e-3


class MssModel:
    """A scenario with all that follows from it before any sample is taken."""

    def __init__(self, scenario: MssScenario) -> None:
        self.scenario, self.payload, run = scenario, Payload(scenario), scenario.run
        self.routes = [RouteLinks.of(scenario, index) for index in range(len(scenario.routes))]
        self.shells = self.payload.orbits.shells()[0]
        self.longest_step_s = self._longest_step_s()
        self.step_s = self.longest_step_s if run.step_s == "auto" else run.step_s
        self.in_view = mean_in_view(
            self.payload.orbits, [route.hops[0].listener.span.position_km for route in self.routes]
        )
        self.moving = self.shells[self.shells.ground_rate_rad_s * run.life_s > _STILL_RAD]
        step_cpu_s = np.mean([self._in_view_cpu_s(route.hops) + self._fades_cpu_s(route) for route in self.routes])
        self.stretch = stretch_steps(self.payload.orbits, self.step_s, float(step_cpu_s), run.life_s)
        self.screened = len(self.payload.orbits) / self.stretch
        self.records_s = [record_s for route in self.routes for record_s in route.records_s]
        self.duration_s = self._first_round_s() if run.duration_s == "auto" else run.duration_s
        self.timeline, self.cycle_s = self._timeline(self.duration_s)
        self.clocks = [self._clock(route) for route in self.routes]
        self.doublings = self._doublings()

    def _longest_step_s(self) -> float:
        """For a satellite's crossing of each dish's beam, and a station's crossing of a spot beam (Note 1)."""
        shells, listeners = self.shells, [hop.listener for route in self.routes for hop in route.hops]
        steps_s = [crossing_step_s(x.pattern.beamwidth_deg, sky_rate_rad_s(shells, x.beam_top_deg)) for x in listeners]
        turn_rad_s = shells.ground_rate_rad_s + np.abs(shells.node_rate_rad_s * np.sin(shells.inclination_rad))
        sweep_rad_s = float((turn_rad_s * EARTH_RADIUS_KM / (shells.radius_km - EARTH_RADIUS_KM)).max())
        return max(min(*steps_s, crossing_step_s(self.payload.pattern.beamwidth_deg, sweep_rad_s)), SHORTEST_STEP_S)

    def _timeline(self, duration_s: float) -> tuple[Timeline, float | None]:
        """It comes with the cycle of the interference, if the run goes through one in order.

        A record of whole days has a daily pattern, which must meet the traffic's at the right hours.
        """
        run = self.scenario.run
        drawn = Timeline(self.step_s, self.stretch, run.life_s, run.seed)
        if not len(self.moving):
            cycle_s = min(DAY_S, run.life_s) if is_daily(self.scenario.mss.traffic) else None
            return replace(drawn, unbroken=True), cycle_s
        if duration_s >= run.life_s:
            return replace(drawn, unbroken=True), run.life_s
        if duration_s >= DAY_S and any(is_whole(each, DAY_S) for each in self.records_s):
            return replace(drawn, keeps_the_hour=True), DAY_S
        return drawn, None

    def _first_round_s(self) -> float:
        """The longest of a day and of what the orbits, the rarest objective and the records of fades need."""
        run = self.scenario.run
        second_cpu_s = sum(self.step_cpu_s(x.hops) + self._fades_cpu_s(x) for x in self.routes) / self.step_s
        orbits_s = min(
            _STRETCHES_WANTED * self.stretch * self.step_s,
            max(_LONGEST_FOR_STRETCHES_S, _CHEAP_CPU_S / second_cpu_s),
            HOUR_S / second_cpu_s,
            run.life_s if len(self.moving) else 0,
        )
        needs_s = [
            _EVENTS_WANTED * 100 / objective.percent_of_time * max(route.fade_steps_s, default=self.step_s)
            for route in self.routes
            for objective in route.performance.objectives
        ]
        wanted_s = max(DAY_S, 2 * self.step_s, orbits_s, min(max(needs_s, default=0), _LONGEST_FOR_EVENTS_S))
        if record_s := max((each for each in self.records_s if each * second_cpu_s <= HOUR_S), default=0):
            wanted_s = record_s * math.ceil(wanted_s / record_s - 1e-9)
        if cycle_s := self._timeline(wanted_s)[1]:
            wanted_s = cycle_s * math.ceil(wanted_s / cycle_s - 1e-9)
        return min(wanted_s, run.max_duration_s or wanted_s)

    def step_cpu_s(self, hops: Sequence[HopLink]) -> float:
        """Of one step of the interference."""
        return SCREEN_CPU_S * self.screened + self._in_view_cpu_s(hops)

    def _fades_cpu_s(self, route: RouteLinks) -> float:
        """Of the samples in one step."""
        return _HOP_SAMPLE_S * (len(route.hops) + 1) * self.step_s / min([self.step_s, *route.fade_steps_s])

    def _in_view_cpu_s(self, hops: Sequence[HopLink]) -> float:
        payload, traffic = self.payload, self.scenario.mss.traffic
        gains = sum(np.count_nonzero(payload.overlaps(hop)) for hop in hops)
        load_s = 0 if is_constant(traffic) else _LOAD_S + _REGION_S * len(traffic.regions)
        beams_s = gains * (_TABLE_GAIN_S if payload.tabulated else _EXACT_GAIN_S) + load_s * len(
            payload.heard_beams(hops)
        )
        return float(self.in_view * (2 * _POSITION_S + _ARRIVAL_S * len(hops) + beams_s))

    def chunk(self, hops: Sequence[HopLink], sample_s: float) -> int:
        """How many samples to take at once."""
        per_step = self.screened + self.in_view * (10 + len(self.payload.heard_beams(hops)))
        return int(min(_CHUNK_GAINS / per_step * self.step_s / sample_s, _CHUNK_SAMPLES))

    def _clock(self, route: RouteLinks) -> Clock:
        sample_s = min([self.step_s, *route.fade_steps_s])
        cpu_s = (self._fades_cpu_s(route) + self.step_cpu_s(route.hops)) * sample_s / self.step_s
        return checked_clock(self._length_field, sample_s, self.duration_s, cpu_s)

    @property
    def _length_field(self) -> str:
        return "run.max_duration_s" if self.scenario.run.max_duration_s else "run.duration_s"

    def _doublings(self) -> int:
        """Refuses a run that is too large in all."""
        run, cpu_s = self.scenario.run, sum(clock.cpu_s for clock in self.clocks)
        doublings = doublings_of(self.duration_s, run.max_duration_s, cpu_s) if run.duration_s == "auto" else 0
        finest = min(self.clocks, key=lambda clock: clock.step_s)
        checked_clock(self._length_field, finest.step_s, self.duration_s * 2**doublings, cpu_s / finest.samples)
        return doublings

    def clock_of(self, route: int, samples: int) -> Clock:
        return replace(self.clocks[route], samples=samples)

    def doubts(self, duration_s: float) -> list[str]:
        """Why a run of this length cannot show the interference as it is."""
        short = self.cycle_s is not None and duration_s + self.step_s < self.cycle_s
        return [
            *step_doubts("run", self.step_s, self.longest_step_s),
            *[f"run.duration_s: Too short to cover a day's traffic; use {self.cycle_s or 0:.0f} s or more."] * short,
        ]
