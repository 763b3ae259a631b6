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
    duration_s: Annotated[float, Field(gt=0, le=MAX_DURATION_S)] | Literal["auto"] = "auto"
    max_duration_s: float | None = Field(None, gt=0, le=MAX_DURATION_S)
    """The cap on an automatic duration. By default a year, or what a CPU hour buys, but the first round at least."""
    hits: Whole = Field(5, ge=1, le=100)
    """Samples across the victim's 3 dB beam, for the automatic step (Nhits of eq. 34)."""
    method: Literal["auto", "lifetime", Method] = "auto"
    """`auto` is `lifetime`, unless a step, a duration or a cap on the duration is given; then it is `fast`."""
    start_utc_hour: float = Field(0.0, ge=0, le=24)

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
    run: Run = Run()
