"""What a fixed-service receiver picks up from satellites (M.1319 §2.2, steps 2e, 2f, 2h and 2i)."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from core.models.routes import RelayReceiver, Span, local_axes
from core.physics.antennas.pattern import Pattern
from core.physics.geometry import norm, vectors
from core.physics.propagation import isotropic_aperture_dbm2
from core.physics.units import from_db
from core.types import Floats, Ints


@dataclass(frozen=True)
class Arrivals:
    """One entry for each sample and satellite in view. Flux is W/m² inside the receiver's band."""

    sample_count: int
    samples: Ints
    directions: Floats
    flux: Floats
    main_beam_flux: Floats
    """The part of `flux` that comes from inside a transmitter's 3 dB beam."""


@dataclass(frozen=True)
class Listener:
    span: Span
    pattern: Pattern
    isotropic_db: float
    """The I/N that 1 W/m² gives through 0 dBi."""
    polarization_advantage_db: float

    @classmethod
    def of(cls, span: Span, receiver: RelayReceiver, polarization_advantage_db: float) -> Self:
        aperture_dbm2 = isotropic_aperture_dbm2(receiver.frequency_ghz) - receiver.feeder_loss_db
        pattern = receiver.antenna.build(receiver.frequency_ghz)
        return cls(span, pattern, aperture_dbm2 - receiver.total_noise_dbw, polarization_advantage_db)

    @cached_property
    def axes(self) -> Floats:
        return local_axes(self.span.latitude_deg, self.span.longitude_deg)

    @property
    def beam_top_deg(self) -> float:
        """The highest elevation inside the 3 dB beam."""
        return min(self.span.elevation_deg + self.pattern.beamwidth_deg / 2, 90)

    def direction(self, azimuth_deg: float, elevation_deg: Floats | float) -> Floats:
        azimuth, elevation = math.radians(azimuth_deg), np.radians(elevation_deg)
        level = np.cos(elevation)
        return vectors(level * math.cos(azimuth), level * math.sin(azimuth), np.sin(elevation)) @ self.axes

    def response(self, off_axis_deg: Floats) -> Floats:
        """The I/N that 1 W/m² gives, with no polarization advantage."""
        return np.exp(math.log(10) / 10 * (self.pattern.gain_dbi(off_axis_deg) + self.isotropic_db))

    def spared(self, off_axis_deg: Floats) -> Floats:
        """The share of a main beam's flux that the polarization advantage takes away."""
        return np.where(off_axis_deg <= self.pattern.beamwidth_deg / 2, 1 - from_db(-self.polarization_advantage_db), 0)

    def interference_to_noise(self, arrivals: Arrivals, azimuth_deg: float | None = None) -> Floats:
        """I/N at each sample, with the dish at its own azimuth or at this one."""
        pointing_deg = self.span.azimuth_deg if azimuth_deg is None else azimuth_deg
        chords = norm(arrivals.directions - self.direction(pointing_deg, self.span.elevation_deg))
        off_axis_deg = np.degrees(2 * np.arcsin(np.minimum(chords / 2, 1)))
        ratios = self.response(off_axis_deg) * (arrivals.flux - self.spared(off_axis_deg) * arrivals.main_beam_flux)
        return np.bincount(arrivals.samples, ratios, arrivals.sample_count).astype(np.float64, copy=False)
