"""About the most that one moving satellite can give a hop. It sizes what a run may have missed."""

import math

import numpy as np

from core.engine.sharing.reception import Listener
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import slant_range_km
from core.physics.orbits import Orbits
from core.physics.propagation import spreading_db
from core.physics.units import from_db
from core.studies.mss_into_fixed.simulation.beams import Payload
from core.studies.mss_into_fixed.simulation.links import HopLink
from core.studies.mss_into_fixed.simulation.traffic import peak_load
from core.types import Floats

_ALIKE_HEIGHTS = 0.1
_ELEVATIONS = 181


def worst_pass_i_n(payload: Payload, moving: Orbits, hop: HopLink) -> float:
    """At each elevation a satellite stands as near the dish's axis as its orbit allows, with any heading and at its
    busiest. Shells of much the same height count as one, with the widest inclination among them."""
    listener, worst = hop.listener, 0.0
    groups = np.round(np.log(moving.radius_km - EARTH_RADIUS_KM) / _ALIKE_HEIGHTS)
    rings_deg = payload.off_nadir_deg(hop)
    for shells in (moving[groups == group] for group in np.unique(groups)):
        radius_km, top_sine = float(shells.radius_km.min()), float(np.sin(shells.inclination_rad).max())
        under_beams = np.arccos(np.minimum(np.sin(np.radians(rings_deg)) * radius_km / EARTH_RADIUS_KM, 1))
        on_axis = math.radians(min(max(listener.span.elevation_deg, 0), 90))
        elevations = np.concatenate([np.linspace(0, math.pi / 2, _ELEVATIONS), under_beams, [on_axis]])
        carriers = payload.most_carriers(hop, np.degrees(np.arcsin(np.cos(elevations) * EARTH_RADIUS_KM / radius_km)))
        ranges_km = slant_range_km(np.array(radius_km), np.sin(elevations))
        responses = _nearest_responses(listener, radius_km, top_sine, elevations)
        worst = max(worst, float((carriers * responses / ranges_km**2).max()))
    load = peak_load(payload.scenario.mss.traffic)
    load = load if payload.plan.filling == "even" else math.ceil(load)  # a light load may fill the receiver's band
    return worst * load * from_db(payload.plan.eirp_dbw - spreading_db(1))


def _nearest_responses(listener: Listener, radius_km: float, top_sine: float, elevations: Floats) -> Floats:
    """I/N for 1 W/m², at the azimuth nearest to the dish's at which the shell has latitudes; 0 if there is none."""
    latitude, azimuth, tilt = np.radians(
        [listener.span.latitude_deg, listener.span.azimuth_deg, listener.span.elevation_deg]
    )
    arcs = np.maximum(np.arccos(EARTH_RADIUS_KM / radius_km * np.cos(elevations)) - elevations, 1e-9)
    least, most = (
        (sine - np.sin(latitude) * np.cos(arcs)) / (np.cos(latitude) * np.sin(arcs)) for sine in (-top_sine, top_sine)
    )
    turns = np.arccos(np.clip(np.clip(np.cos(azimuth), least, most), -1, 1)) - np.arccos(np.cos(azimuth))
    cosines = np.sin(elevations) * np.sin(tilt) + np.cos(elevations) * np.cos(tilt) * np.cos(turns)
    off_axis_deg = np.degrees(np.arccos(np.clip(cosines, -1, 1)))
    responses: Floats = listener.response(off_axis_deg) * ((least <= 1) & (most >= -1))
    return responses
