"""Which satellites serve which stations (S.1592 §5.2.2)."""

from dataclasses import dataclass
from typing import assert_never

import numpy as np

from core.engine.beams.simulation import Simulation
from core.engine.common.draws import draw, hold_period
from core.engine.common.thresholds import NO_SATELLITE, TIE
from core.engine.reference.sky import Sky, eligible
from core.physics.arc import separation_at_station_deg
from core.physics.geometry import unit
from core.types import Floats, Ints


@dataclass(frozen=True)
class Held:
    """The links as they stood at one step: satellite numbers by station and link."""

    step: int
    satellites: Ints

    @staticmethod
    def nothing(simulation: Simulation) -> "Held":
        return Held(0, np.full((len(simulation.stations), simulation.tracking.diversity), NO_SATELLITE))


def select(simulation: Simulation, sky: Sky, before: Held) -> tuple[Ints, Held]:
    """Links by time, station and link, as indices into the sky's satellites; and those of the last step."""
    merit = merits(simulation, sky)
    if simulation.tracking.holds_links:
        links = _keep_then_fill(simulation, sky, merit, before)
    else:
        links = np.full((len(sky.steps), *before.satellites.shape), NO_SATELLITE)
        _fill(simulation, merit, links, np.arange(len(simulation.stations)))
    return links, Held(int(sky.steps[-1]), numbers(sky, links[-1]))


def numbers(sky: Sky, links: Ints) -> Ints:
    return np.where(links == NO_SATELLITE, NO_SATELLITE, sky.satellites[links])


def merits(simulation: Simulation, sky: Sky) -> Floats:
    """By time, station and satellite: the higher the better, and minus infinity where not eligible."""
    allowed, stations_km = eligible(simulation, sky), simulation.stations.position_km
    merit, (time, station, satellite) = np.full(allowed.shape, -np.inf), np.nonzero(allowed)
    match simulation.tracking.selection:
        case "highest_elevation" | "highest_elevation_hold":  # §5.2.2.2
            merit[allowed] = sky.sin_elevation[allowed]
        case "longest_dwell":
            # §5.2.2.1: least r · v. A satellite's own position is square to v, so -r · v = station · v.
            headings = simulation.orbits[sky.satellites].headings(sky.times_s)
            merit[allowed] = (unit(stations_km) @ headings.swapaxes(1, 2))[allowed]
        case "largest_arc_separation":  # §5.2.2.3
            separation_deg = separation_at_station_deg(stations_km[station], sky.position_km[time, satellite])
            merit[allowed] = -np.cos(np.radians(separation_deg))
        case "random":
            keys = (key.astype(np.uint64) for key in (sky.steps[time], station, sky.satellites[satellite]))
            merit[allowed] = draw(np.uint64(simulation.settings.seed), *keys)
        case unknown:
            assert_never(unknown)
    return merit


def _fill(simulation: Simulation, merit: Floats, links: Ints, stations: Ints) -> None:
    """These stations, in order, give each free link the best satellite with a beam to spare, at each time."""
    cap = simulation.tracking.max_beams_per_satellite or np.inf
    beams, times = _beams_in_use(simulation, links, merit.shape[-1]), np.arange(len(links))
    for station in stations:
        own_beams = beams[:, simulation.stations.polarization[station]]
        offered = np.where(own_beams < cap, merit[:, station], -np.inf)
        time, link = np.nonzero(links[:, station] != NO_SATELLITE)
        offered[time, links[time, station, link]] = -np.inf
        for chosen in links[:, station].T:
            best = np.argmax(offered >= offered.max(axis=1, keepdims=True) - TIE, axis=1)
            time = times[(chosen == NO_SATELLITE) & (offered[times, best] > -np.inf)]
            chosen[time] = best[time]
            offered[time, best[time]] = -np.inf
            own_beams[time, best[time]] += 1


def _beams_in_use(simulation: Simulation, links: Ints, satellites: int) -> Ints:
    """By time, polarization and satellite."""
    beams = np.zeros((len(links), 2, satellites), np.int64)
    time, station, link = np.nonzero(links != NO_SATELLITE)
    np.add.at(beams, (time, simulation.stations.polarization[station], links[time, station, link]), 1)
    return beams


def _keep_then_fill(simulation: Simulation, sky: Sky, merit: Floats, before: Held) -> Ints:
    """Step by step: links that are still eligible keep their beams, then the free links are filled."""
    hold_s = simulation.tracking.hold_s or np.inf
    redraws = np.diff(hold_period(np.append(before.step, sky.steps), simulation.timing.step_s, hold_s)) > 0
    still_near = np.isin(before.satellites, sky.satellites)
    now = np.where(still_near, np.searchsorted(sky.satellites, before.satellites), NO_SATELLITE)
    links, allowed = np.empty((len(sky.steps), *now.shape), np.int64), merit > -np.inf
    station = np.arange(len(now))[:, None]
    gained = np.append(True, (allowed[1:] & ~allowed[:-1]).any(axis=(1, 2)))
    for time, redraw in enumerate(redraws):
        lost = (now != NO_SATELLITE) & (redraw | ~allowed[time, station, now])
        if gained[time] or lost.any():  # otherwise no free link has anything new to choose from
            now[lost] = NO_SATELLITE
            _fill(simulation, merit[time, None], now[None], np.flatnonzero((now == NO_SATELLITE).any(axis=1)))
        links[time] = now
    return links
