"""What S.1503 examines of a filing, as a scenario gives it. Masks and operating parameters may stand as their XML."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, ValidationInfo, model_validator

from core.formats.masks.eirp_xml import read_mask_list
from core.formats.masks.inline import from_xml
from core.formats.masks.parameters_xml import read_parameter_sets
from core.formats.references import BESIDE_A_MASK, BESIDE_PARAMETERS
from core.limits.examined import Direction
from core.models.constellation import ExaminedFleet, check_ellipses, check_planes
from core.models.inputs.errors import InputError, refusal
from core.models.inputs.from_files import FileWarnings
from core.models.inputs.model import Model, Name, Note
from core.models.inputs.position import Position
from core.models.masks.eirp import EirpMask
from core.models.masks.mask import MAX_MASKS, FrequencyMhz, PfdMask, Planes
from core.models.masks.parameters import OperatingParameters

MAX_SPECIFIC_STATIONS = 2000
Link = Literal["down", "up"]
RepeatPeriodS = Annotated[float, Field(gt=0, le=1e9)]


class FiledPfdMask(PfdMask):
    """A pfd mask, for the downlink (S.1503 C4.2)."""

    planes: Planes | None = None
    """Those that use it, counted from 1: the shells' planes, then the listed ones. By default all with no other."""


class FiledEirpMask(EirpMask):
    """An e.i.r.p. mask, for the uplink (S.1503 C4.3) or between satellites (C4.4)."""

    planes: Planes | None = None
    """For a satellite's mask, those that use it, counted from 1. By default all that have no other."""
    beamwidth_deg: float | None = Field(None, ge=0.001, le=90)
    """Of the earth station, which sets the uplink's step (D4.3). By default where the mask is 3 dB down."""
    stations: Annotated[list[Position], Field(min_length=1, max_length=MAX_SPECIFIC_STATIONS)] | None = None
    """The specific earth stations that use it. Without any, it is for typical ones (D5.2.5)."""

    @model_validator(mode="after")
    def _fields_suit_the_transmitter(self) -> Self:
        of_satellite = self.transmitter == "satellite"
        for name in ("beamwidth_deg", "stations") if of_satellite else ("planes",):
            if getattr(self, name) is not None:
                raise refusal(name, "Only for the mask of " + ("an earth station" if of_satellite else "a satellite"))
        if self.stations and self.earth_station_id == -1:
            raise refusal("stations", "The mask's ES_ID is -1, which is for typical stations", None, "one or the other")
        return self


class FiledParameters(OperatingParameters):
    """One set of operating parameters (S.1503 B3.3). Without a band, it is for all."""

    link: Link | None = None
    """The direction that it is for, where a band is used in both. By default both."""


class Band(Model):
    link: Link
    """`down` where the satellites send, and `up` where earth stations do."""
    low_frequency_mhz: FrequencyMhz
    """Where it begins."""
    high_frequency_mhz: FrequencyMhz
    """Where it ends."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        _check_band("", self)
        return self


class Unread(Model):
    direction: Direction
    """That which it was needed for."""
    reason: Note
    """What could not be read, and why."""


def _expanded(given: Any, info: ValidationInfo, read: Callable[..., Any], beside: tuple[str, ...]) -> Any:
    """An entry that is XML stands for all that it holds."""
    if not isinstance(given, list):
        return from_xml(given, info, read, beside)
    entries: list[Any] = []
    for index, entry in enumerate(given):
        try:
            found = from_xml(entry, info, read, beside)
        except InputError as error:
            raise error.within(f"[{index}]", ".") from None
        entries += [entry] if found is entry else found
    return entries


def _kind_of(mask: Any) -> str:
    is_eirp = isinstance(mask, EirpMask) or (isinstance(mask, dict) and mask.keys() & {"transmitter", "tables"})
    return "e.i.r.p." if is_eirp else "pfd"


FiledMask = FiledPfdMask | FiledEirpMask
_Tagged = Annotated[
    Annotated[FiledPfdMask, Tag("pfd")] | Annotated[FiledEirpMask, Tag("e.i.r.p.")], Discriminator(_kind_of)
]
Masks = Annotated[
    list[_Tagged],
    Field(max_length=MAX_MASKS),
    BeforeValidator(lambda given, info: _expanded(given, info, read_mask_list, BESIDE_A_MASK)),
]
ParameterSets = Annotated[
    FiledParameters | Annotated[list[FiledParameters], Field(max_length=MAX_MASKS)],
    BeforeValidator(lambda given, info: _expanded(given, info, read_parameter_sets, BESIDE_PARAMETERS)),
]
Bands = Annotated[list[Band], Field(max_length=10_000)]


class OrbitSet(Model):
    """Orbits that fly together, with all that is filed for them."""

    name: Name = ""
    """As the result will call it."""
    ngso: ExaminedFleet
    """The orbits. Unless they say otherwise, they are propagated as in S.1503."""
    masks: Masks = []
    """Of any kind. An entry that is a file or XML stands for every mask in it, unless `mask_id` chooses one."""
    operating_parameters: ParameterSets | None = None
    """One set, or one for each band (S.1503 B3.3). With none, every visible satellite counts."""
    bands: Bands | None = None
    """Those that are filed. By default, those of the masks."""
    repeat_period_s: RepeatPeriodS | None = None
    """As filed, if the ground tracks are kept repeating. By default that of `run`."""
    unread: Annotated[list[Unread], Field(max_length=3 * MAX_MASKS)] = []
    """What the filing's reader could not read. Each is listed as not examined."""

    @model_validator(mode="after")
    def _belongs_together(self) -> Self:
        return self.checked()

    def checked(self) -> Self:
        constellation = self.ngso.constellation
        check_ellipses(constellation)
        for index, mask in enumerate(self.masks):
            check_planes(f"masks[{index}].planes", mask.planes or (), constellation)
            _check_band(f"masks[{index}].", mask)
        for path, parameters in self.parameter_sets.items():
            try:
                parameters.check_planes(len(constellation.plane_sizes()))
                _check_band("", parameters)
            except InputError as error:
                raise error.within(path, ".") from None
        return self

    @property
    def parameter_sets(self) -> dict[str, FiledParameters]:
        """By their paths."""
        given = self.operating_parameters
        if isinstance(given, list):
            return {f"operating_parameters[{index}]": each for index, each in enumerate(given)}
        return {"operating_parameters": given or FiledParameters()}


class Filing(Model):
    """May be given as {"file": path} to a command, to be read from an SRS database."""

    name: Name = ""
    """The notice's."""
    orbit_sets: list[OrbitSet] = Field(min_length=1, max_length=100)
    """Mutually exclusive: each is examined by itself, and they are never summed."""
    file_warnings: FileWarnings = None


def _check_band(path: str, band: Band | FiledMask | OperatingParameters) -> None:
    low_mhz, high_mhz = band.low_frequency_mhz, band.high_frequency_mhz
    if low_mhz and high_mhz and high_mhz <= low_mhz:
        raise refusal(f"{path}high_frequency_mhz", "The band has no width", high_mhz, f"above {low_mhz:g}")
