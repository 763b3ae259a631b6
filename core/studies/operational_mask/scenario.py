"""The scenario of kind `operational_mask`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from core.models.gso import GsoNetwork
from core.models.inputs.errors import refusal
from core.models.inputs.model import Model, Whole
from core.models.masks.mask import FrequencyMhz
from core.studies.common.annex1.scenario import EpfdFields

Shape = Literal["cone", "ring"]


class MaskOptions(Model):
    region: Shape | Literal["auto"] = "auto"
    """What the mask covers: a cone round the victim's beam, or a ring at the exclusion angle (Annex 2 §2.2)."""
    angle_deg: Annotated[float, Field(ge=0.05, le=180)] | Literal["auto"] = "auto"
    """How far the region reaches from the victim's boresight (cone), or either way from the exclusion angle (ring)."""
    epfd_min_db: Annotated[float, Field(ge=-300, le=0)] | Literal["auto"] = "auto"
    """The level above which the mask must be right, in the scenario's bandwidth (S.1592 Annex 2 §2.2)."""
    no_transmission_db: Literal[-1000, -999] = -1000
    """What the file holds where nothing is sent. The Bureau's older schema stops at -999."""
    notice_id: Whole = Field(1, ge=1, le=999_999_999)
    """The `ntc_id` for the file's header."""
    mask_id: Whole = Field(1, ge=1, le=999)
    """The mask's number, for the file's header."""
    low_frequency_mhz: FrequencyMhz | None = None
    """The lower edge of the file's band. By default half a reference bandwidth below the frequency."""
    high_frequency_mhz: FrequencyMhz | None = None
    """The upper edge of the file's band. By default half a reference bandwidth above the frequency."""


class OperationalMaskScenario(EpfdFields):
    """The pfd mask that a system's real beams make at one GSO earth station (ITU-R S.1592 Annex 2)."""

    kind: Literal["operational_mask"]
    """The pfd mask that a system's beams make at one GSO earth station."""
    gso: GsoNetwork
    """The network for whose earth station the mask is made (S.1592 §5.4)."""
    mask: MaskOptions = MaskOptions()
    """How the mask is made and labelled (S.1592 Annex 2)."""

    @model_validator(mode="after")
    def _can_make_a_mask(self) -> Self:
        if self.run.chosen_method not in ("fast", "lifetime"):
            raise refusal(
                "run.method", "The NumPy methods make no mask", self.run.method, '"auto", "lifetime" or "fast"'
            )
        if self.mask.region == "ring" and not self.ngso.tracking.arc_avoidance.angle_deg:
            raise refusal(
                "mask.region", "There is no exclusion zone: arc_avoidance.angle_deg is 0", "ring", '"cone" or "auto"'
            )
        low_mhz, high_mhz, frequency_mhz = (
            self.mask.low_frequency_mhz,
            self.mask.high_frequency_mhz,
            1000 * self.frequency_ghz,
        )
        if low_mhz and low_mhz > frequency_mhz + 1e-6:
            raise refusal("mask.low_frequency_mhz", "Above the frequency", low_mhz, f"1 to {frequency_mhz:.9g}")
        if high_mhz and high_mhz < frequency_mhz - 1e-6:
            raise refusal("mask.high_frequency_mhz", "Below the frequency", high_mhz, f"{frequency_mhz:.9g} or more")
        return self
