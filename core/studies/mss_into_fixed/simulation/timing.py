"""The steps and the length of a run, and what it should cost (M.1319 §2.2, step 6 and Notes 1 and 2)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.engine.sharing.passes import crossing_step_s, mean_in_view, screen_stride, sky_rate_rad_s
from core.physics.constants import DAY_S, EARTH_RADIUS_KM, HOUR_S
from core.studies.common.sharing.runs import Clock, checked_clock, cycle_doubts, cycle_s, step_doubts
from core.studies.mss_into_fixed.inputs.scenario import SHORTEST_STEP_S, MssScenario
from core.studies.mss_into_fixed.simulation.beams import Payload
from core.studies.mss_into_fixed.simulation.links import HopLink, RouteLinks
from core.studies.mss_into_fixed.simulation.traffic import is_constant

_EVENTS_WANTED, _LONGEST_FIRST_ROUND_S, _USUAL_DOUBLINGS = 100, 30 * DAY_S, 3
_CHUNK_GAINS, _CHUNK_SAMPLES = 2_000_000, 65_536
_POSITION_S, _ARRIVAL_S, _HOP_SAMPLE_S = 1.5e-7, 2.5e-7, 3.3e-8
_TABLE_GAIN_S, _EXACT_GAIN_S, _LOAD_S, _REGION_S = 5.5e-9, 5.5e-8, 2e-8, 3e-9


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
        self.screened = len(self.payload.orbits) / screen_stride(self.shells, self.step_s)
        self.duration_s = self._first_round_s() if run.duration_s == "auto" else run.duration_s
        self.clocks = [self._clock(route) for route in self.routes]
        self.doublings = self._doublings()

    def _longest_step_s(self) -> float:
        """For a satellite's crossing of each dish's beam, and a station's crossing of a spot beam (Note 1)."""
        shells, listeners = self.shells, [hop.listener for route in self.routes for hop in route.hops]
        steps_s = [crossing_step_s(x.pattern.beamwidth_deg, sky_rate_rad_s(shells, x.beam_top_deg)) for x in listeners]
        turn_rad_s = shells.ground_rate_rad_s + np.abs(shells.node_rate_rad_s * np.sin(shells.inclination_rad))
        sweep_rad_s = float((turn_rad_s * EARTH_RADIUS_KM / (shells.radius_km - EARTH_RADIUS_KM)).max())
        return max(min(*steps_s, crossing_step_s(self.payload.pattern.beamwidth_deg, sweep_rad_s)), SHORTEST_STEP_S)

    def _first_round_s(self) -> float:
        """A day, the orbits' cycle, or what the rarest objective needs, whichever is longest."""
        needs_s = [
            _EVENTS_WANTED * 100 / objective.percent_of_time * self.independent_s(route)
            for route in self.routes
            for objective in route.performance.objectives
        ]
        wanted_s = max(
            DAY_S, 2 * self.step_s, cycle_s(self.shells), min(max(needs_s, default=0), _LONGEST_FIRST_ROUND_S)
        )
        return min(wanted_s, self.scenario.run.max_duration_s or wanted_s)

    def independent_s(self, route: RouteLinks) -> float:
        """The time between samples that tell something new."""
        return max(route.fade_steps_s, default=self.step_s)

    def step_cpu_s(self, hops: Sequence[HopLink]) -> float:
        """Of one step of the interference."""
        payload, traffic = self.payload, self.scenario.mss.traffic
        gains = sum(np.count_nonzero(payload.overlaps(hop)) for hop in hops)
        load_s = 0 if is_constant(traffic) else _LOAD_S + _REGION_S * len(traffic.regions)
        beams_s = gains * (_TABLE_GAIN_S if payload.tabulated else _EXACT_GAIN_S) + load_s * len(
            payload.heard_beams(hops)
        )
        return float(_POSITION_S * self.screened + self.in_view * (2 * _POSITION_S + _ARRIVAL_S * len(hops) + beams_s))

    def chunk(self, hops: Sequence[HopLink], sample_s: float) -> int:
        """How many samples to take at once."""
        per_step = self.screened + self.in_view * (10 + len(self.payload.heard_beams(hops)))
        return int(min(_CHUNK_GAINS / per_step * self.step_s / sample_s, _CHUNK_SAMPLES))

    def _clock(self, route: RouteLinks) -> Clock:
        sample_s = min([self.step_s, *route.fade_steps_s])
        cpu_s = _HOP_SAMPLE_S * (len(route.hops) + 1) + self.step_cpu_s(route.hops) * sample_s / self.step_s
        return checked_clock(self._length_field, sample_s, self.duration_s, cpu_s)

    @property
    def _length_field(self) -> str:
        return "run.max_duration_s" if self.scenario.run.max_duration_s else "run.duration_s"

    def _doublings(self) -> int:
        """Without `max_duration_s`, three, or as many as a CPU hour buys. Refuses a run that is too large in all."""
        run, cpu_s, doublings = self.scenario.run, sum(clock.cpu_s for clock in self.clocks), 0
        while run.duration_s == "auto" and (
            self.duration_s * 2 ** (doublings + 1) <= run.max_duration_s
            if run.max_duration_s
            else doublings < _USUAL_DOUBLINGS and cpu_s * 2 ** (doublings + 1) <= HOUR_S
        ):
            doublings += 1
        finest = min(self.clocks, key=lambda clock: clock.step_s)
        checked_clock(self._length_field, finest.step_s, self.duration_s * 2**doublings, cpu_s / finest.samples)
        return doublings

    def clock_of(self, route: int, samples: int) -> Clock:
        return replace(self.clocks[route], samples=samples)

    def doubts(self, duration_s: float) -> list[str]:
        """Why a run of this length cannot show the interference as it is."""
        daily = duration_s < 0.99 * DAY_S and not is_constant(self.scenario.mss.traffic)
        return [
            *step_doubts("run", self.step_s, self.longest_step_s),
            *cycle_doubts("run", duration_s, self.shells),
            *["run.duration_s: Too short to cover a day's traffic; use 86400 s or more."] * daily,
        ]
