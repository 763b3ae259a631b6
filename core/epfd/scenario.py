"""The scenario of kind `epfd`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from core.epfd.gso import GsoFields, GsoNetwork
from core.epfd.ngso import NgsoSystem
from core.inputs.errors import refusal
from core.inputs.model import Model, Whole
from core.limits.limit import BandwidthKhz, LimitChoice
from core.study import Scenario

MAX_DURATION_S = 1e9

Method = Literal["fast", "fine_step", "dual_step"]


class Run(Model):
    step_s: Annotated[float, Field(ge=1e-4, le=3600)] | Literal["auto"] = "auto"
    duration_s: Annotated[float, Field(gt=0, le=MAX_DURATION_S)] | Literal["auto"] = "auto"
    max_duration_s: float | None = Field(None, gt=0, le=MAX_DURATION_S)
    """The cap on an automatic duration. By default a year, or what a CPU hour buys, but the first round at least."""
    hits: Whole = Field(5, ge=1, le=100)
    """Samples across the victim's 3 dB beam, for the automatic step (Nhits of eq. 34)."""
    method: Method = "fast"
    start_utc_hour: float = Field(0.0, ge=0, le=24)
    seed: Whole = Field(0, ge=0, le=2**63 - 1)

    @model_validator(mode="after")
    def _cap_is_for_auto(self) -> Self:
        if self.max_duration_s is not None and self.duration_s != "auto":
            raise refusal(
                "max_duration_s",
                "Has no effect on a fixed duration",
                self.max_duration_s,
                'only with duration_s "auto"',
            )
        return self


class VictimFields(Scenario):
    """What every study of epfd takes."""

    frequency_ghz: float = Field(ge=0.1, le=100_000)
    reference_bandwidth_khz: BandwidthKhz = 40.0
    gso: GsoFields
    limits: LimitChoice = "auto"


class EpfdFields(VictimFields):
    """What every study built on the simulation of Annex 1 takes."""

    ngso: NgsoSystem
    run: Run = Run()


class EpfdScenario(EpfdFields):
    """The epfd that one non-GSO system puts into one GSO earth station (ITU-R S.1592 Annex 1)."""

    kind: Literal["epfd"]
    gso: GsoNetwork
