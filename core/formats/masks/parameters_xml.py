"""Operating parameters in the XML of S.1503 B3.3."""

import math
from collections.abc import Mapping
from typing import IO, TypeVar

from core.formats.common.xml_stream import Attributes
from core.formats.masks.system_xml import BAND, Part, SystemReader, chosen, read_parts
from core.formats.masks.system_xml import PARAMETERS as _SET
from core.models.inputs.errors import InputError
from core.types import Document

T = TypeVar("T")

_MOST_BYTES = 16 * 2**20
_AXES = {"a_name": "latitude", "b_name": "azimuth"}
_OF_THE_UPLINK = {
    "es_density": ("station_density_per_km2", 10**6),
    "es_distance": ("station_spacing_km", 40_000),
    "min_angle_at_sat": ("min_angle_at_satellite_deg", 180),
    "max_co_freq_sat": ("max_co_frequency_at_satellite", 9999),
}
_BY_LATITUDE = {"max_co_freq": ("max_co_frequency", 9999), "min_duration": ("min_duration_s", 99_999)}
_NUMBERS = {
    "es_lat_min": ("min_latitude_deg", -90, 90),
    "es_lat_max": ("max_latitude_deg", -90, 90),
    "min_angle_at_es": ("min_angle_at_station_deg", 0, 90),
    "angle_at_es": ("min_angle_at_station_deg", 0, 90),  # as the Recommendation's own sample spells it
    **{name: (field, 0, most) for name, (field, most) in _BY_LATITUDE.items()},
}


def read_parameters(file: IO[bytes], mask_id: int | None = None, frequency_ghz: float | None = None) -> Document:
    """The fields of `OperatingParameters`: the file's only set, or that of this `param_id` or frequency."""
    sets = read_parts(file, {_SET: _ParametersPart}, _MOST_BYTES)
    return chosen(sets, "set of operating parameters", mask_id, frequency_ghz).document()


def read_parameter_sets(
    file: IO[bytes], mask_id: int | None = None, frequency_ghz: float | None = None
) -> list[Document]:
    """Every set of the file; or that of this `param_id` or frequency."""
    sets = read_parts(file, {_SET: _ParametersPart}, _MOST_BYTES)
    if mask_id is not None or frequency_ghz is not None:
        sets = [chosen(sets, "set of operating parameters", mask_id, frequency_ghz)]
    return [each.document() for each in sets]


def unfiled(fields: Document, where: str) -> list[str]:
    """A warning for each limit that is absent, and so does not apply."""
    meanings = {
        "exclusion": "exclusion zone, so none applies",
        "min_elevation": "minimum elevation, so it is 0°",
        "max_co_frequency": "limit on co-frequency satellites, so every one counts",
    }
    return [f"{where} no {text}." for start, text in meanings.items() if not any(n.startswith(start) for n in fields)]


class _ParametersPart(Part):
    children = {
        _SET: ("min_exclude", "min_elev", "max_co_freq", "min_duration", "max_co_freq_sat"),
        "min_exclude": ("exclusion_zone_angle",),
        "min_elev": ("elev_angle",),
    }
    attributes = {
        _SET: ("param_id", *BAND, *_NUMBERS, *_AXES, "c_name", *_OF_THE_UPLINK),
        "min_exclude": ("c", "oc"),
        "elev_angle": ("b",),
        **dict.fromkeys(("exclusion_zone_angle", "min_elev", "max_co_freq_sat", *_BY_LATITUDE), ("a",)),
    }

    def __init__(self, reader: SystemReader) -> None:
        super().__init__(reader)
        self._attributes: Attributes = {}
        self._inner: dict[float, float] = {}
        self._key = 0.0
        self._tables: dict[str, dict[float, object]] = {name: {} for name in self.children[_SET]}

    def start(self, name: str, attributes: Attributes) -> None:
        self._attributes = attributes
        if name == _SET:
            self.read_band(attributes)
            self.check_axes(attributes, _AXES, "operating parameters")
            self.id = self.reader.identifier(attributes, "param_id")
            for given, (field, least, most) in _NUMBERS.items():
                if given in attributes:
                    value = self.number(attributes[given], given, least, most)
                    if self.fields.setdefault(field, value) != value:
                        raise self.refusal(f"{given} is given in two spellings, with different values", value)
            for given in (given for given in _OF_THE_UPLINK if given in attributes):
                self._take_for_uplink(given, attributes[given])
        elif name == "min_exclude":
            if not attributes:
                self.warn("A <min_exclude> names no plane, and was taken to be for all.")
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
        elif name == "max_co_freq_sat":
            self._take_for_uplink(name, text)
        elif name == _SET:
            self._end_set()

    def _take_for_uplink(self, name: str, text: str) -> None:
        """A downlink needs none of these, so one that cannot be read is left out and refuses nothing."""
        field, most = _OF_THE_UPLINK[name]
        try:
            value = self.number(text, name, 0, most)
        except InputError:
            self.warn(f"{name}, which concerns the uplink, is no number from 0 to {most}, and was not used.")
            return
        value = math.ceil(value) if name == "max_co_freq_sat" else value
        if self.fields.setdefault(field, value) != value:
            self.fields[field] = max(self.fields[field], value)
            self.warn(f"{name}, which concerns the uplink, has several values. The highest was taken everywhere.")

    def _end_set(self) -> None:
        for name, (field, _) in _BY_LATITUDE.items():
            if self._tables[name]:
                if field in self.fields and set(self._tables[name].values()) != {self.fields[field]}:
                    raise self.refusal(f"The attribute {name} and the elements <{name}> differ", None, "one of them")
                self.fields[field] = _pairs(self._tables[name])
        if for_all := self._tables["min_exclude"].pop(0, None):
            self.fields["exclusion_angle_deg"] = for_all
        if by_plane := _pairs(self._tables["min_exclude"]):
            self.fields["exclusion_by_plane"] = [{"plane": plane, "angle_deg": table} for plane, table in by_plane]
        if by_latitude := _pairs(self._tables["min_elev"]):
            self.fields["min_elevation_deg"] = [{"latitude_deg": a, "elevation_deg": table} for a, table in by_latitude]
        self.warnings |= dict.fromkeys(unfiled(self.fields, "The parameters give"))

    def _latitude(self) -> float:
        return self.number(self._attributes.get("a"), "The latitude a", -90, 90)

    def _put(self, table: dict[float, T], key: float, value: T, name: str) -> None:
        if key in table:
            raise self.refusal(f"<{name}> is given twice for one place", key)
        table[key] = value


def _pairs(table: Mapping[float, object]) -> list[list[object]]:
    return [[key, table[key]] for key in sorted(table)]
