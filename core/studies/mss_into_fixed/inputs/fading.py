"""A hop's fading as a scenario gives it (M.1319 §2.2, steps 1b and 1d)."""

from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, Strict, model_validator

from core.models.inputs.errors import refusal
from core.models.inputs.model import Model
from core.models.routes import HeightM, Span
from core.statistics.distributions import BINS_PER_DB
from core.studies.mss_into_fixed.fading import p530
from core.studies.mss_into_fixed.fading.fades import FadeCurve

DEEPEST_DB, HIGHEST_DB = 120, 40
LEAST_OCCURRENCE_PERCENT = 1e-6
DepthDb = Annotated[float, Field(ge=-HIGHEST_DB, le=100)]
Factor = Annotated[float, Field(ge=1e-9, le=1)]


class Fades(Model):
    model: str
    step_s: float = Field(1.0, ge=0.01, le=3600)
    """For how long each fade holds."""


class P530Fading(Fades):
    period: Literal["worst_month", "average_year"] = "worst_month"
    """The period that the percentages of time refer to."""

    def p0_percent(self, span: Span, frequency_ghz: float) -> float:
        raise NotImplementedError

    def curve(self, span: Span, frequency_ghz: float) -> FadeCurve:
        p0 = max(self.p0_percent(span, frequency_ghz), LEAST_OCCURRENCE_PERCENT)
        year_db = p530.average_year_db(span) if self.period == "average_year" else 0
        rises_db = np.arange(HIGHEST_DB * BINS_PER_DB, 0, -1) / BINS_PER_DB
        fades = p530.fade_percent(np.arange(DEEPEST_DB * BINS_PER_DB + 1) / BINS_PER_DB, p0, year_db)
        return FadeCurve.closed(-len(rises_db), np.append(100 - p530.enhancement_percent(rises_db, p0, year_db), fades))


class P530Edition17(P530Fading):
    """Give dN1, or K, or p0 itself. dN1 without the roughness selects the quick method."""

    model: Literal["P.530-17"]
    """Multipath fading by ITU-R P.530-17 (M.1319 step 1b)."""
    refractivity_gradient: float | None = Field(None, ge=-1500, le=0)
    """dN1, in N-units/km."""
    terrain_roughness_m: float | None = Field(None, ge=0, le=3000)
    """The standard deviation of the terrain's height. With dN1 it selects the detailed method."""
    geoclimatic_factor: Factor | None = None
    """K of the detailed method."""
    occurrence_percent: float | None = Field(None, ge=LEAST_OCCURRENCE_PERCENT, le=p530.MAX_OCCURRENCE_PERCENT)
    """p0, the multipath occurrence factor."""

    FORMS = (("refractivity_gradient",), ("geoclimatic_factor",), ("occurrence_percent",))

    @model_validator(mode="after")
    def _has_a_climate(self) -> Self:
        self.require_one_form(*self.FORMS)
        if self.terrain_roughness_m is not None and self.refractivity_gradient is None:
            allowed = "only together with refractivity_gradient"
            raise refusal("terrain_roughness_m", "It would have no effect", self.terrain_roughness_m, allowed)
        return self

    def p0_percent(self, span: Span, frequency_ghz: float) -> float:
        gradient, roughness_m = self.refractivity_gradient, self.terrain_roughness_m
        factor = self.geoclimatic_factor or p530.geoclimatic_factor(gradient or 0, roughness_m)
        quick = gradient is not None and roughness_m is None
        return self.occurrence_percent or p530.occurrence_17_percent(span, frequency_ghz, factor, quick)


class P530Edition18(P530Fading):
    """K and dN75 are read from the Recommendation's maps."""

    model: Literal["P.530-18"]
    """Multipath fading by ITU-R P.530-18 (M.1319 step 1b)."""
    geoclimatic_factor: Factor
    """K, from the map of P.530-18."""
    dn75: float = Field(ge=0, le=200)
    """The sub-refraction parameter, in N-units, from the map of P.530-18."""
    terrain_height_m: HeightM
    """The mean along the path, above sea level."""

    def p0_percent(self, span: Span, frequency_ghz: float) -> float:
        climate = self.geoclimatic_factor, self.dn75, self.terrain_height_m
        return p530.occurrence_18_percent(span, frequency_ghz, *climate)


class MeasuredFades(Fades):
    model: Literal["measured"]
    """Fades drawn from a distribution that you measured."""
    points: list[Annotated[tuple[DepthDb, Annotated[float, Field(ge=1e-9, le=100)]], Strict(False)]] = Field(
        min_length=1, max_length=10_000
    )
    """Pairs of depth in dB and the percentage of time for which it is exceeded."""

    @model_validator(mode="after")
    def _deeper_is_rarer(self) -> Self:
        for index, (before, point) in enumerate(pairwise(self.points), start=1):
            if point[0] <= before[0] or point[1] > before[1]:
                allowed = f"a depth above {before[0]:g} dB, exceeded for up to {before[1]:g} %"
                raise refusal(f"points[{index}]", "Depths must rise and percentages fall", point, allowed)
        return self

    def curve(self, span: Span, frequency_ghz: float) -> FadeCurve:
        """Straight in the logarithm of the percentage, from 0 dB at the latest, and then 10 dB a decade."""
        last_db, last_percent = self.points[-1]
        tail = (DEEPEST_DB, last_percent * 10 ** ((last_db - DEEPEST_DB) / 10))
        depths_db, percents = np.array([*[(0.0, 100.0)] * (self.points[0][0] > 0), *self.points, tail]).T
        bins = np.arange(round(depths_db[0] * BINS_PER_DB), DEEPEST_DB * BINS_PER_DB + 1)
        return FadeCurve.closed(int(bins[0]), 10 ** np.interp(bins / BINS_PER_DB, depths_db, np.log10(percents)))


class FadeSeries(Fades):
    model: Literal["series"]
    """Fades played from a record, which keeps their lengths and their daily pattern."""
    fades_db: list[DepthDb] = Field(min_length=1, max_length=1_000_000)
    """A measured record, one depth a step. It repeats until the run ends."""

    def curve(self, span: Span, frequency_ghz: float) -> FadeCurve:
        bins = np.round(np.array(self.fades_db) * BINS_PER_DB).astype(np.int64)
        at_or_below = np.cumsum(np.bincount(bins - bins.min()))
        return FadeCurve.closed(int(bins.min()), 100 - 100 * at_or_below / len(bins))


class NoFading(Model):
    model: Literal["none"]
    """The carrier never fades."""

    def curve(self, span: Span, frequency_ghz: float) -> FadeCurve:
        return FadeCurve.closed(0, np.zeros(1))


Fading = Annotated[P530Edition17 | P530Edition18 | MeasuredFades | FadeSeries | NoFading, Field(discriminator="model")]
