"""Operating parameters in the XML of S.1503 B3.3. Those that concern only the uplink are passed over."""

from collections.abc import Mapping
from typing import IO, TypeVar

from core.formats.common.xml_stream import Attributes, XmlReader
from core.formats.masks.mask_xml import read_band
from core.types import Document

T = TypeVar("T")

_MOST_BYTES = 16 * 2**20
_SET = "non_gso_operating_parameters"
_BY_LATITUDE = {"max_co_freq": ("max_co_frequency", 9999), "min_duration": ("min_duration_s", 99_999)}
_NUMBERS = {
    "es_lat_min": ("min_latitude_deg", -90, 90),
    "es_lat_max": ("max_latitude_deg", -90, 90),
    "min_angle_at_es": ("min_angle_at_station_deg", 0, 90),
    "angle_at_es": ("min_angle_at_station_deg", 0, 90),  # as the Recommendation's own sample spells it
    **{name: (field, 0, most) for name, (field, most) in _BY_LATITUDE.items()},
}


def read_parameters(file: IO[bytes]) -> Document:
    """The fields of `OperatingParameters`."""
    reader = _ParametersReader()
    reader.read(file, _MOST_BYTES)
    return reader.fields


class _ParametersReader(XmlReader):
    children = {
        "": ("satellite_system",),
        "satellite_system": (_SET,),
        _SET: ("min_exclude", "min_elev", "max_co_freq", "min_duration", "max_co_freq_sat"),
        "min_exclude": ("exclusion_zone_angle",),
        "min_elev": ("elev_angle",),
    }

    def __init__(self) -> None:
        super().__init__()
        self.fields: Document = {}
        self._attributes: Attributes = {}
        self._inner: dict[float, float] = {}
        self._key = 0.0
        self._tables: dict[str, dict[float, object]] = {name: {} for name in self.children[_SET]}

    def start(self, name: str, attributes: Attributes) -> None:
        self._attributes = attributes
        if name == _SET:
            if self.fields:
                raise self.refusal(
                    "The file holds a second set of parameters", None, "the one set for the band studied"
                )
            self.fields = read_band(self, attributes)
            for given, (field, least, most) in _NUMBERS.items():
                if given in attributes:
                    self.fields[field] = self.number(attributes[given], given, least, most)
        elif name == "min_exclude":
            plane = attributes.get("c", attributes.get("oc", "0"))
            self._key, self._inner = max(self.number(plane, "The plane c", -1, 100_000), 0), {}
        elif name == "min_elev":
            self._key, self._inner = self._latitude(), {}

    def end(self, name: str, text: str) -> None:
        if name == "exclusion_zone_angle":
            self._put(self._inner, self._latitude(), self.number(text, name, 0, 90), name)
        elif name == "elev_angle":
            azimuth_deg = self.number(self._attributes.get("b"), "The azimuth b", 0, 360)
            self._put(self._inner, azimuth_deg, self.number(text, name, 0, 90), name)
        elif name in _BY_LATITUDE:
            self._put(self._tables[name], self._latitude(), self.number(text, name, 0, _BY_LATITUDE[name][1]), name)
        elif name in ("min_exclude", "min_elev"):
            if not self._inner:
                raise self.refusal(f"<{name}> is empty")
            self._put(self._tables[name], self._key, _pairs(self._inner), name)
        elif name == _SET:
            self._end_set()
        elif name == "satellite_system" and not self.fields:
            raise self.refusal(f"The file has no <{_SET}>")

    def _end_set(self) -> None:
        for name, (field, _) in _BY_LATITUDE.items():
            if self._tables[name]:
                self.fields[field] = _pairs(self._tables[name])
        if for_all := self._tables["min_exclude"].pop(0, None):
            self.fields["exclusion_angle_deg"] = for_all
        if by_plane := _pairs(self._tables["min_exclude"]):
            self.fields["exclusion_by_plane"] = [{"plane": plane, "angle_deg": table} for plane, table in by_plane]
        if by_latitude := _pairs(self._tables["min_elev"]):
            self.fields["min_elevation_deg"] = [{"latitude_deg": a, "elevation_deg": table} for a, table in by_latitude]

    def _latitude(self) -> float:
        return self.number(self._attributes.get("a"), "The latitude a", -90, 90)

    def _put(self, table: dict[float, T], key: float, value: T, name: str) -> None:
        if key in table:
            raise self.refusal(f"<{name}> is given twice for one place", key)
        table[key] = value


def _pairs(table: Mapping[float, object]) -> list[list[object]]:
    return [[key, table[key]] for key in sorted(table)]
