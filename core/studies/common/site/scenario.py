"""The fields of a scenario that describe its victim."""

from pydantic import Field

from core.engine.common.timing import MAX_DURATION_S
from core.limits.limit import LimitChoice
from core.models.gso import GsoFields
from core.models.inputs.errors import refusal
from core.models.inputs.model import Model, Whole
from core.models.inputs.quantities import BandwidthKhz
from core.physics.constants import HOUR_S
from core.studies.common.interface import Scenario

MAX_SAMPLES = 10**10
MAX_CPU_HOURS = 200


class LifeOptions(Model):
    """The fields of `run` that every study at one site has."""

    life_s: float = Field(315_576_000.0, ge=60, le=MAX_DURATION_S)
    """The span that the `lifetime` method samples, and over which another method's pass is checked. Ten years."""
    precision_db: float = Field(0.25, ge=0.02, le=10)
    """Sampling the life goes on until each level in `percentiles` is known to within ± this."""
    max_cpu_s: float | None = Field(None, ge=0.1, le=MAX_CPU_HOURS * HOUR_S)
    """The cap on sampling the life, in CPU time at the estimate's prices. By default 60, or more for a dear system."""
    start_s: float | None = Field(None, ge=0, le=MAX_DURATION_S)
    """Where in the life a run of fixed duration begins, with no links. A result's `replay` uses it."""
    seed: Whole = Field(0, ge=0, le=2**63 - 1)
    """Fixes the instants that are sampled, and the draws of `random` selection."""

    def check_span(self, method: str, **spans_s: float | str | None) -> None:
        """`spans_s` are the run's fields that say how long an unbroken run is."""
        for name, value in {**spans_s, "start_s": self.start_s}.items():
            if method == "lifetime" and value not in (None, "auto"):
                raise refusal(
                    name, "The lifetime method samples the whole life; give life_s", value, "only with another method"
                )
        if self.start_s is not None and spans_s["duration_s"] == "auto":
            raise refusal("start_s", "Needs a fixed duration", self.start_s, "only with a number for duration_s")


class VictimFields(Scenario):
    """What every study of epfd takes."""

    frequency_ghz: float = Field(ge=0.1, le=100_000)
    """Of the downlink. It sets the wavelength, and selects the Article 22 tables."""
    reference_bandwidth_khz: BandwidthKhz = 40.0
    """The bandwidth of the result's levels. Each limit is judged in its own."""
    gso: GsoFields
    limits: LimitChoice = "auto"
    """`auto` is every Article 22 table that matches the victim. Or list tables and curves of your own, or say `none`.
    The criteria of `gso.link` apply besides.
    """
