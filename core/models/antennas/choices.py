"""Antennas as a scenario gives them (S.1592 §5.5)."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Annotated, Literal, Self, assert_never

from pydantic import AfterValidator, Field, Strict, model_validator

from core.models.antennas.measured import MainLobe, fit_main_lobe, measured
from core.models.inputs.errors import refusal
from core.models.inputs.from_files import FileWarnings
from core.models.inputs.model import GainDbi, Model, Whole
from core.physics.antennas import earth_station, satellite
from core.physics.antennas.pattern import Pattern, tabulated
from core.physics.units import wavelength_m


def _from_boresight_outwards(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if points[0][0] != 0:
        raise refusal("[0][0]", "The first point must be the boresight", points[0][0], "0")
    for index, (before, point) in enumerate(pairwise(points), start=1):
        if point[0] <= before[0]:
            raise refusal(f"[{index}][0]", "Angles must rise", point[0], f"above {before[0]:g}, up to 180")
    return points


Points = Annotated[
    list[Annotated[tuple[Annotated[float, Field(ge=0, le=180)], GainDbi], Strict(False)]],
    Field(min_length=2, max_length=20_000, description="Pairs of off-axis angle in degrees and gain in dBi."),
    AfterValidator(_from_boresight_outwards),
]


class SatelliteTable(Model):
    pattern: Literal["table"]
    """Your own gains, linear in dB between points. The last holds out to 180°."""
    points: Points
    file_warnings: FileWarnings = None

    def build(self) -> Pattern:
        return tabulated(self.points)


class NamedBeam(Model):
    pattern: str
    peak_gain_dbi: float = Field(ge=0, le=80)
    """On the beam's axis (S.1592 §5.5.2)."""
    beamwidth_deg: float = Field(ge=0.05, le=170)
    """Full width between the -3 dB points."""


class S672Beam(NamedBeam):
    pattern: Literal["S.672"]
    """The single-feed circular beam of ITU-R S.672."""
    near_sidelobe_db: Literal[-20, -25, -30] = -20
    """Ls of S.672: the near side lobes, relative to the peak."""

    def build(self) -> Pattern:
        return satellite.s672(self.peak_gain_dbi, self.beamwidth_deg, self.near_sidelobe_db)


class S1528Beam(NamedBeam):
    pattern: Literal["S.1528-1.2"]
    """The multiple-beam pattern of ITU-R S.1528, recommends 1.2."""
    near_sidelobe_db: Literal[-15, -20, -25, -30] = -15
    """LN of S.1528: the near side lobes, relative to the peak."""

    def build(self) -> Pattern:
        return satellite.s1528_1_2(self.peak_gain_dbi, self.beamwidth_deg, self.near_sidelobe_db)


class S1528SmallBeam(NamedBeam):
    pattern: Literal["S.1528-1.3"]
    """The pattern of ITU-R S.1528, recommends 1.3, for an aperture under 35 wavelengths."""
    near_sidelobe_db: float = Field(-6.75, ge=-40, le=-3)
    """Ls: S.1528 gives -6.75 for LEO and -12 for MEO."""
    far_sidelobe_dbi: GainDbi = 0.0
    """LF of S.1528: the gain far from the axis."""

    @model_validator(mode="after")
    def _floor_below_peak(self) -> Self:
        _require_below_peak("far_sidelobe_dbi", self.far_sidelobe_dbi, self.peak_gain_dbi)
        return self

    def build(self) -> Pattern:
        return satellite.s1528_1_3(self.peak_gain_dbi, self.beamwidth_deg, self.near_sidelobe_db, self.far_sidelobe_dbi)


class S1528TaylorBeam(NamedBeam):
    pattern: Literal["S.1528-1.4"]
    """The Taylor pattern of ITU-R S.1528, recommends 1.4, with its separate side lobes."""
    sidelobe_ratio_db: float = Field(20.0, ge=15, le=50)
    """SLR of S.1528: how far the highest side lobe lies below the peak."""
    lobes: Whole = Field(4, ge=2, le=12)
    """l of S.1528: how many secondary lobes the pattern is shaped for."""
    floor_dbi: GainDbi = -30.0
    """The gain in the nulls. S.1528 gives none; the default is ours."""
    back_lobe_dbi: GainDbi = 0.0
    """The gain beyond 90°. S.1528 gives none; the default is ours."""

    @model_validator(mode="after")
    def _floors_below_peak(self) -> Self:
        _require_below_peak("floor_dbi", self.floor_dbi, self.peak_gain_dbi)
        _require_below_peak("back_lobe_dbi", self.back_lobe_dbi, self.peak_gain_dbi)
        return self

    def build(self) -> Pattern:
        lobes = (self.sidelobe_ratio_db, self.lobes, self.floor_dbi, self.back_lobe_dbi)
        return satellite.s1528_1_4(self.peak_gain_dbi, self.beamwidth_deg, *lobes)


def _require_below_peak(name: str, gain_dbi: float, peak_dbi: float) -> None:
    if gain_dbi > peak_dbi:
        raise refusal(name, "Higher than the peak gain", gain_dbi, f"-100 to {peak_dbi:g}")


SatelliteAntenna = Annotated[
    SatelliteTable | S672Beam | S1528Beam | S1528SmallBeam | S1528TaylorBeam, Field(discriminator="pattern")
]

ReferenceName = Literal["S.1428", "BO.1443", "RR22.5C.12"]


def _formula(name: ReferenceName) -> tuple[Callable[[float], Pattern], int]:
    """A reference pattern, and the smallest D/λ it takes."""
    match name:
        case "S.1428":
            return earth_station.s1428, 20
        case "BO.1443":
            return earth_station.bo1443, 11
        case "RR22.5C.12":
            return earth_station.rr_22_5c_12, 5
        case _:
            assert_never(name)


class Dish(Model):
    pattern: str
    diameter_m: float = Field(ge=0.1, le=500)
    """Sets a reference pattern's gain, and selects the row of each Article 22 table."""

    def _reference(self, name: ReferenceName, frequency_ghz: float) -> Pattern:
        pattern, smallest = _formula(name)
        size = self.diameter_m / wavelength_m(frequency_ghz)
        if size < smallest:
            least_m = math.ceil(1000 * smallest * wavelength_m(frequency_ghz)) / 1000
            message = (
                f"{name} needs a dish of {smallest} wavelengths or more; at {frequency_ghz:g} GHz this is {size:.1f}"
            )
            raise refusal("diameter_m", message, self.diameter_m, f"{least_m:g} to 500 at this frequency")
        return pattern(size)


class ReferenceDish(Dish):
    pattern: ReferenceName
    """S.1428 for the FSS, BO.1443 for the BSS, or RR No. 22.5C.12 at 4 GHz (S.1592 §5.5.1)."""

    def build(self, frequency_ghz: float) -> Pattern:
        return self._reference(self.pattern, frequency_ghz)


class DishWithPoints(Dish):
    points: Points
    file_warnings: FileWarnings = None

    @model_validator(mode="after")
    def _is_a_beam_in_dbi(self) -> Self:
        peak_dbi = self.points[0][1]
        if peak_dbi <= 0:
            raise refusal("points[0][1]", "Gains are in dBi, not relative to the peak", peak_dbi, "above 0, up to 100")
        for index, (_, gain_dbi) in enumerate(self.points):
            if gain_dbi > peak_dbi + 0.1:
                raise refusal(f"points[{index}][1]", "Higher than on the boresight", gain_dbi, f"-100 to {peak_dbi:g}")
        return self


class DishTable(DishWithPoints):
    pattern: Literal["table"]
    """Your own gains, linear in dB between points. They must peak on the boresight."""

    @model_validator(mode="after")
    def _has_a_main_lobe(self) -> Self:
        if not 1e-3 <= tabulated(self.points).beamwidth_deg < 360:
            raise refusal("points", "No main lobe can be found", None, "a gain that falls by 3 dB, beyond 0.0005°")
        return self

    def build(self, frequency_ghz: float) -> Pattern:
        return tabulated(self.points)


class MeasuredDish(DishWithPoints):
    pattern: Literal["measured"]
    """A measured main lobe, which is fitted by a polynomial as in S.1592 §5.5.1."""
    sidelobes: ReferenceName = "S.1428"
    """The reference pattern used beyond the last point."""

    @model_validator(mode="after")
    def _meets_the_rules(self) -> Self:
        self.main_lobe()
        return self

    def main_lobe(self) -> MainLobe:
        return fit_main_lobe(self.points, self.diameter_m)

    def build(self, frequency_ghz: float) -> Pattern:
        return measured(self.points, self.diameter_m, self._reference(self.sidelobes, frequency_ghz))


EarthStationAntenna = Annotated[ReferenceDish | DishTable | MeasuredDish, Field(discriminator="pattern")]


def peak_gain_dbi(antenna: SatelliteAntenna) -> float:
    """A table's may lie off its boresight."""
    return max(gain for _, gain in antenna.points) if isinstance(antenna, SatelliteTable) else antenna.peak_gain_dbi


def has_separate_lobes(antenna: SatelliteAntenna) -> bool:
    """Whether the formula has nulls between its side lobes, where the others have an envelope."""
    match antenna:
        case S1528TaylorBeam():
            return True
        case SatelliteTable() | S672Beam() | S1528Beam() | S1528SmallBeam():
            return False
        case _:
            assert_never(antenna)
