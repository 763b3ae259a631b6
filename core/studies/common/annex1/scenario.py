"""What every study built on the simulation of Annex 1 takes."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from core.engine.beams.simulation import Method
from core.engine.common.timing import MAX_DURATION_S
from core.models.inputs.errors import refusal
from core.models.inputs.model import Whole
from core.models.ngso import NgsoSystem
from core.studies.common.site.scenario import LifeOptions, VictimFields


class Run(LifeOptions):
    step_s: Annotated[float, Field(ge=1e-4, le=3600)] | Literal["auto"] = "auto"
    """Between samples. `auto` is S.1592 eq. (34), which catches a pass through the victim's beam."""
    duration_s: Annotated[float, Field(gt=0, le=MAX_DURATION_S)] | Literal["auto"] = "auto"
    """Of one unbroken run; a day is 86400. `auto` is as long as the limits need (S.1592 §5.6)."""
    max_duration_s: float | None = Field(None, gt=0, le=MAX_DURATION_S)
    """The cap on an automatic duration. By default a year, or what a CPU hour buys, but the first round at least."""
    hits: Whole = Field(5, ge=1, le=100)
    """Samples across the victim's 3 dB beam, for the automatic step (Nhits of S.1592 eq. 34)."""
    method: Literal["auto", "lifetime", Method] = "auto"
    """`auto` samples the whole life, unless a step or a duration is given; then it is one unbroken `fast` run."""
    start_utc_hour: float = Field(0.0, ge=0, le=24)
    """The hour at t = 0. It shifts the traffic curve, and nothing else."""

    @property
    def chosen_method(self) -> Method | Literal["lifetime"]:
        if self.method != "auto":
            return self.method
        return "lifetime" if (self.step_s, self.duration_s, self.max_duration_s) == ("auto", "auto", None) else "fast"

    @model_validator(mode="after")
    def _fields_suit_the_method(self) -> Self:
        self.check_span(self.method, duration_s=self.duration_s, max_duration_s=self.max_duration_s)
        if self.max_duration_s is not None and self.duration_s != "auto":
            raise refusal(
                "max_duration_s",
                "Has no effect on a fixed duration",
                self.max_duration_s,
                'only with duration_s "auto"',
            )
        return self


class EpfdFields(VictimFields):
    """What every study built on the simulation of Annex 1 takes."""

    ngso: NgsoSystem
    """The system that interferes: its orbits, beams, power and rules (S.1592 §2)."""
    run: Run = Run()
    """How time is sampled. The defaults suit most studies."""
