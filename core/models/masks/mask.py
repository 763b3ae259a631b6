"""A pfd mask as a scenario gives it (S.1503 C4)."""

import threading
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.from_files import FileWarnings
from core.models.inputs.model import Model, Name, Whole
from core.models.inputs.quantities import BandwidthKhz
from core.models.masks.grid import MAX_POINTS, Grid

MAX_MASKS = 1000
FrequencyMhz = Annotated[float, Field(ge=1, le=10**8)]
MaskType = Literal["alpha_deltaLongitude", "azimuth_elevation"]
Planes = Annotated[list[Annotated[Whole, Field(ge=1, le=100_000)]], Field(min_length=1, max_length=100_000)]


class PfdMask(Model):
    """May also be given as {"xml": text}, as {"id": …} to a service, or as {"file": path} to a command."""

    name: Name = ""
    """The satellite system's name in the mask's file."""
    notice_id: Whole | None = Field(None, ge=0, le=10**12)
    """The `ntc_id` in the mask's file."""
    mask_id: Whole | None = Field(None, ge=0, le=10**12)
    """The mask's number within its notice."""
    low_frequency_mhz: FrequencyMhz
    """The lower edge of the band that the mask is for."""
    high_frequency_mhz: FrequencyMhz
    """The upper edge of the band that the mask is for."""
    reference_bandwidth_khz: BandwidthKhz = 40.0
    """The bandwidth of its pfd levels (`refbw_khz`, S.1503 C4.2)."""
    type: MaskType
    """Its axes besides latitude: α and ΔL, or azimuth and elevation at the satellite (S.1503 C4.2)."""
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


class PlaneMask(PfdMask):
    """A pfd mask that only some planes use. It may be given in the same forms, with `planes` beside them."""

    planes: Planes
    """Counted from 1: the shells' planes, then the listed ones."""


_KEPT: dict[str, Grid] = {}
_KEEPING, _MOST_KEPT = threading.Lock(), 256


def _unpacked(text: str) -> Grid:
    """The latest grids are kept, up to the size of the largest that one mask may have."""
    with _KEEPING:
        grid = _KEPT[text] = _KEPT.pop(text) if text in _KEPT else Grid.unpacked(text)
        while len(_KEPT) > _MOST_KEPT or sum(len(each.c) for each in _KEPT.values()) > max(MAX_POINTS, len(grid.c)):
            del _KEPT[next(iter(_KEPT))]
    return grid
