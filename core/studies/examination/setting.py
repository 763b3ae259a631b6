"""An examination worked out: its cases, what each costs, and the tasks that they are run as."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import Any

from core.engine.masks.search import STEP_DEG
from core.limits.examined import Row
from core.models.inputs.errors import InputError, refusal
from core.reporting import wording
from core.studies.common.interface import Estimate, Study
from core.studies.examination.cases import NOUNS, Gaps, Planning
from core.studies.examination.directions.downlink import Downlink, DownlinkSearch
from core.studies.examination.directions.peaks import Life, Steps
from core.studies.examination.directions.places import aim_of
from core.studies.examination.directions.to_gso import BetweenSatellites, ToGso, Up
from core.studies.examination.scenario import ExaminationScenario
from core.studies.examination.system import System
from core.studies.examination.tasks import Task
from core.types import Document

MAX_CASES = 400
_BESIDE_THE_POINT = ("gso.earth_station.itu_region", "run.step_s: for so long a run")
"""Regions play no part here, and S.1503's own thinning is among the readings."""


class Setting:
    def __init__(self, scenario: ExaminationScenario, mask_epfd: Study[Any], worst_site: Study[Any]) -> None:
        self.scenario, self.run, self._gaps, sets = scenario, scenario.run, Gaps(), scenario.orbit_sets
        self.set_names = {
            x: each.name or f"orbit set {at}" * (len(sets) > 1) for at, (x, each) in enumerate(sets.items(), 1)
        }
        self.plannings = [Planning(x, self.set_names[x], each, self.run, self._gaps) for x, each in sets.items()]
        self._note_what_is_not_filed()
        cases = [case for planning in self.plannings for case in planning.cases]
        if len(cases) > MAX_CASES:
            message = f"The filing calls for {len(cases)} runs, and one job makes up to {MAX_CASES}"
            raise refusal("run", message, None, "some of its orbit sets, or of the tables by run.tables")
        self.links: list[Downlink | ToGso] = []
        systems: dict[Hashable, System] = {}
        for case in cases:
            if (key := (case.prefix, case.use, case.parameters)) not in systems:
                systems[key] = System(sets[case.prefix], case, self.run)
            kind = {"up": Up, "inter_satellite": BetweenSatellites}.get(case.row.direction)
            self.links.append(kind(case, systems[key]) if kind else Downlink(case, systems[key], mask_epfd, worst_site))

    @property
    def over_life(self) -> bool:
        return self.run.method == "lifetime"

    @cached_property
    def estimates(self) -> dict[int, list[Estimate] | str]:
        """By case: those of its own run and its life, or of its life alone; or why it cannot be run."""
        found: dict[int, list[Estimate] | str] = {}
        for index, link in enumerate(self.links):
            try:
                found[index] = [
                    link.estimate(over_life)
                    if isinstance(link, Downlink)
                    else (Life if over_life else Steps)(link, None).estimate()
                    for over_life in (False, True)[self.over_life :]
                ]
            except InputError as error:
                found[index] = str(error)
        return found

    def searches(self, cases: list[int]) -> list[list[int]]:
        """The cases that share each search."""
        groups = defaultdict[Hashable, list[int]](list)
        for index in cases:
            groups[self.links[index].case.inputs if isinstance(self.links[index], Downlink) else index].append(index)
        return list(groups.values())

    def search(self, cases: list[int]) -> DownlinkSearch | ToGso:
        links = [self.links[index] for index in cases]
        return (
            links[0] if isinstance(links[0], ToGso) else DownlinkSearch([x for x in links if isinstance(x, Downlink)])
        )

    def task(self, name: Document) -> Task:
        if name["task"] == "search":
            return self.search(name["cases"])
        link, over_life = self.links[name["case"]], name["task"] == "life"
        if isinstance(link, ToGso):
            return (Life if over_life else Steps)(link, aim_of(name["at"]))
        return link.site_search(aim_of(name["at"])) if name["task"] == "site" else link.task(name["at"], over_life)

    def gaps(self, refused: dict[int, str]) -> Gaps:
        """With the cases that could not be run."""
        gaps = self._gaps.copy()
        for index, reason in refused.items():
            case = self.links[index].case
            victim = f"The {case.row.diameter_m:g} m dish" if case.row.diameter_m else "It"
            gaps.add(
                self.set_names[case.prefix],
                case.row.direction,
                case.row.table,
                f"{victim} was not run. {reason}",
                [case.band_mhz],
            )
        return gaps

    def name(self, index: int, row: Row) -> str:
        """Short, and told apart from the others by its masks where need be."""
        link = self.links[index]
        victim = f"{row.diameter_m:g} m" if row.diameter_m else f"{row.beamwidth_deg:g}° beam"
        words = [row.table, victim + " BSS" * (row.table == "22-1B" and row.service == "bss")]
        words += [f"{row.reference_bandwidth_khz:g} kHz"] * (len(link.case.rows) > 1)
        rivals = [
            x.case for x in self.links if x is not link and x.case.prefix == link.case.prefix and row in x.case.rows
        ]
        words += [f"{link.case.band_mhz[0] / 1000:g} GHz"] * any(x.band_mhz != link.case.band_mhz for x in rivals)
        if any(x.band_mhz == link.case.band_mhz for x in rivals):
            words.append(f"masks[{', '.join(str(at) for at, _ in link.case.use[:8])}]")
        return ", ".join(filter(None, [wording.shortened(self.set_names[link.case.prefix], 40), *words]))

    def warnings(self, by_case: dict[int, list[str]]) -> list[str]:
        """The filing's, and those of these cases. One that only some cases have names them."""
        cases_of = defaultdict[str, list[int]](list)
        for index, own in by_case.items():
            for warning in dict.fromkeys(
                self._reworded(index, each) for each in own if not each.startswith(_BESIDE_THE_POINT)
            ):
                cases_of[warning].append(index)
        named = [
            f"{warning} That is in the run {self._name_in(warning, cases[0])}"
            + (f" and {len(cases) - 1} more." if cases[1:] else ".")
            if warning.startswith(("limits:", "run.max_cpu_s", "run.step_s", "run.duration_s"))
            else warning
            for warning, cases in cases_of.items()
        ]
        return [
            *(warning for planning in self.plannings for warning in planning.warnings),
            *self._own_warnings(),
            *named,
        ]

    def _name_in(self, warning: str, index: int) -> str:
        """Of the case's run whose limit the warning speaks of, or else its first."""
        case = self.links[index].case
        return self.name(index, next((row for row in case.rows if row.id in warning), case.row))

    def _reworded(self, index: int, warning: str) -> str:
        """With a mask named as the filing has it."""
        path, _, rest = warning.partition(": ")
        names = self.links[index].system.mask_names
        paths = {f"plane_masks[{at - 1}]" if at else "mask": name for at, name in enumerate(names)}
        return f"{paths[path]}: {rest}" if path in paths else warning

    def _own_warnings(self) -> Iterator[str]:
        for prefix, orbit_set in self.scenario.orbit_sets.items():
            first = {
                mask.notice_id: at
                for at, mask in reversed(list(enumerate(orbit_set.masks)))
                if mask.notice_id is not None
            }
            if len(first) > 1:
                notices = " and ".join(f"{number} in masks[{at}]" for number, at in sorted(first.items())[:4])
                yield f"{prefix}masks: they belong to different notices, {notices}."
        if self.is_coarse:
            yield "run.search_step_deg: is over S.1503's, so the worst case may be missed and nothing can pass."

    @property
    def is_coarse(self) -> bool:
        return self.run.search_step_deg > STEP_DEG

    def _note_what_is_not_filed(self) -> None:
        """Only a list of bands can show that a filing has none in one direction."""
        is_known = all(each.bands is not None for each in self.scenario.orbit_sets.values())
        for direction in ("down", "up", "inter_satellite"):
            if not any(planning.filed_mhz(direction) for planning in self.plannings):
                senders = "earth stations" if direction == "up" else "satellites"
                reason = (
                    f"No band is filed in which the {senders} send."
                    if is_known
                    else f"No {NOUNS[direction]} is given. If the {senders} send in no band, say so by listing `bands`."
                )
                self._gaps.add("", direction, None, reason, bars=not is_known)
