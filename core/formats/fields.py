"""Holds what a file became to the rules of its field, so that a conversion hands out nothing that no scenario takes."""

from typing import Annotated, Any

from pydantic import Field

from core.formats.common.conversion import Target
from core.formats.masks.filed import Filing, Masks, ParameterSets
from core.models.antennas.choices import EarthStationAntenna, SatelliteAntenna
from core.models.constellation import AnyConstellation
from core.models.distribution import BareCurve
from core.models.inputs.errors import InputError
from core.models.inputs.model import Model
from core.models.inputs.validation import validate
from core.models.masks.mask import PfdMask
from core.models.masks.parameters import OperatingParameters
from core.models.ngso import Traffic
from core.models.sites import MAX_SITES, Grid, Site
from core.models.stations import EarthStations


class _Fields(Model):
    constellation: AnyConstellation | None = None
    stations: EarthStations = Field(None)  # type: ignore[assignment]
    antenna: SatelliteAntenna = Field(None)  # type: ignore[assignment]
    dish: EarthStationAntenna = Field(None)  # type: ignore[assignment]
    traffic: Traffic | None = None
    distribution: BareCurve | None = None
    sites: Annotated[list[Site], Field(min_length=1, max_length=MAX_SITES)] | Grid | None = None
    mask: PfdMask | None = None
    operating_parameters: OperatingParameters | None = None
    masks: Masks | None = None
    parameter_sets: ParameterSets | None = None
    filing: Filing | None = None


def is_field(target: Target, value: Any) -> bool:
    try:
        check_field(target, value)
    except InputError:
        return False
    return bool(value)


def check_field(target: Target, value: Any) -> None:
    if target in _Fields.model_fields:
        validate(_Fields, {"dish" if target == "antenna" and "diameter_m" in value else target: value})
