"""The scenario of kind `mask_epfd`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from core.engine.common.timing import MAX_DURATION_S
from core.formats.masks.inline import MaskOrXml, ParametersOrXml, PlaneMaskOrXml
from core.models.constellation import Fleet, check_ellipses, check_planes
from core.models.gso import GsoNetwork
from core.models.inputs.errors import InputError, refusal
from core.models.masks.mask import MAX_MASKS, PfdMask
from core.models.masks.parameters import OperatingParameters
from core.studies.common.site.scenario import LifeOptions, VictimFields


class MaskRun(LifeOptions):
    step_s: Annotated[float, Field(ge=1e-4, le=3600)] | Literal["auto"] = "auto"
    """Between samples. `auto` is S.1503's own (D4)."""
    duration_s: Annotated[float, Field(gt=0, le=MAX_DURATION_S)] | Literal["auto"] = "auto"
    """Of the run. `auto` is S.1503's own (D4)."""
    method: Literal["auto", "fast", "lifetime"] = "auto"
    """`auto` and `fast` are S.1503's own run. `lifetime` samples the whole life."""
    repeat_period_s: float | None = Field(None, gt=0, le=MAX_DURATION_S)
    """As filed, for a constellation whose ground tracks are kept repeating."""
    beamwidth_deg: float | None = Field(None, ge=0.001, le=90)
    """θ3dB, for the automatic step and duration. By default 70 λ/D, or a given pattern's own if that is less."""
    reduce_tracks: bool = False
    """Whether a very long run has fewer tracks through the beam, besides fewer samples. S.1503 does not say."""

    @model_validator(mode="after")
    def _fields_suit_the_method(self) -> Self:
        self.check_span(self.method, duration_s=self.duration_s)
        return self


class MaskEpfdScenario(VictimFields):
    """The epfd that a pfd mask gives at one GSO earth station (ITU-R S.1503 D5.1). Not the Bureau's examination."""

    kind: Literal["mask_epfd"]
    """The epfd at one GSO earth station, from a filed pfd mask."""
    ngso: Fleet
    """The system that interferes. The mask takes the place of its beams and power."""
    mask: MaskOrXml
    """The most pfd that a satellite gives in each direction (S.1503 C4.2)."""
    plane_masks: Annotated[list[PlaneMaskOrXml], Field(max_length=MAX_MASKS)] | None = None
    """Masks that some planes use in place of `mask` (S.1503 D5.1.2)."""
    operating_parameters: ParametersOrXml = OperatingParameters()
    """Which satellites count at each step (S.1503 D5.1.4). By default every one in view."""
    gso: GsoNetwork
    """The network that suffers: one satellite and one earth station."""
    run: MaskRun = MaskRun()
    """How time is sampled. The defaults are S.1503's."""

    @model_validator(mode="after")
    def _belongs_together(self) -> Self:
        bands: dict[str, PfdMask | OperatingParameters] = {"mask": self.mask}
        bands |= {f"plane_masks[{index}]": mask for index, mask in enumerate(self.plane_masks or ())}
        for name, band in {**bands, "operating_parameters": self.operating_parameters}.items():
            low_ghz, high_ghz = (band.low_frequency_mhz or 0) / 1000, (band.high_frequency_mhz or 1e8) / 1000
            if not low_ghz - 1e-9 <= self.frequency_ghz <= high_ghz + 1e-9:
                message = f"Outside the band that {name} is for"
                raise refusal("frequency_ghz", message, self.frequency_ghz, f"{low_ghz:.9g} to {high_ghz:.9g}")
        try:
            self.operating_parameters.check_planes(len(self.ngso.constellation.plane_sizes()))
        except InputError as error:
            raise error.within("operating_parameters", ".") from None
        check_ellipses(self.ngso.constellation)
        served: dict[int, int] = {}
        for index, mask in enumerate(self.plane_masks or ()):
            check_planes(f"plane_masks[{index}].planes", mask.planes, self.ngso.constellation)
            for plane in mask.planes:
                if served.setdefault(plane, index) != index:
                    message = f"This plane is served by plane_masks[{served[plane]}] too"
                    raise refusal(f"plane_masks[{index}].planes", message, plane, "one mask for each plane")
        return self
