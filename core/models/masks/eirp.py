"""An e.i.r.p. mask as it is filed (S.1503 C4.3 and C4.4)."""

from typing import Literal

from pydantic import Field

from core.models.inputs.from_files import FileWarnings
from core.models.inputs.model import LatitudeDeg, Model, Name, Whole
from core.models.inputs.quantities import BandwidthKhz
from core.models.masks.mask import FrequencyMhz


class EirpTable(Model):
    latitude_deg: LatitudeDeg
    """Of the earth station, or of the point beneath the satellite."""
    azimuth_deg: float | None = None
    """Of the earth station's beam, in format A only."""
    elevation_deg: float | None = None
    """Likewise."""
    points: list[tuple[float, float]]
    """Rising angles, each with its dBW. In format T the angle is from the earth station's axis or the satellite's
    nadir; in format A it is the GSO satellite's longitude less the station's.
    """


class EirpMask(Model):
    name: Name = ""
    notice_id: Whole | None = None
    mask_id: Whole | None = None
    transmitter: Literal["earth_station", "satellite"]
    """From `eirp_mask_es`, for the uplink, or `eirp_mask_ss`, between satellites."""
    format: Literal["T", "A"]
    low_frequency_mhz: FrequencyMhz
    high_frequency_mhz: FrequencyMhz
    reference_bandwidth_khz: BandwidthKhz
    min_elevation_deg: float | None = None
    earth_station_id: Whole | None = None
    """`ES_ID`: -1 for typical stations, and otherwise a station of the filing."""
    tables: list[EirpTable] = Field(min_length=1)
    """In rising order of latitude, azimuth and elevation."""
    file_warnings: FileWarnings = None
