"""The root of S.1503's XML files, which may hold any number of masks and sets of operating parameters."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import IO, ClassVar, TypeVar, cast

from core.formats.common.conversion import listed
from core.formats.common.xml_stream import Attributes, XmlReader
from core.models.inputs.errors import printable, refusal
from core.types import Document

ROOT, PARAMETERS = "satellite_system", "non_gso_operating_parameters"
BAND = ("low_freq_mhz", "high_freq_mhz")
_PARTS = ("pfd_mask", "eirp_mask_es", "eirp_mask_ss", PARAMETERS)
_MOST_PARTS, _MOST_WARNINGS, _DEFAULT_BANDWIDTH_KHZ = 2000, 50, 40


class Part(ABC):
    """One mask or set of parameters, told of its own element and of each inside it."""

    children: ClassVar[dict[str, tuple[str, ...]]]
    attributes: ClassVar[dict[str, tuple[str, ...]]]
    """Those that each element may have."""

    def __init__(self, reader: "SystemReader") -> None:
        self.reader, self.number, self.refusal = reader, reader.number, reader.refusal
        self.id: int | None = None
        self.fields: Document = {}
        self.warnings = dict(reader.warnings)

    @abstractmethod
    def start(self, name: str, attributes: Attributes) -> None: ...

    @abstractmethod
    def end(self, name: str, text: str) -> None: ...

    def document(self) -> Document:
        return self.fields | ({"file_warnings": list(self.warnings)[:_MOST_WARNINGS]} if self.warnings else {})

    def warn(self, text: str) -> None:
        self.warnings[text] = None

    def read_band(self, attributes: Attributes) -> None:
        low, high = (self.number(attributes.get(name), name, 1, 10**8) for name in BAND)
        if high < low:
            raise self.refusal("high_freq_mhz is below low_freq_mhz", high, f"{low:g} or more")
        self.fields |= {"low_frequency_mhz": low, "high_frequency_mhz": high}

    def read_mask_head(self, attributes: Attributes) -> None:
        """What masks of every kind have."""
        self.fields |= self.reader.fields
        self.read_band(attributes)
        if "refbw_khz" not in attributes:
            self.warn(
                f"The mask has no refbw_khz, so its levels were taken to be in {_DEFAULT_BANDWIDTH_KHZ} kHz. "
                "If they are in 4 kHz, the epfd is 10 dB higher."
            )
        given = attributes.get("refbw_khz", str(_DEFAULT_BANDWIDTH_KHZ))
        self.fields["reference_bandwidth_khz"] = self.number(given, "refbw_khz", 0.001, 10**6)
        self.id = self.reader.identifier(attributes, "mask_id")
        self.fields |= {} if self.id is None else {"mask_id": self.id}

    def check_axes(self, attributes: Attributes, meanings: Mapping[str, str], whose: str) -> None:
        for name, wanted in meanings.items():
            if attributes.get(name, wanted).strip().lower() != wanted.lower():
                raise self.refusal(f"{name} does not match {whose}", attributes[name], wanted)

    def covers(self, frequency_ghz: float) -> bool:
        low_mhz, high_mhz = self.fields["low_frequency_mhz"], self.fields["high_frequency_mhz"]
        return bool(low_mhz - 1e-6 <= 1000 * frequency_ghz <= high_mhz + 1e-6)

    def __str__(self) -> str:
        band = f"{self.fields['low_frequency_mhz'] / 1000:g} to {self.fields['high_frequency_mhz'] / 1000:g} GHz"
        return f"{'one with no number' if self.id is None else self.id} ({band})"


P = TypeVar("P", bound=Part)


def read_parts(file: IO[bytes], kinds: Mapping[str, type[P]], most_bytes: int) -> list[P]:
    """Those of these elements, in the file's order. There is at least one."""
    reader = SystemReader(kinds)
    reader.read(file, most_bytes)
    return cast(list[P], reader.parts)


def chosen(parts: Sequence[P], noun: str, number: int | None, frequency_ghz: float | None) -> P:
    """The one of this number, or else the one for this frequency, or else the only one."""
    found, shown = list(parts), listed(parts, 30)
    if number is not None and (len(parts) > 1 or parts[0].id is not None):
        found = [part for part in found if part.id == number]
        if not found:
            raise refusal("mask_id", f"The file has no {noun} of this number", number, shown)
    if frequency_ghz is not None and len(found) > 1:
        found = [part for part in found if part.covers(frequency_ghz)]
        if not found:
            raise refusal("frequency_ghz", f"The file has no {noun} for it", frequency_ghz, shown)
    if len(found) > 1:
        means = "mask_id or frequency_ghz" if frequency_ghz is None else "mask_id"
        raise refusal("mask_id", f"The file holds more than one {noun}; choose by {means}", number, listed(found, 30))
    return found[0]


class SystemReader(XmlReader):
    children = {"": (ROOT,), ROOT: _PARTS}

    def __init__(self, kinds: Mapping[str, type[Part]]) -> None:
        super().__init__()
        self.parts: list[Part] = []
        self.fields: Document = {}
        self.warnings: dict[str, None] = {}
        self._kinds, self._others = kinds, dict[str, None]()

    def passes_over(self, name: str, parent: str) -> bool:
        if is_other := parent == ROOT and name in _PARTS and name not in self._kinds:
            self._others[f"<{name}>"] = None
        return is_other

    def start(self, name: str, attributes: Attributes) -> None:
        if name == ROOT:
            attributes = self.known(name, attributes, ("ntc_id", "sat_name"), self.warnings)
            self.fields["name"] = printable(attributes.get("sat_name", "").strip(), 30)
            notice = self.identifier(attributes, "ntc_id")
            self.fields |= {} if notice is None else {"notice_id": notice}
            return
        if name in self._kinds:
            if len(self.parts) == _MOST_PARTS:
                raise self.refusal(f"The file holds more than {_MOST_PARTS} masks or sets of parameters")
            self.parts.append(self._kinds[name](self))
            self.children = SystemReader.children | self.parts[-1].children
        part = self.parts[-1]
        known = part.attributes[name]
        is_plain = len(attributes) == 1 and known[0] in attributes  # as are nearly all of a mask's millions
        part.start(name, attributes if is_plain else self.known(name, attributes, known, part.warnings))

    def end(self, name: str, text: str) -> None:
        if name != ROOT:
            self.parts[-1].end(name, text)
        elif not self.parts:
            others = f", only {listed(list(self._others))}" if self._others else ""
            raise self.refusal(f"The file has no {' or '.join(f'<{kind}>' for kind in self._kinds)}{others}")

    def identifier(self, attributes: Attributes, name: str) -> int | None:
        return round(self.number(attributes[name], name, 0, 10**12)) if attributes.get(name, "").strip() else None
