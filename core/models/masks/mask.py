"""A pfd mask as a scenario gives it (S.1503 C4)."""

from functools import lru_cache
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.from_files import FileWarnings
from core.models.inputs.model import Model, Name, Whole
from core.models.inputs.quantities import BandwidthKhz
from core.models.masks.grid import Grid

FrequencyMhz = Annotated[float, Field(ge=1, le=10**8)]
MaskType = Literal["alpha_deltaLongitude", "azimuth_elevation"]


class PfdMask(Model):
    """May also be given as {"xml": text}, as {"id": …} to a service, or as {"file": path} to a command."""

    name: Name = ""
    notice_id: Whole | None = Field(None, ge=0, le=10**12)
    mask_id: Whole | None = Field(None, ge=0, le=10**12)
    low_frequency_mhz: FrequencyMhz
    high_frequency_mhz: FrequencyMhz
    reference_bandwidth_khz: BandwidthKhz = 40.0
    type: MaskType
    packed_grid: str = Field(max_length=2**27)
    """The mask's tables, as Arcguard packs them on reading its XML."""
    file_warnings: FileWarnings = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        try:
            self.grid()
        except ValueError:
            raise refusal("packed_grid", "Damaged, or not made by Arcguard", None, "the mask's XML instead") from None
        return self

    def grid(self) -> Grid:
        return _unpacked(self.packed_grid)


_unpacked = lru_cache(maxsize=1)(Grid.unpacked)
