"""Field types that the sharing studies' scenarios have in common."""

from typing import Annotated, Literal

from pydantic import Field

from core.constants import YEAR_S
from core.constellation import ConstellationFields
from core.inputs.errors import refusal

LevelDb = Annotated[float, Field(ge=-300, le=200)]
LossDb = Annotated[float, Field(ge=0, le=100)]
FrequencyGhz = Annotated[float, Field(ge=1, le=60)]
BandwidthKhz = Annotated[float, Field(ge=0.001, le=1e6)]
RateMbitS = Annotated[float, Field(ge=1e-6, le=1e5)]
Percent = Annotated[float, Field(ge=0, le=100)]
Seconds = Annotated[float, Field(ge=0.001, le=10 * YEAR_S)]
StepS = Annotated[float, Field(ge=0.001, le=86_400)]
Auto = Literal["auto"]


def without_station_keeping(constellation: ConstellationFields, path: str = "constellation") -> None:
    if constellation.station_keeping_deg:
        message = "This study does not slide the nodes; force a precession instead"
        raise refusal(f"{path}.station_keeping_deg", message, constellation.station_keeping_deg, "0")
