"""e.i.r.p. masks in the XML of S.1503 C4.3 and C4.4, and every mask of a file at once."""

from itertools import pairwise
from typing import IO, NamedTuple

from core.formats.common.xml_stream import MAX_XML_BYTES, Attributes
from core.formats.masks.mask_xml import PfdPart, read_mask
from core.formats.masks.system_xml import BAND, Part, SystemReader, chosen, read_parts
from core.models.inputs.errors import InputError
from core.models.inputs.validation import validate
from core.models.masks.eirp import HIGHEST_DBW, MAX_EIRP_POINTS, EirpMask
from core.models.masks.grid import LOWEST_DB
from core.models.masks.mask import PfdMask
from core.types import Document

_TRANSMITTERS = {"eirp_mask_es": "earth_station", "eirp_mask_ss": "satellite"}
_HEAD = ("mask_id", *BAND, "refbw_khz", "format", "min_elev", "es_id", *(f"{axis}_name" for axis in "abcde"))
_LEVELS = {"by_a": ("a", -90, 90), "by_c": ("c", -360, 360), "by_d": ("d", -90, 90)}


class Masks(NamedTuple):
    pfd: list[PfdMask]
    eirp: list[EirpMask]


def read_masks(file: IO[bytes], most_bytes: int = MAX_XML_BYTES) -> Masks:
    """Every mask of the file, in its order."""
    parts = _parts(file, most_bytes)
    return Masks(
        [validate(PfdMask, part.document()) for part in parts if isinstance(part, PfdPart)],
        [validate(EirpMask, part.document()) for part in parts if isinstance(part, _EirpPart)],
    )


def read_mask_list(
    file: IO[bytes], most_bytes: int = MAX_XML_BYTES, mask_id: int | None = None, frequency_ghz: float | None = None
) -> list[Document]:
    """The fields of every mask of any kind; or of that of this number or frequency."""
    parts = _parts(file, most_bytes)
    if mask_id is not None or frequency_ghz is not None:
        parts = [chosen(parts, "mask", mask_id, frequency_ghz)]
    return [part.document() for part in parts]


def read_any_mask(file: IO[bytes], most_bytes: int, mask_id: int | None, frequency_ghz: float | None) -> Document:
    """The pfd mask that `read_mask` would choose. Where there is none, an e.i.r.p. mask is chosen in the same way."""
    try:
        return read_mask(file, most_bytes, mask_id, frequency_ghz)
    except InputError as error:
        if not any(problem.message.startswith("The file has no") for problem in error.problems):
            raise
        file.seek(0)
        try:
            parts = read_parts(file, dict.fromkeys(_TRANSMITTERS, _EirpPart), most_bytes)
        except InputError as other:
            raise error if other.problems[0].message.startswith("The file has no") else other from None
    return chosen(parts, "pfd or e.i.r.p. mask", mask_id, frequency_ghz).document()


def _parts(file: IO[bytes], most_bytes: int) -> list[Part]:
    kinds: dict[str, type[Part]] = {"pfd_mask": PfdPart, **dict.fromkeys(_TRANSMITTERS, _EirpPart)}
    return read_parts(file, kinds, most_bytes)


class _EirpPart(Part):
    """The Recommendation prints the angle of format T as `b`; filed masks write `d`."""

    children = {
        **dict.fromkeys(_TRANSMITTERS, ("by_a",)),
        "by_a": ("eirp", "by_c"),
        "by_c": ("by_d",),
        "by_d": ("eirp",),
    }
    attributes = {
        **dict.fromkeys(_TRANSMITTERS, _HEAD),
        **{name: (key,) for name, (key, _, _) in _LEVELS.items()},
        "eirp": ("d", "b", "e"),
    }

    def __init__(self, reader: SystemReader) -> None:
        super().__init__(reader)
        self._place: list[float] = []
        self._tables: dict[tuple[float, ...], dict[float, float]] = {}
        self._angle_deg, self._count, self._count_at_start = 0.0, 0, 0

    def start(self, name: str, attributes: Attributes) -> None:
        if name in _LEVELS:
            key, least, most = _LEVELS[name]
            self._place.append(self.number(attributes.get(key), key, least, most))
            self._count_at_start = self._count
        elif name == "eirp":
            form, keys = ("T", ("d", "b")) if len(self._place) == 1 else ("A", ("e",))
            if self.fields.setdefault("format", form) != form:
                raise self.refusal(f"A point of format {form} in a mask of format {self.fields['format']}")
            if len(attributes) != 1 or (key := next(iter(attributes))) not in keys:
                raise self.refusal("<eirp> needs one angle", list(attributes) or None, " or ".join(keys))
            self._angle_deg = self.number(attributes[key], key, *((0, 180) if form == "T" else (-180, 180)))
        else:
            self._start_mask(name, attributes)

    def end(self, name: str, text: str) -> None:
        if name == "eirp":
            points, self._count = self._tables.setdefault(tuple(self._place), {}), self._count + 1
            if self._angle_deg in points:
                raise self.refusal("This angle is given twice in one table", self._angle_deg)
            if self._count > MAX_EIRP_POINTS:
                raise self.refusal(f"The mask has more than {MAX_EIRP_POINTS} points")
            points[self._angle_deg] = self.number(text, "The e.i.r.p., in dBW,", LOWEST_DB, HIGHEST_DBW)
        elif self._count == self._count_at_start:
            raise self.refusal(f"<{name}> is empty; no transmission must be written as -999 or -1000")
        elif name in _LEVELS:
            self._place.pop()
        else:
            self._end_mask()

    def _start_mask(self, name: str, attributes: Attributes) -> None:
        self.read_mask_head(attributes)
        self.check_axes(attributes, {"a_name": "latitude"}, "an e.i.r.p. mask")
        self.fields["transmitter"] = _TRANSMITTERS[name]
        if form := attributes.get("format", "").strip().upper():
            if form not in ("T", "A"):
                raise self.refusal("The mask's format is unknown", attributes["format"], "T or A")
            self.fields["format"] = form
        if "min_elev" in attributes:
            self.fields["min_elevation_deg"] = self.number(attributes["min_elev"], "min_elev", 0, 90)
        if "es_id" in attributes:
            self.fields["earth_station_id"] = round(self.number(attributes["es_id"], "ES_ID", -1, 10**12))

    def _end_mask(self) -> None:
        names = "latitude_deg", "azimuth_deg", "elevation_deg"
        tables = self.fields["tables"] = [
            dict(zip(names, place, strict=False)) | {"points": sorted(points.items())}
            for place, points in sorted(self._tables.items())
        ]
        rises = any(after[1] > before[1] for table in tables for before, after in pairwise(table["points"]))
        if rises and (self.fields["format"], self.fields["transmitter"]) == ("T", "earth_station"):
            self.warn("The e.i.r.p. rises with the angle somewhere, which S.1503 (B5.3) does not allow.")
