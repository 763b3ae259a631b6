"""The length of a simulation in time, as a scenario gives it and as it is run."""

from dataclasses import dataclass, replace
from typing import Self

from pydantic import model_validator

from core.engine.sharing.passes import SCREEN_CPU_S, stretch_steps
from core.engine.sharing.timeline import Timeline
from core.models.inputs.errors import refusal
from core.models.inputs.quantities import Auto, Seconds, StepS
from core.physics.orbits import Orbits
from core.studies.common.sharing.facts import Sampling
from core.studies.common.sharing.life import OverTheLife
from core.studies.common.sharing.runs import Clock, checked_clock, doublings_of, step_doubts


class Timed(OverTheLife):
    step_s: StepS | Auto = "auto"
    """Between samples. `auto` puts five in the quickest crossing of a beam."""
    duration_s: Seconds = 30 * 86_400.0
    """The time to simulate first, which is spread over the life."""
    max_duration_s: Seconds | None = None
    """While a limit lies within the sampling uncertainty the run doubles: up to this, or else three times."""

    @model_validator(mode="after")
    def _cap_is_no_shorter(self) -> Self:
        if self.max_duration_s is not None and self.max_duration_s < self.duration_s:
            raise refusal("max_duration_s", "Below duration_s", self.max_duration_s, f"{self.duration_s:.10g} or more")
        return self


@dataclass(frozen=True)
class Timing:
    timeline: Timeline
    clock: Clock
    """Of the first round."""
    doublings: int
    doubts: list[str]
    """Why the step cannot support a verdict, if it cannot."""

    @classmethod
    def of(cls, path: str, given: Timed, longest_step_s: float, orbits: Orbits, screens: int, cpu_s: float) -> Self:
        """A sample costs `cpu_s`, and each stretch so many screens of the orbits besides."""
        step_s = longest_step_s if given.step_s == "auto" else given.step_s
        stretch, unbroken = (
            stretch_steps(orbits, step_s, cpu_s / screens, given.life_s),
            given.duration_s >= given.life_s,
        )
        cpu_s += screens * SCREEN_CPU_S * len(orbits) / stretch
        length = "life_s" if given.duration_s > given.life_s else "duration_s"
        clock = checked_clock(f"{path}.{length}", step_s, getattr(given, length), cpu_s)
        doublings = 0 if unbroken else doublings_of(given.duration_s, given.max_duration_s, clock.cpu_s)
        if doublings and given.max_duration_s:
            checked_clock(f"{path}.max_duration_s", step_s, given.duration_s * 2**doublings, cpu_s)
        timeline = Timeline(step_s, stretch, given.life_s, given.seed, unbroken)
        return cls(timeline, clock, doublings, step_doubts(path, step_s, longest_step_s))

    def sampling(self, samples: int) -> Sampling:
        return replace(self.clock, samples=samples).sampling(self.timeline)
