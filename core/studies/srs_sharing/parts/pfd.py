"""A satellite's pfd on the ground against the masks of SA.1626 recommends 3 and 4. Levels are dB(W/m²) in 1 MHz."""

from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, Strict, model_validator

from core.limits.verdicts import Verdict, overall
from core.models.antennas.choices import SatelliteAntenna
from core.models.inputs.errors import refusal
from core.models.inputs.model import Model, Name
from core.models.inputs.quantities import LevelDb, RateMbitS
from core.physics.constants import EARTH_RADIUS_KM, GSO_RADIUS_KM
from core.physics.geometry import slant_range_km
from core.physics.modulation import Modulation, peak_share_db
from core.physics.propagation import spreading_db
from core.studies.common.sharing.facts import Facts, Rounded, verdict_of
from core.studies.srs_sharing.parts.link_budget import AltitudeKm
from core.types import Floats

Orbit = Literal["gso", "non_gso"]
LOW_ANGLE_LIMITS_DB: dict[Orbit, float] = {"gso": -126, "non_gso": -124}
GSO_ALTITUDE_KM = GSO_RADIUS_KM - EARTH_RADIUS_KM
_GSO_TOLERANCE_KM = 300


def mask_points(orbit: Orbit) -> list[tuple[float, float]]:
    """Flat to 5°, rising by 0.5 dB a degree to 25°, and flat beyond."""
    low_db = LOW_ANGLE_LIMITS_DB[orbit]
    return [(0, low_db), (5, low_db), (25, low_db + 10), (90, low_db + 10)]


def at_angles(points: list[tuple[float, float]], arrival_deg: Floats) -> Floats:
    return np.interp(arrival_deg, *np.array(points, np.float64).T)


def _over_all_angles(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if (points[0][0], points[-1][0]) != (0, 90) or any(a[0] >= b[0] for a, b in pairwise(points)):
        raise refusal("", "The angles do not rise from 0 to 90", None, "pairs of arrival angle and pfd, from 0 to 90")
    return points


PfdPoints = Annotated[
    list[Annotated[tuple[Annotated[float, Field(ge=0, le=90)], LevelDb], Strict(False)]],
    Field(min_length=2, max_length=2000, description="Pairs of arrival angle in degrees and dB(W/m²) in 1 MHz."),
    AfterValidator(_over_all_angles),
]


class ResearchEmission(Model):
    """Give the e.i.r.p. with the data rate, or its density, or the pfd itself."""

    name: Name = ""
    """Your own name for the satellite."""
    orbit: Orbit
    """Selects the mask: SA.1626 recommends 3 or 4."""
    altitude_km: AltitudeKm | None = None
    """The lowest at which it transmits. A GSO satellite needs none."""
    eirp_dbw: LevelDb | None = None
    """On the beam's axis, over the whole signal."""
    data_rate_mbit_s: RateMbitS | None = None
    """With the modulation it turns `eirp_dbw` into a peak density."""
    modulation: Modulation = "QPSK"
    """With the data rate it turns `eirp_dbw` into a peak density."""
    eirp_dbw_mhz: LevelDb | None = None
    """The peak density on the beam's axis."""
    pfd_points: PfdPoints | None = None
    """Pairs of arrival angle, from 0° to 90°, and dB(W/m²) in 1 MHz, as for a satellite with power control."""
    antenna: SatelliteAntenna | None = None
    """Only its shape counts. Without it, every place gets the full e.i.r.p."""
    min_elevation_deg: float = Field(0.0, ge=0, le=90)
    """The beam is steered to stations at or above this elevation; 90 keeps it on the nadir."""

    FORMS = (("eirp_dbw", "data_rate_mbit_s"), ("eirp_dbw_mhz",), ("pfd_points",))

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self.require_one_form(*self.FORMS)
        if self.orbit == "non_gso" and self.altitude_km is None and self.pfd_points is None:
            raise refusal("altitude_km", "This field is required", None, "a number from 100 to 2000000")
        if self.orbit == "gso" and abs((self.altitude_km or GSO_ALTITUDE_KM) - GSO_ALTITUDE_KM) > _GSO_TOLERANCE_KM:
            raise refusal("altitude_km", "Not geostationary", self.altitude_km, f"35786 ± {_GSO_TOLERANCE_KM}")
        return self

    def pfd_db(self, arrival_deg: Floats) -> Floats:
        """The most that any allowed pointing of the beam puts on a place that sees the satellite at each angle."""
        if self.pfd_points:
            return at_angles(self.pfd_points, arrival_deg)
        radius_km = np.array(EARTH_RADIUS_KM + (self.altitude_km or GSO_ALTITUDE_KM))
        spread_db = spreading_db(1) + 20 * np.log10(slant_range_km(radius_km, np.sin(np.radians(arrival_deg))))
        share_db = peak_share_db(self.modulation, self.data_rate_mbit_s, 1000) if self.data_rate_mbit_s else 0
        pfd_db: Floats = (self.eirp_dbw or self.eirp_dbw_mhz or 0) + share_db - spread_db
        if self.antenna is None:
            return pfd_db
        place_deg, steered_deg = (
            np.degrees(np.arcsin(EARTH_RADIUS_KM / radius_km * np.cos(np.radians(elevation_deg))))
            for elevation_deg in (arrival_deg, self.min_elevation_deg)
        )
        pattern, reach_deg = self.antenna.build(), (np.maximum(place_deg - steered_deg, 0), place_deg + steered_deg)
        corners_deg = np.array([0, *pattern.corners_deg], np.float64)
        corners_dbi = pattern.gain_dbi(corners_deg)
        off_axis_deg = np.vstack([np.linspace(*reach_deg, 21), np.clip(corners_deg[corners_dbi.argmax()], *reach_deg)])
        best_dbi: Floats = pattern.gain_dbi(off_axis_deg).max(axis=0)
        return pfd_db + best_dbi - float(corners_dbi.max())


class PfdCompliance(Model):
    satellites: list[ResearchEmission] = Field(min_length=1, max_length=20)
    """Each is held to its mask at every angle of arrival."""


class PfdCurve(Facts):
    name: str
    orbit: Orbit
    verdict: Verdict
    worst_margin_db: Rounded
    worst_arrival_deg: Rounded
    arrival_deg: list[float]
    pfd_db: list[Rounded]
    limit_db: list[Rounded]


class PfdComplianceResult(Facts):
    verdict: Verdict
    worst_margin_db: Rounded
    satellites: list[PfdCurve]


def pfd_compliance(given: PfdCompliance) -> PfdComplianceResult:
    curves = [_curve(satellite) for satellite in given.satellites]
    worst_db = min(curve.worst_margin_db for curve in curves)
    return PfdComplianceResult(verdict=overall(c.verdict for c in curves), worst_margin_db=worst_db, satellites=curves)


def _curve(satellite: ResearchEmission) -> PfdCurve:
    """Searched every 0.01° and at each corner, and listed every 0.5°."""
    corners_deg = [satellite.min_elevation_deg, *(angle for angle, _ in satellite.pfd_points or [])]
    searched_deg, mask = np.union1d(np.arange(9001) / 100, corners_deg), mask_points(satellite.orbit)
    margins_db = at_angles(mask, searched_deg) - satellite.pfd_db(searched_deg)
    worst = int(margins_db.argmin())
    listed_deg = np.union1d(np.arange(181) / 2, searched_deg[worst])
    return PfdCurve(
        name=satellite.name,
        orbit=satellite.orbit,
        verdict=verdict_of(margins_db[worst]),
        worst_margin_db=margins_db[worst],
        worst_arrival_deg=searched_deg[worst],
        arrival_deg=listed_deg.tolist(),
        pfd_db=satellite.pfd_db(listed_deg).tolist(),
        limit_db=at_angles(mask, listed_deg).tolist(),
    )
