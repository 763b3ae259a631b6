"""The scenario of kind `aggregate_epfd`."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, ValidationInfo, field_validator, model_validator

from core.formats.masks.inline import MaskOrXml, ParametersOrXml, from_xml
from core.formats.masks.mask_xml import read_mask
from core.formats.masks.parameters_xml import read_parameters
from core.limits.limit import AggregateTableName, UserCurve
from core.models.constellation import Fleet
from core.models.distribution import BareCurve, Pairs
from core.models.gso import GsoNetwork
from core.models.inputs.errors import InputError, refusal
from core.models.inputs.model import Model, Name, Whole
from core.models.masks.parameters import OperatingParameters
from core.models.ngso import NgsoSystem
from core.studies.common.site.scenario import LifeOptions, VictimFields

MAX_SYSTEMS = 30
_SAME_FREQUENCY = 0.01


class _System(Model):
    name: Annotated[Name, Field(min_length=1)]
    """Its own name, which no other system has."""
    back_off_db: float = Field(0.0, ge=-100, le=100)
    """Lowers all its epfd by this much, to try out a share of the allowance."""


class BeamSystem(_System):
    ngso: NgsoSystem
    """Its orbits, beams and rules, as for kind `epfd`."""


class MaskSystem(_System):
    ngso: Fleet
    """Its orbits, as for kind `mask_epfd`."""
    mask: MaskOrXml
    """The most pfd that a satellite gives in each direction (S.1503 C4.2)."""
    operating_parameters: ParametersOrXml = OperatingParameters()
    """Which satellites count at each step (S.1503 D5.1.4). By default every one in view."""


class BareSystem(_System):
    distribution: Pairs | BareCurve
    """Pairs of a level in dB(W/m²), or null for no signal, and its share of the time; the shares add to 1.
    Or an object that holds them as `points`, and says which dish and bandwidth they are for.
    """

    @property
    def curve(self) -> BareCurve:
        given = self.distribution
        return given if isinstance(given, BareCurve) else BareCurve.model_construct(points=given)


def _form(system: Any) -> str:
    fields = system if isinstance(system, dict) else getattr(system, "__dict__", {})
    is_filed = "mask" in fields or "operating_parameters" in fields
    return "BareSystem" if "distribution" in fields else "MaskSystem" if is_filed else "BeamSystem"


System = Annotated[
    Annotated[BeamSystem, Tag("BeamSystem")]
    | Annotated[MaskSystem, Tag("MaskSystem")]
    | Annotated[BareSystem, Tag("BareSystem")],
    Discriminator(_form),
]
_Limits = Annotated[list[AggregateTableName | UserCurve], Field(min_length=1, max_length=20)]


class AggregateRun(LifeOptions):
    method: Literal["auto", "lifetime"] = "auto"
    """Both sample the whole life. `max_cpu_s` is the cap for each system."""
    step_s: Annotated[float, Field(ge=1e-4, le=3600)] | Literal["auto"] = "auto"
    """Between samples. `auto` is each system's own, and on one clock the shortest of those."""
    hits: Whole = Field(5, ge=1, le=100)
    """Samples across the victim's 3 dB beam, for the automatic step of a beam-level system (S.1592 eq. 34)."""
    start_utc_hour: float = Field(0.0, ge=0, le=24)
    """The hour at t = 0. It shifts the traffic curves, and nothing else."""

    @model_validator(mode="before")
    @classmethod
    def _is_over_the_life(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        spans = ("duration_s", "max_duration_s", "start_s")
        for name in (name for name in spans if given.get(name) not in (None, "auto")):
            raise refusal(name, "An aggregate is sampled over the whole life", given[name], "life_s in its place")
        return {name: value for name, value in given.items() if name not in spans}


class AggregateScenario(VictimFields):
    """A study of the epfd that several non-GSO systems together put into one GSO earth station (Resolution 76).

    No method for it has been agreed in the ITU.
    """

    kind: Literal["aggregate_epfd"]
    """The epfd of several systems together, at one GSO earth station."""
    gso: GsoNetwork
    """The network that suffers: one satellite and one earth station."""
    limits: Literal["auto", "none"] | _Limits = "auto"  # type: ignore[assignment]
    """`auto` is every table of Resolution 76 that matches the victim. Or list tables and curves of your own, or say
    `none`. The criteria of `gso.link` apply besides.
    """
    systems: list[System] = Field(min_length=1, max_length=MAX_SYSTEMS)
    """Those that transmit at this frequency. Each has beams, or a filed mask, or just a distribution."""
    combine: Literal["convolution", "joint"] = "convolution"
    """`convolution` takes the systems as independent. `joint` adds them at each instant of one clock."""
    truncation_percent: Annotated[float, Field(ge=0, le=0.01)] | Literal["auto"] = "auto"
    """Peaks that coincide for less of the time than this do not count at a 100 % limit (S.1588 Annex 1). With 0 they
    all do. `auto` is the least time that any system's curve can tell of, and 0.0001 at most.
    """
    run: AggregateRun = AggregateRun()
    """How the life is sampled."""

    @field_validator("systems", mode="before")
    @classmethod
    def _with_xml_read(cls, systems: Any, info: ValidationInfo) -> Any:
        """Here, where the frequency that chooses among a file's masks is known."""
        if not isinstance(systems, list) or len(systems) > MAX_SYSTEMS:
            return systems
        systems = [dict(system) if isinstance(system, dict) else system for system in systems]
        for index, system in enumerate(systems):
            for name, read in (("mask", read_mask), ("operating_parameters", read_parameters)):
                try:
                    if isinstance(system, dict) and name in system:
                        system[name] = from_xml(system[name], info, read)
                except InputError as error:
                    raise error.within(f"[{index}].{name}", ".") from None
        return systems

    @model_validator(mode="after")
    def _belong_together(self) -> Self:
        names = [system.name for system in self.systems]
        for index, system in enumerate(self.systems):
            if system.name in names[:index]:
                raise refusal(
                    f"systems[{index}].name", "Another system has this name", system.name, "a name of its own"
                )
            if isinstance(system, BareSystem):
                self._require_this_victim(system.curve, f"systems[{index}].distribution")
        if self.combine == "joint" and sum(not isinstance(system, BareSystem) for system in self.systems) < 2:
            message = "One clock needs two systems with orbits; a bare distribution has no times"
            raise refusal("combine", message, self.combine, '"convolution"')
        return self

    def _require_this_victim(self, curve: BareCurve, path: str) -> None:
        dish = self.gso.earth_station.antenna
        for name, own, slack, why in (
            ("reference_bandwidth_khz", self.reference_bandwidth_khz, 1e-6, "bandwidth, and its spectrum is unknown"),
            ("diameter_m", dish.diameter_m, 1e-6, "dish, and epfd depends on the dish's gain in each direction"),
            ("frequency_ghz", self.frequency_ghz, _SAME_FREQUENCY, "frequency, at which the dish has another beam"),
        ):
            if (given := getattr(curve, name)) is not None and abs(given / own - 1) > slack:
                raise refusal(f"{path}.{name}", f"The curve is for another {why}", given, f"the scenario's, {own:g}")
        if curve.pattern not in (None, dish.pattern):
            message = "The curve is for another pattern, and epfd depends on the dish's gain in each direction"
            raise refusal(f"{path}.pattern", message, curve.pattern, f"the scenario's, {dish.pattern}")
