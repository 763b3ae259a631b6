"""Which runs a filing calls for (S.1503 D2.1), and what it leaves that cannot be examined."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise, product
from typing import TypeAlias, get_args

from core.formats.common.conversion import listed, numbered
from core.formats.filings.bands import band_text
from core.formats.masks.filed import FiledEirpMask, FiledMask, FiledPfdMask, OrbitSet
from core.limits import examined
from core.limits.examined import Direction, Row
from core.studies.examination.result import NotExamined
from core.studies.examination.scenario import ExaminationRun

Span: TypeAlias = tuple[float, float]
"""A band, in MHz."""
Use: TypeAlias = tuple[tuple[int, tuple[int, ...]], ...]
"""The masks that radiate together, each by its place in the list and with its planes from 0."""

MOST_CHOICES = 16
NOUNS: dict[Direction, str] = {
    "down": "pfd mask",
    "up": "e.i.r.p. mask of an earth station",
    "inter_satellite": "e.i.r.p. mask of a satellite",
}
_LEAST_SPACING_KM = 30
_NAMING = {"name", "notice_id", "mask_id", "low_frequency_mhz", "high_frequency_mhz", "file_warnings", "planes", "link"}
"""These change no level."""


@dataclass
class Case:
    """One geometry and one set of samples. Its rows differ only in their bandwidth, the narrowest first."""

    prefix: str
    """What the paths of its orbit set begin with."""
    rows: list[Row]
    band_mhz: Span
    use: Use
    parameters: str
    """Their path in the orbit set."""
    inputs: Hashable
    """Equal where the masks and parameters come to the same."""

    @property
    def row(self) -> Row:
        return self.rows[0]

    def frequency_ghz(self, row: Row) -> float:
        low_mhz, high_mhz = self.band_mhz
        return round((low_mhz + min(row.reference_bandwidth_khz / 1000, high_mhz - low_mhz) / 2) / 1000, 9)


@dataclass
class Gaps:
    """What is not examined. Bands that share a reason are listed together."""

    _spans: dict[tuple[str, Direction, str | None, str, bool], list[Span]] = field(
        default_factory=lambda: defaultdict(list)
    )

    def add(
        self,
        name: str,
        direction: Direction,
        table: str | None,
        reason: str,
        spans: Iterable[Span] = (),
        bars: bool = True,
    ) -> None:
        self._spans[name, direction, table, reason, bars] += spans

    def copy(self) -> "Gaps":
        return Gaps(defaultdict(list, {key: [*spans] for key, spans in self._spans.items()}))

    def listed(self) -> list[NotExamined]:
        return [
            NotExamined(
                orbit_set=name,
                direction=direction,
                table=table,
                bands_ghz=[(round(low / 1000, 9), round(high / 1000, 9)) for low, high in _merged(spans)],
                reason=reason,
                prevents_pass=bars,
            )
            for (name, direction, table, reason, bars), spans in sorted(self._spans.items(), key=lambda x: not x[0][4])
        ]


def direction_of(mask: FiledMask) -> Direction:
    if isinstance(mask, FiledPfdMask):
        return "down"
    return "up" if mask.transmitter == "earth_station" else "inter_satellite"


def mask_name(prefix: str, masks: Sequence[FiledMask], index: int) -> str:
    mask = masks[index]
    number = "" if mask.mask_id is None else f"mask_id {mask.mask_id}, "
    return f"{prefix}masks[{index}] ({number}{band_text(_span(mask))})"


class Planning:
    """Of one orbit set. Its bands are cut wherever a mask, a set of parameters or a limit begins or ends."""

    def __init__(self, prefix: str, name: str, orbit_set: OrbitSet, run: ExaminationRun, gaps: Gaps) -> None:
        self._prefix, self._name, self._set, self._run, self._gaps = prefix, name, orbit_set, run, gaps
        self._planes = len(orbit_set.ngso.constellation.plane_sizes())
        self._content = cache(lambda index: orbit_set.masks[index].model_dump_json(exclude=_NAMING))
        self._cases: dict[Hashable, Case] = {}
        self.warnings: dict[str, None] = {}
        self.has_choices = self.has_silent_planes = False
        for each in orbit_set.unread:
            gaps.add(name, each.direction, None, each.reason)
        for direction in get_args(Direction):
            self._plan(direction)
        self.cases = list(self._cases.values())

    def filed_mhz(self, direction: Direction) -> list[Span]:
        is_up = direction == "up"
        if self._set.bands is None:
            return [_span(mask) for mask in self._set.masks if (direction_of(mask) == "up") == is_up]
        return [(x.low_frequency_mhz, x.high_frequency_mhz) for x in self._set.bands if (x.link == "up") == is_up]

    def _plan(self, direction: Direction) -> None:
        masks = [index for index, mask in enumerate(self._set.masks) if direction_of(mask) == direction]
        filed, rows = (
            self.filed_mhz(direction),
            [x for x in examined.rows() if (x.direction == "up") == (direction == "up")],
        )
        sets = {
            path: (each.low_frequency_mhz or 0, each.high_frequency_mhz or math.inf)
            for path, each in self._set.parameter_sets.items()
            if each.link in (None, "up" if direction == "up" else "down")
        }
        spans = [
            *filed,
            *sets.values(),
            *(_span(self._set.masks[x]) for x in masks),
            *(x for row in rows for x in row.bands_mhz),
        ]
        for piece in (x for x in pairwise(sorted({edge for span in spans for edge in span})) if _holds(filed, x)):
            limited = [row for row in rows if _holds(row.bands_mhz, piece)]
            if not limited and direction != "inter_satellite":
                self._gaps.add(self._name, direction, None, "Article 22 has no epfd limit here.", [piece], False)
            if wanted := [row for row in limited if row.direction == direction and self._is_wanted(row, piece)]:
                here = [index for index in masks if _holds([_span(self._set.masks[index])], piece)]
                self._plan_piece(piece, wanted, here, [path for path, span in sets.items() if _holds([span], piece)])
        for index in (x for x in masks if not any(_overlap(_span(self._set.masks[x]), span) for span in filed)):
            self.warnings[f"{self._named([index])}: lies in no band that is filed, and is not used."] = None

    def _is_wanted(self, row: Row, piece: Span) -> bool:
        tables, sizes_m = self._run.tables, self._run.diameters_m
        if tables and row.table not in tables:
            self._gaps.add(self._name, row.direction, row.table, "Left out by run.tables.", [piece])
        elif sizes_m and row.diameter_m and row.diameter_m not in sizes_m:
            self._gaps.add(
                self._name, row.direction, row.table, "Some dishes are left out by run.diameters_m.", [piece]
            )
        else:
            return True
        return False

    def _plan_piece(self, piece: Span, rows: list[Row], masks: list[int], sets: list[str]) -> None:
        direction, reasons, uses = rows[0].direction, list[str](), list[Use]()
        sets = sets if direction != "inter_satellite" else [""]  # no rule applies there (D5.3.5)
        contents = {self._parameters(path): path for path in reversed(sets)}
        if not masks:
            reasons.append(f"No {NOUNS[direction]} is given for this band.")
        elif not sets:
            reasons.append("No set of operating parameters is given for this band.")
        elif len(contents) > 1:
            paths = " and ".join(self._prefix + path for path in sets)
            reasons.append(f"{paths} overlap here and differ, but exactly one set must apply (S.1503 B3.3).")
        else:
            choices = (
                self._of_stations(masks, sets[0], reasons) if direction == "up" else self._of_planes(masks, reasons)
            )
            uses = (
                self._uses(choices, reasons)
                if direction != "up" or any(map(self._stations, masks))
                else self._apart(choices)
            )
        for row, reason in product(rows, reasons):
            self._gaps.add(self._name, direction, row.table, reason, [piece])
        for use, row in product(uses, sorted(rows, key=lambda row: row.reference_bandwidth_khz)):
            inputs = (
                self._prefix,
                frozenset((self._content(index), planes) for index, planes in use),
                next(iter(contents)),
            )
            dish = (row.table, row.pattern, row.diameter_m) if direction == "down" else row
            case = self._cases.setdefault((dish, inputs), Case(self._prefix, [], piece, use, sets[0], inputs))
            case.rows += [row] * (row not in case.rows)

    def _parameters(self, path: str) -> str:
        return self._set.parameter_sets[path].model_dump_json(exclude=_NAMING) if path else ""

    def _of_planes(self, masks: list[int], reasons: list[str]) -> dict[tuple[int, ...], list[int]]:
        """The planes that have each choice of masks. A mask that names a plane outranks one that names none."""
        named, choices = defaultdict[int, list[int]](list), defaultdict[tuple[int, ...], list[int]](list)
        for index in masks:
            for plane in set(self._set.masks[index].planes or ()):
                named[plane - 1].append(index)
        general = [index for index in masks if not self._set.masks[index].planes]
        for plane in range(self._planes):
            choices[self._distinct(named.get(plane, general))].append(plane)
        if silent := choices.pop((), []):
            noun, self.has_silent_planes = NOUNS[direction_of(self._set.masks[masks[0]])], True
            reasons.append(
                f"No {noun} is given for {numbered('plane', [x + 1 for x in silent])}; the runs take them to be silent."
            )
        return choices

    def _of_stations(self, masks: list[int], path: str, reasons: list[str]) -> dict[tuple[int, ...], list[int]]:
        """Each choice is for the typical stations, or for one list of specific ones."""
        parameters, own = self._set.parameter_sets[path], {index: self._eirp(index) for index in masks}
        specific = [index for index, mask in own.items() if mask.stations or (mask.earth_station_id or -1) > 0]
        typical, spacing_km = [index for index in masks if index not in specific], parameters.station_spacing_km
        if specific and typical:
            reasons.append(
                f"{self._named(typical)} is for typical stations and {self._named(specific)} for specific ones, "
                "which a filing may not mix (S.1503 C4.3)."
            )
        elif nowhere := [index for index in specific if not own[index].stations]:
            reasons.append(f"{self._named(nowhere)} is for a specific station by its ES_ID, but has no `stations`.")
        elif unknown := [index for index, mask in own.items() if mask.format == "A" and not mask.beamwidth_deg]:
            reasons.append(f"{self._named(unknown)} is of format A, and needs the `beamwidth_deg` of its stations.")
        elif typical and (spacing_km is None or (spacing_km and not parameters.station_density_per_km2)):
            reasons.append(
                f"{self._named(typical)} is for typical stations, but {self._prefix}{path} lacks their "
                "station_spacing_km or station_density_per_km2 (es_distance, es_density)."
            )
        elif typical and 0 < (spacing_km or 0) < _LEAST_SPACING_KM:
            reasons.append(
                f"{self._prefix}{path}.station_spacing_km is under {_LEAST_SPACING_KM} km: too many stations to follow."
            )
        alike = defaultdict[Hashable, list[int]](list)
        for index in () if reasons else masks:
            alike[self._stations(index)].append(index)
        return {self._distinct(each): [] for each in alike.values()}

    def _uses(self, choices: dict[tuple[int, ...], list[int]], reasons: list[str]) -> list[Use]:
        """Where masks overlap, each choice among them is a run."""
        several = [choice for choice in choices if len(choice) > 1]
        if math.prod(map(len, several)) > MOST_CHOICES:
            overlapping = self._named(sorted({index for choice in several for index in choice}))
            reasons.append(f"{overlapping} overlap in more than {MOST_CHOICES} ways. Give each its own planes or band.")
            return []
        self._warn_of(several)
        uses: list[Use] = []
        for chosen in product(*choices) if choices else ():
            planes = defaultdict[int, list[int]](list)
            for index, own in zip(chosen, choices.values(), strict=True):
                planes[index] += own
            uses.append(tuple((index, tuple(sorted(own))) for index, own in sorted(planes.items())))
        return uses

    def _apart(self, choices: Iterable[tuple[int, ...]]) -> list[Use]:
        """Filings have a mask for each type of typical station, so any number is run."""
        self._warn_of([choice for choice in choices if len(choice) > 1])
        return [((index, ()),) for choice in choices for index in choice]

    def _warn_of(self, overlapping: list[tuple[int, ...]]) -> None:
        for choice in overlapping:
            self.has_choices = True
            self.warnings[
                f"{self._named(choice)}: overlap in frequency for the same transmitters. Each gets runs of its own."
            ] = None

    def _distinct(self, masks: list[int]) -> tuple[int, ...]:
        return tuple(sorted({self._content(index): index for index in reversed(masks)}.values()))

    def _eirp(self, index: int) -> FiledEirpMask:
        mask = self._set.masks[index]
        assert isinstance(mask, FiledEirpMask)
        return mask

    def _stations(self, index: int) -> frozenset[tuple[float, float]]:
        return frozenset((x.latitude_deg, x.longitude_deg) for x in self._eirp(index).stations or ())

    def _named(self, masks: Iterable[int]) -> str:
        return listed([mask_name(self._prefix, self._set.masks, index) for index in masks], 6, " and ")


def _span(mask: FiledMask) -> Span:
    return mask.low_frequency_mhz, mask.high_frequency_mhz


def _holds(spans: Iterable[Span], piece: Span) -> bool:
    return any(low <= piece[0] and piece[1] <= high for low, high in spans)


def _overlap(one: Span, other: Span) -> bool:
    return one[0] < other[1] and other[0] < one[1]


def _merged(spans: list[Span]) -> Iterator[Span]:
    ordered = sorted(spans)
    while ordered:
        low, high = ordered.pop(0)
        while ordered and ordered[0][0] <= high:
            high = max(high, ordered.pop(0)[1])
        yield low, high
