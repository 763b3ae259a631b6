"""Routes of the fixed service under satellites that each give the ground a known pfd (SA.1626 Annex 1 §5)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from core.engine.sharing.passes import Passes
from core.engine.sharing.reception import Arrivals, Listener
from core.models.routes import RelayReceiver
from core.physics.geometry import dot
from core.physics.propagation import isotropic_aperture_dbm2
from core.physics.units import to_db
from core.studies.srs_sharing.fixed_service.inputs import Deployment, FixedServiceProtection
from core.studies.srs_sharing.fixed_service.result import SingleEntry
from core.studies.srs_sharing.parts.pfd import Orbit, at_angles, mask_points
from core.types import Document, Floats


def single_entry(given: FixedServiceProtection, receiver: RelayReceiver) -> SingleEntry:
    """A column of Table 4."""
    interference_dbw = receiver.total_noise_dbw + given.long_term_i_n_db
    density_dbw_mhz = interference_dbw - to_db(receiver.bandwidth_mhz)
    gain_dbi = receiver.antenna.build(receiver.frequency_ghz).boresight_gain_dbi
    aperture_dbm2 = gain_dbi + isotropic_aperture_dbm2(receiver.frequency_ghz)
    return SingleEntry(
        name=receiver.name,
        noise_dbw=receiver.total_noise_dbw,
        interference_dbw=interference_dbw,
        interference_dbw_mhz=density_dbw_mhz,
        max_pfd_db=density_dbw_mhz + receiver.feeder_loss_db - aperture_dbm2 + given.polarization_advantage_db,
    )


@dataclass(frozen=True)
class Exposure:
    """One route. Every satellite fills the receivers' band, and has them in its main beam."""

    name: str
    listeners: list[Listener]
    band_pfd_points: list[tuple[float, float]]

    @classmethod
    def of(cls, given: Deployment, orbit: Orbit, index: int, polarization_advantage_db: float) -> Self:
        route, receiver = given.route(index)
        points = [(angle, db + to_db(receiver.bandwidth_mhz)) for angle, db in given.pfd_points or mask_points(orbit)]
        listeners = [Listener.of(span, receiver, polarization_advantage_db) for span in route.spans()]
        return cls(route.name, listeners, points)

    def label(self) -> Document:
        first = self.listeners[0].span
        return {"name": self.name, "latitude_deg": first.latitude_deg, "longitude_deg": first.longitude_deg}

    def places_km(self) -> Floats:
        return np.array([listener.span.position_km for listener in self.listeners])

    def ratios(self, listener: Listener, passes: Passes, sample_count: int) -> Floats:
        """I/N at each sample."""
        seen, directions, _ = passes.seen_from(listener.span.position_km)
        flux = self.flux(np.degrees(np.arcsin(np.minimum(dot(directions, listener.axes[2]), 1))))
        return listener.interference_to_noise(Arrivals(sample_count, passes.samples[seen], directions, flux, flux))

    def worst_pass(self, listener: Listener) -> float:
        """The I/N of one satellite at the worst elevation in the vertical plane of the beam."""
        span, half_deg = listener.span, listener.pattern.beamwidth_deg / 2
        near_deg = span.elevation_deg + half_deg * np.array([-1.000001, 0, 1.000001])
        elevations_deg = np.clip(np.append(np.arange(1801) / 20, near_deg), 0, 90)
        directions = listener.direction(span.azimuth_deg, elevations_deg)
        flux, count = self.flux(elevations_deg), len(elevations_deg)
        return float(listener.interference_to_noise(Arrivals(count, np.arange(count), directions, flux, flux)).max())

    def flux(self, arrival_deg: Floats) -> Floats:
        return 10 ** (at_angles(self.band_pfd_points, arrival_deg) / 10)
