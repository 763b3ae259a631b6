"""A geometry as the result gives it."""

from typing import Any

import numpy as np

from core.engine.to_gso.receiver import Aim
from core.physics.geometry import elevation_deg, ground_point_km, wrapped_deg
from core.studies.examination.result import Geometry
from core.types import Document

_DIGITS = 6


def geometry_of(aim: Aim, clause: str, **more: Any) -> Document:
    """The aim is that of a GSO satellite's beam, or else the GSO earth station and its satellite."""
    if "ngso_longitude_deg" in more:
        more["ngso_longitude_deg"] = float(wrapped_deg(np.array(more["ngso_longitude_deg"])))
    high_deg = float(elevation_deg(ground_point_km(aim.latitude_deg, aim.longitude_deg), aim.satellite_km))
    values = {**aim.shifted(0)._asdict(), "gso_elevation_deg": round(high_deg, 3), "clause": clause, **more}
    return Geometry(
        **{name: round(x, _DIGITS) + 0.0 if isinstance(x, float) else x for name, x in values.items()}
    ).model_dump()


def aim_of(geometry: Document) -> Aim:
    return Aim(*(geometry[name] for name in Aim._fields))
