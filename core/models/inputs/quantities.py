"""Field types that several scenarios have in common."""

from typing import Annotated, Literal

from pydantic import Field

from core.physics.constants import YEAR_S

LevelDb = Annotated[float, Field(ge=-300, le=200)]
LossDb = Annotated[float, Field(ge=0, le=100)]
FrequencyGhz = Annotated[float, Field(ge=1, le=60)]
BandwidthKhz = Annotated[float, Field(ge=0.001, le=1e6)]
RateMbitS = Annotated[float, Field(ge=1e-6, le=1e5)]
Percent = Annotated[float, Field(ge=0, le=100)]
Seconds = Annotated[float, Field(ge=0.001, le=10 * YEAR_S)]
StepS = Annotated[float, Field(ge=0.001, le=86_400)]
Auto = Literal["auto"]
