"""The `mss_into_fixed` scenario. A hop's own radio or fading comes first, then its route's, then the scenario's."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.model import Model, Whole
from core.models.inputs.quantities import Auto, FrequencyGhz, LevelDb, LossDb, Seconds
from core.models.routes import MAX_HOPS, HopPath, RelayReceiver, RoutePath
from core.studies.common.interface import Scenario
from core.studies.common.sharing.life import OverTheLife
from core.studies.mss_into_fixed.inputs.fading import Fading
from core.studies.mss_into_fixed.inputs.objectives import Performance
from core.studies.mss_into_fixed.inputs.system import MssSystem

MAX_TOTAL_HOPS = 1000
SHORTEST_STEP_S = 0.01


class Radio(RelayReceiver):
    eirp_dbw: LevelDb
    """Of the transmitter at the hop's far end."""


class RadioHop(HopPath):
    radio: Radio | None = None
    """This hop's equipment, in place of its route's."""
    fading: Fading | None = None
    """This hop's fading, in place of its route's."""
    frequency_ghz: FrequencyGhz | None = None
    """In place of the radio's, for a route that changes channel from hop to hop."""
    obstruction_loss_db: LossDb = 0.0
    """For a hop without first Fresnel zone clearance."""


class RadioRoute(RoutePath):
    hops: Annotated[list[RadioHop], Field(min_length=1, max_length=MAX_HOPS)]
    """In order. Each ends at a receiver that points back at the station before."""
    radio: Radio | None = None
    """This route's equipment, in place of the scenario's."""
    fading: Fading | None = None
    """This route's fading, in place of the scenario's."""
    performance: Performance | None = None
    """This route's objectives, in place of the scenario's."""


class AzimuthSweep(Model):
    """Turns one hop's receiving dish all the way round. Routes and hops are counted from 0."""

    route: Whole = Field(0, ge=0, le=MAX_TOTAL_HOPS)
    """The route's place in `routes`, from 0."""
    hop: Whole = Field(0, ge=0, le=MAX_HOPS)
    """The hop's place in that route, from 0."""
    step_deg: float = Field(2.0, ge=0.1, le=90)
    """Between the azimuths tried."""


class MssRun(OverTheLife):
    step_s: Annotated[float, Field(ge=SHORTEST_STEP_S, le=86_400)] | Auto = "auto"
    """Of the interference. Fading has its own."""
    duration_s: Seconds | Auto = "auto"
    """The time to simulate, which is spread over the life."""
    max_duration_s: Seconds | None = None
    """An automatic run doubles, up to this, for each route that is undecided or has not settled."""
    tolerance_db: float = Field(0.5, ge=0.01, le=10)
    """The statistics have settled if their 95 % intervals reach no further from them."""
    start_utc_hour: float = Field(0.0, ge=0, le=24)
    """The hour at t = 0, which sets the traffic."""

    @model_validator(mode="after")
    def _cap_has_a_use(self) -> Self:
        if self.max_duration_s is not None and self.duration_s != "auto":
            raise refusal("max_duration_s", "The duration is fixed", self.max_duration_s, 'only with duration_s "auto"')
        return self


class MssScenario(Scenario):
    """Interference from a 2 GHz mobile-satellite system into line-of-sight radio relays (ITU-R M.1319)."""

    kind: Literal["mss_into_fixed"]
    """A 2 GHz mobile-satellite system into radio relays."""
    mss: MssSystem
    """The mobile-satellite system that interferes (M.1319 step 2)."""
    routes: list[RadioRoute] = Field(min_length=1, max_length=MAX_TOTAL_HOPS)
    """The line-of-sight routes that suffer (M.1319 step 1)."""
    radio: Radio | None = None
    """The equipment of every hop that has none of its own or of its route's."""
    fading: Fading | None = None
    """The fading of every hop that has none of its own or of its route's."""
    performance: Performance = Performance()
    """What each route must achieve, unless it says otherwise (M.1319 §2.1)."""
    polarization_advantage_db: LossDb = 1.7
    """Inside both 3 dB beams. The default, for F.1245, is unconfirmed."""
    azimuth_sweep: AzimuthSweep | None = None
    """Turns one receiver all the way round, to find its worst azimuth."""
    run: MssRun = MssRun()
    """How time is sampled (M.1319 step 6). The defaults suit most studies."""

    @model_validator(mode="after")
    def _routes_are_complete(self) -> Self:
        if (total := sum(len(route.hops) for route in self.routes)) > MAX_TOTAL_HOPS:
            raise refusal("routes", "Too many hops in all", total, f"up to {MAX_TOTAL_HOPS}")
        for index, route in enumerate(self.routes):
            for name in ("radio", "fading"):
                if not (getattr(self, name) or getattr(route, name) or all(getattr(hop, name) for hop in route.hops)):
                    allowed = f"{name} in the scenario, on the route or on each of its hops"
                    raise refusal(f"routes[{index}].{name}", "This field is required", None, allowed)
        if sweep := self.azimuth_sweep:
            if sweep.route >= len(self.routes):
                raise refusal("azimuth_sweep.route", "No such route", sweep.route, f"0 to {len(self.routes) - 1}")
            if sweep.hop >= (hops := len(self.routes[sweep.route].hops)):
                raise refusal("azimuth_sweep.hop", "No such hop", sweep.hop, f"0 to {hops - 1}")
        return self
