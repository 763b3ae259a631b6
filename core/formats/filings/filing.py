"""One notice of an SRS database, and the rows that belong to it."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from core.formats.common.conversion import listed
from core.formats.common.options import Options
from core.formats.filings.jet import AccessFile, Record
from core.formats.filings.jet_rows import Blob
from core.models.inputs.errors import InputError, printable, refusal

_ORBIT_COLUMNS = (
    "orb_id orbit_set_id nbr_sat_pl inclin_ang long_asc perig_arg f_stn_keep keep_rnge f_precess precession "
    "rpt_prd_dd rpt_prd_hh rpt_prd_mm rpt_prd_ss act_code "
    "apog apog_exp apog_km perig perig_exp perig_km op_ht op_ht_exp op_ht_km"
)
_NAMING_COLUMNS = ("ntc_id", "orb_id", "orb_sat_id", "mask_id", "grp_id", "scen_id")


@dataclass(frozen=True)
class Entry:
    """A row. It lacks the columns that its layout lacks."""

    table: str
    values: Record

    def optional(self, name: str) -> float | None:
        given = self.values.get(name)
        if given is None or given == "":
            return None
        try:
            number = math.nan if isinstance(given, Blob) else float(given)
        except ValueError:
            number = math.nan
        if not abs(number) < 1e15:
            raise refusal(f"table {self.table}, {name}", "Not a number", given)
        return number

    def number(self, name: str, least: float = -math.inf, most: float = math.inf) -> float:
        if (number := self.optional(name)) is None:
            raise self.refusal(name, "This value is required, and is " + ("empty" if name in self.values else "absent"))
        if not least <= number <= most:
            raise self.refusal(name, "Out of range", f"{least:g} to {most:g}")
        return number

    def id(self, name: str) -> int:
        """0 if it is empty."""
        return round(self.optional(name) or 0)

    def text(self, name: str) -> str:
        given = self.values.get(name)
        return printable(given) if isinstance(given, str) else ""

    def flag(self, name: str) -> str:
        return self.text(name)[:1].upper()

    def refusal(self, name: str, message: str, allowed: str | None = None) -> InputError:
        keys = [f"{key} {self.id(key)}" for key in _NAMING_COLUMNS[1:] if self.values.get(key) is not None]
        return refusal(", ".join([f"table {self.table}", *keys, name]), message, self.values.get(name), allowed)


class Databases:
    """An SRS file, a masks file, or both. A table is taken from the first that has rows in it."""

    def __init__(self, files: Sequence[AccessFile]) -> None:
        self._files = files
        if not (self.has("orbit") or self.has("masks")):
            raise refusal("", "The database has neither an orbit table nor a masks table, so it is no SRS filing")
        if sum(bool(file.records("orbit", ())) for file in files) > 1:
            raise refusal("", "More than one database holds orbits", None, "one SRS file, with its masks file")

    def has(self, table: str) -> bool:
        return any(table in file for file in self._files)

    def entries(self, table: str, columns: str, notice: int | None = None) -> list[Entry]:
        where = None if notice is None else ("ntc_id", notice)
        found = (file.records(table, [*_NAMING_COLUMNS, *columns.split()], where) for file in self._files)
        return [Entry(table, record) for record in next(filter(None, found), [])]

    @cached_property
    def notices(self) -> dict[int, str]:
        """The name of each non-GSO notice, by its number."""
        names = {entry.id("ntc_id"): "" for entry in self.entries("orbit", "") or self.entries("masks", "")}
        for table in ("masks", "com_el", "non_geo"):
            named = (entry for entry in self.entries(table, "sat_name") if entry.id("ntc_id") in names)
            names |= {entry.id("ntc_id"): entry.text("sat_name") for entry in named if entry.text("sat_name")}
        if not names:
            raise refusal("", "The database holds no non-GSO notice")
        return dict(sorted(names.items()))


class Filing:
    def __init__(self, databases: Databases, options: Options) -> None:
        self.databases, self.options, self.warnings = databases, options, list[str]()
        choices = {number: f"{number} {name}".strip() for number, name in databases.notices.items()}
        self.notice = choose("notice", options.notice, choices, "The database holds several notices", choices.values())
        self.title = f"Notice {choices[self.notice]}"

    def entries(self, table: str, columns: str = "") -> list[Entry]:
        return self.databases.entries(table, columns, self.notice)

    @cached_property
    def header(self) -> Entry:
        found = self.entries("non_geo", "f_x_zone x_zone multi_config_type examset_type nbr_sat_td density avg_dist")
        return found[0] if found else Entry("non_geo", {})

    @cached_property
    def orbits(self) -> list[Entry]:
        """The planes of one configuration, in the order of their numbers."""
        every = sorted(self.entries("orbit", _ORBIT_COLUMNS), key=lambda orbit: orbit.id("orb_id"))
        sets, kind = {orbit.id("orbit_set_id") for orbit in every}, self.header.flag("multi_config_type")
        if kind == "S" and len(sets) > 1 and self.options.configuration is None:
            self.warnings.append("The notice is marked as a single configuration, so all its orbit sets were taken.")
            return every
        for orbit in every if kind == "M" or len(sets) > 1 else ():
            if orbit.optional("orbit_set_id") is None:
                message = "The notice has mutually exclusive configurations, and does not say which this plane is in"
                raise orbit.refusal("orbit_set_id", message)
        if not every:
            return []
        several = "The notice has mutually exclusive configurations, which must be run one at a time"
        chosen = choose("configuration", self.options.configuration, sets, several)
        self.title += f", configuration {chosen}" * (len(sets) > 1)
        return [orbit for orbit in every if orbit.id("orbit_set_id") == chosen]


def choose(option: str, given: int | None, among: Collection[int], several: str, shown: Collection[str] = ()) -> int:
    """The one that the user named, or the only one."""
    if given in among or (given is None and len(among) == 1):
        return next(iter(among)) if given is None else given
    message = f"{several}; choose one" if given is None else "The filing has none of this number"
    raise refusal(option, message, given, listed(list(shown) or sorted(among), 30) or None)
