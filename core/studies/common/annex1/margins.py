"""The margins of beam-level scenarios. Those that differ only in dish, limits or power share their links."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from core.limits.article22 import reference_diameters_m
from core.models.inputs.position import Position
from core.models.stations import HexagonalCells, StationList
from core.physics.geometry import coverage_angle_rad
from core.physics.units import to_db
from core.studies.common.annex1.scenario import EpfdFields
from core.studies.common.annex1.setting import Setting
from core.studies.common.life import margins
from core.studies.common.life.margins import Listener, listen
from core.studies.common.margins import Aim, Answer, Ground, Margins
from core.types import Progress, within

_POWER = {"ngso": {"power"}}
_OF_THE_DISH = ("antenna", "itu_region", "noise_temperature_k")
_NOT_OF_THE_LINKS = {
    **_POWER,
    "limits": True,
    "gso": {"service": True, "link": True, "earth_station": set(_OF_THE_DISH)},
}


def gain_db(one: EpfdFields, other: EpfdFields) -> float | None:
    if one.run.chosen_method != "lifetime" or _without(one, _POWER) != _without(other, _POWER):
        return None
    return _power_gain_db(Setting(one), Setting(other))


def _without(scenario: EpfdFields, fields: Any) -> str:
    return scenario.model_dump_json(exclude=fields)


def _power_gain_db(one: Setting, other: Setting) -> float | None:
    """Under power control with a ceiling, both must move alike."""
    before, after = (vars(each.simulation.power).values() for each in (one, other))
    gains_db = [
        to_db(b / a) if max(a, b) < math.inf else math.nan
        for a, b in zip(before, after, strict=True)
        if min(a, b) < math.inf
    ]
    return round(gains_db[0], 6) if all(abs(db - gains_db[0]) < 1e-6 for db in gains_db) else None


def cost_s(scenario: EpfdFields, aim: Aim) -> tuple[float, float] | None:
    setting = Setting(scenario)
    return margins.cost_s(setting, aim) if _is_enough(setting, aim) else None


def _is_enough(setting: Setting, aim: Aim) -> bool:
    """A rough look does without the searches of a layout."""
    cells = setting.simulation.cells
    searched = isinstance(cells, HexagonalCells) and (cells.rings == "auto" or cells.centre == "worst")
    return setting.samples_life and bool(setting.limits.limits) and (aim.precision_db is None or not searched)


def find(scenarios: Sequence[EpfdFields], aim: Aim, progress: Progress) -> list[Answer | None]:
    panels: list[_Panel] = []
    for index, setting in enumerate(map(Setting, scenarios)):
        if _is_enough(setting, aim) and not any(panel.admit(index, setting) for panel in panels):
            panels.append(_Panel(index, setting))
    answers: dict[int, Answer] = {}
    for done, panel in enumerate(panels):
        answers |= panel.answers(aim, partial(within, progress, done, len(panels)))
    return [answers.get(index) for index in range(len(scenarios))]


class _Panel:
    """The cases that one set of links serves."""

    def __init__(self, index: int, setting: Setting) -> None:
        self._first, self._links = setting, _without(setting.scenario, _NOT_OF_THE_LINKS)
        self._dishes: dict[str, tuple[Setting, dict[int, float]]] = {}
        """For each, a setting, and its cases' gains over the first's power."""
        self.admit(index, setting)

    def admit(self, index: int, setting: Setting) -> bool:
        scenario, own_db = setting.scenario, _power_gain_db(self._first, setting)
        if own_db is None or _without(scenario, _NOT_OF_THE_LINKS) != self._links:
            return False
        ngso = scenario.ngso.model_copy(update={"power": self._first.scenario.ngso.power})
        if (dish := _without(scenario, _POWER)) not in self._dishes:
            self._dishes[dish] = Setting(scenario.model_copy(update={"ngso": ngso})) if own_db else setting, {}
        self._dishes[dish][1][index] = own_db
        return True

    def answers(self, aim: Aim, progress: Progress) -> dict[int, Answer]:
        dishes = sorted(self._dishes.values(), key=lambda dish: dish[0].victim.pattern.beamwidth_deg)
        for setting, _ in dishes[1:]:
            setting.life = dishes[0][0].life.for_dish(setting.simulation)
        found = listen([Listener(setting, list(cases.values())) for setting, cases in dishes], aim, progress) or []
        return {
            index: answer.louder(own_db)
            for (_, cases), answer in zip(dishes, found, strict=False)
            for index, own_db in cases.items()
        }


def ground(scenario: EpfdFields) -> Ground:
    setting, cells = Setting(scenario), scenario.ngso.earth_stations
    fixed = isinstance(cells, StationList) or (cells is not None and isinstance(cells.centre, Position))
    stations = setting.simulation.stations
    anchors = list(zip(stations.latitude_deg.tolist(), stations.longitude_deg.tolist(), strict=True))
    anchors = anchors if fixed and scenario.ngso.beams.spots is None else []
    sizes_m, radius_km = reference_diameters_m(setting.protected), setting.shells.radius_km
    if not anchors:
        return Ground(setting.is_alike_at_every_longitude, [], sizes_m)
    reach_rad = coverage_angle_rad(radius_km, 0) + coverage_angle_rad(
        radius_km, scenario.ngso.tracking.min_elevation_deg
    )
    return Ground(False, anchors, sizes_m, math.degrees(reach_rad.max()))


MARGINS: Margins[Any] = Margins(
    shared_fields=(
        "ngso.power",
        "limits",
        "gso.service",
        "gso.link",
        *(f"gso.earth_station.{name}" for name in _OF_THE_DISH),
    ),
    cost_s=cost_s,
    find=find,
    ground=ground,
)
