"""The receiver that a study protects."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from pydantic import TypeAdapter

from core.models.antennas.choices import EarthStationAntenna
from core.models.gso import GsoFields
from core.models.inputs.errors import InputError
from core.physics.antennas.pattern import Pattern

_EARTH_STATION_ANTENNA: TypeAdapter[EarthStationAntenna] = TypeAdapter(EarthStationAntenna)


@dataclass(frozen=True, eq=False)
class Victim:
    """A GSO earth station at one frequency. Levels of epfd are in its reference bandwidth."""

    gso: GsoFields
    frequency_ghz: float
    reference_bandwidth_khz: float

    @cached_property
    def pattern(self) -> Pattern:
        try:
            return _dish_pattern(self.gso.earth_station.antenna.model_dump_json(), self.frequency_ghz)
        except InputError as error:
            raise error.within("gso.earth_station.antenna", ".") from None


@lru_cache(maxsize=8)
def _dish_pattern(antenna_json: str, frequency_ghz: float) -> Pattern:
    """One object for one antenna, so that the tables made from it are kept from site to site and job to job."""
    return _EARTH_STATION_ANTENNA.validate_json(antenna_json).build(frequency_ghz)
