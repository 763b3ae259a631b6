"""All that S.1503 examines of a notice: each configuration and scenario, with its bands, masks and parameters.

What cannot be read of one mask or set of parameters is listed, so that the rest can still be examined.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from core.formats.common.conversion import Conversion, counted, numbered
from core.formats.common.options import Options
from core.formats.common.xml_stream import MAX_XML_BYTES
from core.formats.filings.bands import PARAMETERS, FiledMask, band_mhz, band_text, filed_masks, read_blob
from core.formats.filings.filing import Databases, Entry, Filing, choose
from core.formats.filings.orbits import ELLIPSES, read_constellation
from core.formats.filings.parameters import by_listed_plane, from_columns
from core.formats.filings.stations import Stations
from core.formats.masks.eirp_xml import read_any_mask
from core.formats.masks.parameters_xml import read_parameters
from core.limits.examined import Direction
from core.models.inputs.errors import InputError, printable, refusal
from core.types import Document

_DIRECTIONS: dict[str, Direction] = {"P": "down", "S": "inter_satellite", "E": "up"}
_KINDS: dict[object, tuple[str, str]] = {
    None: ("P", "a pfd mask"),
    "satellite": ("S", "a satellite's e.i.r.p. mask"),
    "earth_station": ("E", "an earth station's e.i.r.p. mask"),
}
_LINKS = {"E": "down", "R": "up"}
_ALL = 0
_EDGES = ("low_frequency_mhz", "high_frequency_mhz")


def read_filing(databases: Databases, options: Options) -> Conversion:
    """The options `configuration` and `scenario_id` keep it to one of each."""
    notice, sets, masks = Filing(databases, options), list[_Set](), dict[int, Document]()
    warnings, configurations = list[str](), _configurations(notice)
    for number in configurations:
        filing = Filing(databases, Options(notice=notice.notice, configuration=number))
        orbits, scenarios = read_constellation(filing), _scenarios(filing, options)
        for scenario, (key, entries) in scenarios.items():
            names = [f"configuration {number}"] * (len(configurations) > 1) + [f"scenario {scenario}"] * (
                len(scenarios) > 1
            )
            sets.append(_Set(filing, orbits, key, entries, ", ".join(names), masks))
    if not sets:
        raise refusal("scenario_id", "The filing has none of this number", options.scenario_id)
    documents = [each.document() for each in sets]
    for each in sets:
        warnings += [warning for warning in each.filing.warnings if warning != ELLIPSES]
    summary = [f"{notice.title}.", *map(_line, documents)]
    return Conversion({"name": printable(notice.title, 190), "orbit_sets": documents}, summary, warnings)


def _configurations(notice: Filing) -> list[int | None]:
    numbers = sorted({orbit.id("orbit_set_id") for orbit in notice.entries("orbit", "orbit_set_id")})
    if notice.options.configuration is not None:
        return [choose("configuration", notice.options.configuration, numbers, "")]
    return [None] if len(numbers) < 2 or notice.header.flag("multi_config_type") == "S" else [*numbers]


def _scenarios(filing: Filing, options: Options) -> dict[int, tuple[str, list[Entry]]]:
    """The column that links bands to masks, and the bands. A scenario is another configuration's if its links are."""
    columns = "emi_rcp freq_min freq_max elev_min"
    if not (entries := filing.entries("epfd_freq", columns)):
        return {0: ("grp_id", filing.entries("grp", columns))}
    planes, is_ours = {orbit.id("orb_id") for orbit in filing.orbits} | {-1, 0}, defaultdict[int, list[bool]](list)
    for link in filing.entries("mask_lnk1") + filing.entries("mask_lnk2"):
        is_ours[link.id("scen_id")].append(link.id("orb_id") in planes)
    every = sorted({entry.id("scen_id") for entry in entries})
    numbers = [number for number in every if any(is_ours[number] or [True])] or every
    return {
        number: ("scen_id", [entry for entry in entries if entry.id("scen_id") == number])
        for number in numbers
        if options.scenario_id in (None, number)
    }


def _line(orbit_set: Document) -> str:
    satellites = sum(len(plane["arguments_of_latitude_deg"]) for plane in orbit_set["ngso"]["constellation"]["planes"])
    counts = (
        counted(satellites, "satellite"),
        counted(len(orbit_set["masks"]), "mask"),
        counted(len(orbit_set.get("bands", [])), "band"),
    )
    unread = [f"Not read: {each['reason']}" for each in orbit_set["unread"][:5]]
    return " ".join(
        [f"{orbit_set['name'].capitalize() or 'It has'}{':' * bool(orbit_set['name'])} {', '.join(counts)}.", *unread]
    )


@dataclass
class _Set:
    filing: Filing
    orbits: Conversion
    key: str
    entries: list[Entry]
    name: str
    read: dict[int, Document]
    """The masks that have been read for any set, by number."""
    unread: list[Document] = field(default_factory=list)

    def document(self) -> Document:
        linked = {kind: self._linked(kind) for kind in _DIRECTIONS}
        pieces = self._pieces([link for kind in "PS" for _, links in linked[kind] for link in links])
        planes, masks = self.orbits.value["planes"], list[Document]()
        for kind in "PS":
            masks += self._with_planes(linked[kind], pieces)
        stations = Stations(self.filing)
        masks += [mask | stations.of(mask, links) for mask, links in linked["E"]]
        own = [
            planes[at] | {"arguments_of_latitude_deg": [planes[at]["arguments_of_latitude_deg"][k - 1] for k in places]}
            for at, places in pieces
        ]
        bands = sorted(
            {(link, band) for x in self.entries if (link := _LINKS.get(x.flag("emi_rcp"))) and (band := band_mhz(x))}
        )
        return {
            "name": self.name,
            "ngso": {"constellation": self.orbits.value | {"planes": own}},
            "masks": masks,
            "operating_parameters": [_by_piece(each, pieces) for each in self._parameters(masks)],
            **(
                {
                    "bands": [
                        {"link": link, **dict(zip(_EDGES, band, strict=True))}
                        for link, band in bands
                        if band[0] < band[1]
                    ]
                }
                if bands
                else {}
            ),
            **({"repeat_period_s": self.orbits.repeat_period_s} if self.orbits.repeat_period_s else {}),
            "unread": self.unread,
        }

    def _cannot(self, direction: Direction, what: str, error: InputError | str) -> None:
        self.unread.append({"direction": direction, "reason": printable(f"{what}: {error}", 900)[:1000]})

    def _linked(self, kind: str) -> list[tuple[Document, list[Entry]]]:
        """The masks of this kind that the set uses, each with its links. With no links at all, each is for all."""
        table, filed = "mask_lnk2" if kind == "E" else "mask_lnk1", filed_masks(self.filing, kind)
        numbers, ours = {mask.id for mask in filed}, {entry.id(self.key) for entry in self.entries}
        planes, links = (
            {orbit.id("orb_id") for orbit in self.filing.orbits} | {-1, 0},
            self.filing.entries(table, "sat_orb_id seq_e_as e_as_id"),
        )
        every = [
            x
            for x in links
            if x.id("mask_id") in numbers
            and ("grp_id" not in x.values or self.key != "grp_id" or not ours or x.id("grp_id") in ours)
        ]
        links = [
            x
            for x in every
            if (x.id(self.key) in ours or not ours or self.key not in x.values) and x.id("orb_id") in planes
        ]
        if filed and not every:
            self.filing.warnings.append(
                f"Nothing in {table} links {numbered('mask', sorted(numbers))}; each was taken to be for all."
            )
        elif idle := sorted(numbers - {link.id("mask_id") for link in every}):
            self.filing.warnings.append(f"Nothing in {table} links {numbered('mask', idle)}, which was not examined.")
        found = []
        for mask in filed:
            own = [link for link in links if link.id("mask_id") == mask.id]
            if (
                (own or not every)
                and (fields := self._mask(kind, mask))
                and (fields := self._within(fields, own, kind))
            ):
                found.append((fields, own))
        return found

    def _mask(self, kind: str, mask: FiledMask) -> Document | None:
        try:
            if mask.id not in self.read:
                self.read[mask.id] = read_blob(
                    self.filing, mask.id, lambda file: read_any_mask(file, MAX_XML_BYTES, None, None)
                )
        except InputError as error:
            self._cannot(_DIRECTIONS[kind], f"Mask {mask}", error)
            return None
        fields = self.read[mask.id] | {"mask_id": mask.id}
        flag, words = _KINDS[fields.get("transmitter")]
        if flag != kind:
            self._cannot(
                _DIRECTIONS[kind], f"Mask {mask}", f"The database lists it with f_mask {kind}, but its XML is {words}."
            )
            return None
        band = fields["low_frequency_mhz"], fields["high_frequency_mhz"]
        if mask.band_mhz and max(abs(one - other) for one, other in zip(band, mask.band_mhz, strict=True)) > 0.01:
            self.filing.warnings.append(
                f"Mask {mask} says in its XML that it is for {band_text(band)}, which was used."
            )
        return fields

    def _within(self, mask: Document, links: list[Entry], kind: str) -> Document | None:
        """A mask holds only across the bands of the groups that it is linked to."""
        groups = {link.id(self.key) for link in links} if self.key == "grp_id" else set()
        edges_mhz = [edge for x in self.entries if x.id(self.key) in groups for edge in band_mhz(x) or ()]
        low_mhz = max(mask["low_frequency_mhz"], min(edges_mhz, default=0))
        high_mhz = min(mask["high_frequency_mhz"], max(edges_mhz, default=10**8))
        if low_mhz >= high_mhz:
            self._cannot(
                _DIRECTIONS[kind], f"Mask {mask['mask_id']}", "Its band lies outside those that it is linked to."
            )
            return None
        return mask | dict(zip(_EDGES, (low_mhz, high_mhz), strict=True))

    def _pieces(self, links: list[Entry]) -> list[tuple[int, list[int]]]:
        """The planes, each cut where its satellites have masks of their own: its place, and its satellites from 1."""
        singled, pieces = defaultdict[tuple[int, int], set[int]](set), []
        for link in (link for link in links if link.id("sat_orb_id") > _ALL):
            singled[max(link.id("orb_id"), _ALL), link.id("sat_orb_id")].add(link.id("mask_id"))
        for at, orbit in enumerate(self.filing.orbits):
            alike = defaultdict[frozenset[int], list[int]](list)
            for place, number in enumerate(self._numbers[at], start=1):
                alike[
                    frozenset(singled.get((orbit.id("orb_id"), number)) or singled.get((_ALL, number), set()))
                ].append(place)
            pieces += [(at, places) for places in alike.values()]
        return pieces

    @cached_property
    def _numbers(self) -> list[list[int]]:
        """By plane, the `orb_sat_id` of its satellites in order."""
        filed = defaultdict[int, set[int]](set)
        for entry in self.filing.entries("phase"):
            filed[entry.id("orb_id")].add(entry.id("orb_sat_id"))
        own = ((sorted(filed[orbit.id("orb_id")]), orbit.id("nbr_sat_pl")) for orbit in self.filing.orbits)
        return [numbers if len(numbers) == count else list(range(1, count + 1)) for numbers, count in own]

    def _with_planes(
        self, linked: list[tuple[Document, list[Entry]]], pieces: list[tuple[int, list[int]]]
    ) -> Iterator[Document]:
        """A link to a satellite outranks one to its plane, and that outranks one to all planes."""
        targets = [{(max(x.id("orb_id"), _ALL), max(x.id("sat_orb_id"), _ALL)) for x in links} for _, links in linked]
        places = [(self.filing.orbits[at].id("orb_id"), self._numbers[at][own[0] - 1]) for at, own in pieces]
        ranks = [
            [2 if own & {place, (_ALL, place[1])} else int((place[0], _ALL) in own) for place in places]
            for own in targets
        ]
        for (mask, _), own, own_ranks in zip(linked, targets, ranks, strict=True):
            if not own or (_ALL, _ALL) in own:
                yield mask
            covering = [x for (other, _), x in zip(linked, ranks, strict=True) if _covers(other, mask)]
            planes = [at + 1 for at, rank in enumerate(own_ranks) if rank and rank >= max(x[at] for x in covering)]
            if planes:
                yield mask | {"planes": planes}

    def _parameters(self, masks: list[Document]) -> Iterator[Document]:
        sets = {each.id: each for each in filed_masks(self.filing, PARAMETERS)}
        if links := self.filing.entries("mask_lnk3", "param_id"):
            ours = {entry.id("scen_id") for entry in self.entries} | {0}
            numbers = {link.id("param_id") for link in links if link.id("scen_id") in ours or self.key != "scen_id"}
            sets = {number: sets.get(number, FiledMask(number, None)) for number in sorted(numbers)}
        elif not sets and self.filing.header.flag("examset_type") != "E":
            yield from self._from_columns(masks)
        for each in sets.values():
            try:
                yield by_listed_plane(self.filing, read_blob(self.filing, each.id, read_parameters))
            except InputError as error:
                self._cannot("down", f"Operating parameters {each}", error)

    def _from_columns(self, masks: list[Document]) -> Iterator[Document]:
        """A set for each stretch of frequency that has the same groups."""
        for flag, link in _LINKS.items():
            bands = [(x, band) for x in self.entries if x.flag("emi_rcp") == flag and (band := band_mhz(x))]
            stretches = pairwise(sorted({edge for _, band in bands for edge in band}) if self.entries else (1, 10**8))
            for low_mhz, high_mhz in stretches:
                own = [x for x, band in bands if band[0] <= low_mhz and high_mhz <= band[1]]
                try:
                    fields = from_columns(self.filing, self.key, own) if own or not self.entries else None
                    if fields is not None:
                        fields |= {"link": link, **dict(zip(_EDGES, (low_mhz, high_mhz), strict=True))}
                        yield self._for_uplink(fields, masks) if link == "up" else fields
                except InputError as error:
                    self._cannot(
                        "up" if link == "up" else "down",
                        f"Operating parameters for {band_text((low_mhz, high_mhz))}",
                        error,
                    )

    def _for_uplink(self, fields: Document, masks: list[Document]) -> Document:
        """Its Nco is `nbr_sat_td`. Of the groups' minimum elevation and a mask's, the lower holds."""
        ours = {entry.id("scen_id") for entry in self.entries}
        own = [x for x in self.filing.entries("epfd_param", "nbr_sat_td density avg_dist") if x.id("scen_id") in ours]
        fields.pop("max_co_frequency", None)
        columns = (
            ("nbr_sat_td", "max_co_frequency", 9999),
            ("density", "station_density_per_km2", 1e6),
            ("avg_dist", "station_spacing_km", 40_000),
        )
        for column, name, most in columns:
            if holder := next((x for x in (*own, self.filing.header) if x.optional(column) is not None), None):
                fields[name] = holder.number(column, 0, most)
        if "max_co_frequency" not in fields:
            self.filing.warnings.append(
                "The notice files no nbr_sat_td, so a station may send to every satellite in view."
            )
        overlapping = (x for x in masks if x[_EDGES[0]] < fields[_EDGES[1]] and fields[_EDGES[0]] < x[_EDGES[1]])
        if lowest_deg := [x["min_elevation_deg"] for x in (fields, *overlapping) if "min_elevation_deg" in x]:
            fields["min_elevation_deg"] = min(lowest_deg)
        return fields


def _covers(one: Document, other: Document) -> bool:
    return bool(one[_EDGES[0]] <= other[_EDGES[0]] and other[_EDGES[1]] <= one[_EDGES[1]])


def _by_piece(parameters: Document, pieces: list[tuple[int, list[int]]]) -> Document:
    """With the exclusion angles of the planes that were cut."""
    own = {each["plane"]: each for each in parameters.get("exclusion_by_plane", ())}
    by_plane = [own[at + 1] | {"plane": number} for number, (at, _) in enumerate(pieces, start=1) if at + 1 in own]
    return parameters | {"exclusion_by_plane": by_plane} if by_plane else parameters
