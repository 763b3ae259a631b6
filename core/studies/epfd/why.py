"""Explains a result, by simulating again a sample of the instants that make its worst limit point."""

import math
from collections import Counter
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from core.engine.common.events import Event
from core.engine.runs import parts
from core.engine.runs.sources import Replayer, Sources
from core.limits.verdicts import doubt, worst_point
from core.models.constellation import Constellation
from core.physics.arc import separation_at_station_deg
from core.physics.constants import EARTH_RADIUS_KM
from core.physics.geometry import dot, elevation_deg, norm, unit
from core.physics.units import from_db, to_db
from core.statistics.distributions import level_db
from core.studies.common.annex1.rounds import Findings, Outcome
from core.studies.epfd.explanation import summary
from core.studies.epfd.result import Cause, Lobe, Shares, ShellShare, Why, WorstInstant
from core.types import Ints

MAIN_LOBE_BEAMWIDTHS = 1.3
"""From the axis. A parabolic lobe is 20 dB down there, about where the reference patterns meet their side lobes."""
_PEAK_DB = 1.0
"""A peak that keeps to its limit is explained by the samples this near it."""
_SAME_DB = 0.5
"""An instant counts if it comes out this near its level again. Where links remember their whole past, it may not."""
_SPARE_DB = 0.05
_PLANES_KM, _PLANES_DEG = 20, 1


def explain(findings: Findings, outcome: Outcome) -> Why | None:
    setting, observed = findings.setting, outcome.observed
    if not observed.events:
        return None
    top, bandwidth_khz = observed.events[0], setting.scenario.reference_bandwidth_khz
    limit, point = worst_point(observed.limits) or (None, None)
    least_db = (level_db(top.epfd) or 0) - _PEAK_DB
    if limit and point and point.measured_epfd_db is not None:
        own_db = point.measured_epfd_db - _PEAK_DB * (point.percent_not_exceeded == 100 and point.verdict != "fail")
        least_db = round(min(own_db, point.epfd_db) + to_db(bandwidth_khz / limit.reference_bandwidth_khz), 2)
    replay, families = _replay(findings), _Families(setting.scenario.ngso.constellation)
    low_db = outcome.fields["worst_margin_interval_db"][0]
    points = [each for judged in observed.limits for each in judged.points]
    bearable = not any(doubt(each.percent_not_exceeded, False, observed.evidence) for each in points)
    why = Why(
        summary="",
        limit=limit and limit.id,
        percent_not_exceeded=round(point.percent_not_exceeded, 8) if point else 100,
        back_off_db=None if low_db is None else math.ceil(10 * (_SPARE_DB - low_db)) / 10 if low_db < 0 else 0,
        headroom_db=max(math.floor(10 * (low_db - _SPARE_DB)), 0) / 10 if (low_db or -1) >= 0 and bearable else None,
        shares=_shares(findings, replay, families, least_db, top),
        worst_instant=_worst_instant(*replay(top.step), families, top),
    )
    why.summary = summary(why, point.margin_db if point else None, setting.samples_life and bearable)
    return why


def _replay(findings: Findings) -> Callable[[int], tuple[Replayer, Sources]]:
    setting = findings.setting

    @cache
    def replayer(span: tuple[int, int] | None) -> Replayer:
        return Replayer(setting.simulation.kept_on_station(*span) if span else setting.life.viewing)

    def replay(step: int) -> tuple[Replayer, Sources]:
        if setting.samples_life:
            return replayer(None), replayer(None).sources(step, setting.life.replay_steps(step)[0])
        own = replayer(next((x.round_first, x.round_end) for x in findings.stretches if x.first <= step < x.end))
        return own, own.sources(step, parts.links_from(setting.simulation, step))

    return replay


class _Families:
    """Each of the scenario's shells is one. Listed planes are grouped by altitude and inclination."""

    def __init__(self, constellation: Constellation) -> None:
        keys = [(f"shells[{index}]", x.altitude_km, x.inclination_deg) for index, x in enumerate(constellation.shells)]
        keys += [
            ("planes", round(x.altitude_km / _PLANES_KM) * _PLANES_KM, round(x.inclination_deg / _PLANES_DEG))
            for x in constellation.planes
        ]
        numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        self.of_satellite: Ints = np.repeat([numbers[key] for key in keys], [x.size for x in constellation.groups])
        self.fields = [dict(zip(("name", "altitude_km", "inclination_deg"), key, strict=True)) for key in numbers]


def _shares(
    findings: Findings,
    replay: Callable[[int], tuple[Replayer, Sources]],
    families: _Families,
    level_db: float,
    top: Event,
) -> Shares | None:
    setting, totals, instants = findings.setting, Counter[tuple[int, Lobe, Lobe]](), 0
    steps, weights = (findings.life.tally if setting.samples_life else findings.tally).witnesses.reaching(level_db)
    beam_deg, dish_deg = (
        MAIN_LOBE_BEAMWIDTHS * pattern.beamwidth_deg
        for pattern in (setting.simulation.satellite_pattern, setting.victim.pattern)
    )
    for step, weight in list(zip(steps.tolist(), weights.tolist(), strict=True)) or [(top.step, 1)]:
        _, found = replay(step)
        if (epfd := found.epfd.sum()) >= from_db(level_db - _SAME_DB):
            instants += 1
            kinds = 4 * families.of_satellite[found.satellite] + 2 * (found.off_beam_deg > beam_deg)
            sums = np.bincount(kinds + (found.off_dish_deg > dish_deg), found.epfd / epfd * weight)
            for kind in np.flatnonzero(sums).tolist():
                totals[kind // 4, _lobe(kind & 2), _lobe(kind & 1)] += sums[kind]
    if not instants:
        return None

    def share(place: int, value: object) -> float:
        return round(sum(total for key, total in totals.items() if key[place] == value) / totals.total(), 3)

    return Shares(
        from_epfd_db=level_db,
        instants=instants,
        main_beam=share(2, "main"),
        side_lobes=share(2, "side"),
        near=share(1, "main"),
        far=share(1, "side"),
        shells=[ShellShare.model_validate(x | {"share": share(0, at)}) for at, x in enumerate(families.fields)],
        causes=[
            Cause.model_validate(families.fields[at] | {"satellite_lobe": beam, "victim_lobe": dish, "share": own})
            for (at, beam, dish), total in totals.most_common()
            if (own := round(total / totals.total(), 3))
        ],
    )


def _lobe(is_side: int) -> Lobe:
    return "side" if is_side else "main"


def _worst_instant(replayer: Replayer, found: Sources, families: _Families, top: Event) -> WorstInstant:
    simulation, time_s = replayer.simulation, top.step * replayer.simulation.timing.step_s
    victim_km = simulation.victim_km
    position_km = simulation.orbits[np.array([top.satellite])].positions_km(np.array([time_s]))[0, 0]
    sight_km, longitude_rad = position_km - victim_km, math.radians(simulation.gso.earth_station.longitude_deg)
    east = np.array([-math.sin(longitude_rad), math.cos(longitude_rad), 0])
    own = np.where(found.satellite == top.satellite, found.epfd, 0)
    is_same = own.any() and abs(to_db(found.epfd.sum() / top.epfd)) < _SAME_DB
    angles_deg: dict[str, Any] = {
        "latitude_deg": math.degrees(math.asin(unit(position_km)[2])),
        "longitude_deg": math.degrees(math.atan2(position_km[1], position_km[0])),
        "azimuth_deg": math.degrees(math.atan2(dot(sight_km, east), dot(sight_km, np.cross(unit(victim_km), east))))
        % 360,
        "elevation_deg": elevation_deg(victim_km, position_km),
        "off_axis_deg": top.off_axis_deg,
        "arc_separation_deg": separation_at_station_deg(victim_km, position_km),
    }
    return WorstInstant(
        time_s=round(time_s, 4),
        epfd_db=level_db(top.epfd) or 0,
        satellite=top.satellite,
        shell=str(families.fields[families.of_satellite[top.satellite]]["name"]),
        altitude_km=round(float(norm(position_km)) - EARTH_RADIUS_KM, 1),
        range_km=round(float(norm(sight_km)), 1),
        share=round(own.sum() / found.epfd.sum(), 3) if is_same else None,
        off_beam_deg=round(found.off_beam_deg[own.argmax()], 3) if is_same else None,
        **{name: round(float(value), 3) for name, value in angles_deg.items()},
    )
