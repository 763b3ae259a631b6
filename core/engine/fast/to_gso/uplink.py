"""The kernel of epfd-up (S.1503 D5.2.6).

Each station lists the satellites that are high enough, and only the best that is left is held to the exclusion zone.
Without limits at the satellites each station then takes its own best; with them, a heap gives the strongest of all.
"""

import math
from typing import NamedTuple

import numpy as np

from core.engine.fast.common.arc import chord_at_station
from core.engine.fast.common.compiler import entry, inline, kernel
from core.engine.fast.common.forecasts import line_of_sight
from core.engine.fast.common.records import Record, Records, record
from core.engine.fast.common.tracks import Vector, chord_between, dot, term, vector
from core.engine.fast.masks.look_up import between, sin_least_elevation
from core.engine.fast.to_gso.fleet import Fleet, place_all
from core.models.masks.grid import SILENT_DB, Grid
from core.physics.constants import EARTH_RADIUS_KM
from core.types import Floats, Ints

TERMS = record("least_chord_at_station least_chord_at_satellite", "most_at_satellite is_shared")
"""If `is_shared`, one station's choice can bar another's."""
SENDER = record(
    "coupling_db delta_deg sin_lowest sin_highest level_db",
    "most first_row end_row by_pointing falls first_azimuth end_azimuth first end used next",
    to_gso=(3,),
)
"""Its pairs run from `first` to `end`. It has taken `used` of them, and would take `next`, which gives `level_db`."""
SATELLITE = record("height aside", "zone used last")
"""It is high enough only where its position along a station's vertical is `height` or more; and for some station of a
cluster, only where that along the cluster's is `height` times its cosine less `aside` times its sine.
"""
PAIR = record("merit", "satellite station before is_taken")
"""`before` is the pair that its satellite took before."""
_NONE = -1
_SPENT = -math.inf


class Model(NamedTuple):
    fleet: Fleet
    terms: Records
    stations: Records
    senders: Records
    satellites: Records
    clusters: Records
    """The first holds every station. Each other's are entries `first` to `end` of `members`."""
    members: Ints
    exclusion: Floats
    """The least chord from the arc, by station and zone."""
    azimuths_deg: Floats
    min_elevations_deg: Floats
    grid: Grid
    pointings: Floats
    """By row of the grid."""


class Work(NamedTuple):
    pairs: Records
    near: Ints
    nearer: Ints
    heap: Ints


@entry
def add_up(model: Model, work: Work, times: Floats, epfd: Floats) -> bool:
    """False if `work.pairs` is too short."""
    is_shared = model.terms[0].is_shared != 0
    for at in range(len(times)):
        place_all(model.fleet, times[at])
        near, pairs, waiting, total = 0, 0, 0, 0.0
        for satellite in range(len(model.satellites)):
            work.near[near] = satellite
            near += _is_near(model, model.clusters[0], satellite)
        for satellite in work.near[:near]:
            model.satellites[satellite].used, model.satellites[satellite].last = 0, _NONE
        for cluster in model.clusters[1:]:
            nearer = 0
            for satellite in work.near[:near]:
                work.nearer[nearer] = satellite
                nearer += _is_near(model, cluster, satellite)
            for station in model.members[cluster.first : cluster.end if nearer else cluster.first]:
                if pairs + nearer > len(work.pairs):
                    return False
                end = _list_pairs(model, work, station, pairs, nearer)
                pairs = end if is_shared else 0
                while _find_next(model, work, station):
                    if is_shared:
                        work.heap[waiting] = station
                        waiting += 1
                        break
                    total += _take(model, work, station)
        epfd[at] = _share_out(model, work, waiting) if is_shared else total
    return True


@inline
def _is_near(model: Model, cluster: Record, satellite: int) -> bool:
    own, position = model.satellites[np.uint64(satellite)], term(model.fleet.positions, satellite)
    return bool(dot(vector(cluster.up), position) >= own.height * cluster.cos_spread - own.aside * cluster.sin_spread)


@inline
def _sight(model: Model, station: int, satellite: int) -> Vector:
    return line_of_sight(vector(model.stations[station].up), term(model.fleet.positions, satellite))[0]


@inline
def _list_pairs(model: Model, work: Work, station: int, first: int, nearer: int) -> int:
    """The angle from the GSO satellite is no less than α, so a pair that is too near it is not listed."""
    sender, up, end = model.senders[station], vector(model.stations[station].up), first
    for satellite in work.nearer[:nearer]:
        own, position = model.satellites[np.uint64(satellite)], term(model.fleet.positions, satellite)
        if dot(up, position) < own.height:
            continue
        sight, _ = line_of_sight(up, position)
        chord = chord_between(sight, vector(sender.to_gso))
        if dot(up, sight) >= sender.sin_lowest and chord >= model.exclusion[station, own.zone]:
            pair = work.pairs[end]
            pair.merit = -chord if sender.falls else _eirp_db(model, station, sight) - 1e-9 * chord
            pair.satellite, pair.station, pair.is_taken = satellite, station, 0
            end += 1
    sender.first, sender.end, sender.used = first, end, 0
    return end


@inline
def _eirp_db(model: Model, station: int, sight: Vector) -> float:
    """D5.2.7."""
    sender, own, grid = model.senders[station], model.stations[station], model.grid
    row, angle_deg = sender.first_row, sender.delta_deg
    if sender.by_pointing:
        outwards = sight[0] * own.cos_longitude + sight[1] * own.sin_longitude
        east = sight[1] * own.cos_longitude - sight[0] * own.sin_longitude
        local = east, sight[2] * own.from_axis / EARTH_RADIUS_KM - outwards * own.up[2], dot(vector(own.up), sight)
        for other in range(sender.first_row + 1, sender.end_row):
            if dot(term(model.pointings, other), local) > dot(term(model.pointings, row), local):
                row = other
    else:
        angle_deg = math.degrees(2 * math.asin(min(chord_between(sight, vector(sender.to_gso)) / 2, 1.0)))
    low, high, along = between(grid.c, grid.row_starts[row], grid.row_starts[row + 1], angle_deg, row)
    return float(grid.pfd_db[low] + along * (grid.pfd_db[high] - grid.pfd_db[low]))


@inline
def _find_next(model: Model, work: Work, station: int) -> bool:
    """The strongest of its pairs that the station's own rules allow. False if it has none, or no link to spare."""
    sender, pairs = model.senders[station], work.pairs
    while sender.used < sender.most:
        best, most = _NONE, _SPENT
        for at in range(sender.first, sender.end):
            if pairs[np.uint64(at)].merit > most:
                best, most = at, pairs[np.uint64(at)].merit
        if best == _NONE:
            break
        pairs[best].merit = _SPENT
        sight = _sight(model, station, pairs[best].satellite)
        if _is_allowed(model, work, station, pairs[best].satellite, sight):
            sender.next, sender.level_db = best, _eirp_db(model, station, sight) + sender.coupling_db
            return True
    return False


@inline
def _is_allowed(model: Model, work: Work, station: int, satellite: int, sight: Vector) -> bool:
    sender, own, least = model.senders[station], model.stations[station], model.terms[0].least_chord_at_station
    if dot(vector(own.up), sight) < sender.sin_highest:
        azimuths = slice(sender.first_azimuth, sender.end_azimuth)
        sin_least = sin_least_elevation(own, sight, model.azimuths_deg[azimuths], model.min_elevations_deg[azimuths])
        if dot(vector(own.up), sight) < sin_least:
            return False
    exclusion = model.exclusion[station, model.satellites[satellite].zone]
    if (
        max(sight[2] - own.arc_high, own.arc_low - sight[2], 0.0) < exclusion
        and chord_at_station(own, sight) < exclusion
    ):
        return False
    for pair in work.pairs[sender.first : sender.end if least > 0 and sender.used else sender.first]:
        if pair.is_taken and chord_between(sight, _sight(model, station, pair.satellite)) < least:
            return False
    return True


@inline
def _take(model: Model, work: Work, station: int) -> float:
    sender = model.senders[station]
    work.pairs[sender.next].is_taken = 1
    sender.used += 1
    is_silent = sender.level_db <= SILENT_DB + sender.coupling_db
    return 0.0 if is_silent else math.exp(sender.level_db * (math.log(10) / 10))


@kernel
def _share_out(model: Model, work: Work, waiting: int) -> float:
    """The strongest pair of all goes first. Of two as strong, that of the earlier station does."""
    terms, heap, total = model.terms[0], work.heap, 0.0
    for place in range(waiting // 2 - 1, -1, -1):
        _sink(model.senders, heap, place, waiting)
    while waiting:
        station = heap[0]
        pair = work.pairs[model.senders[station].next]
        satellite, sight = model.satellites[pair.satellite], _sight(model, station, pair.satellite)
        is_free, other = satellite.used < terms.most_at_satellite, satellite.last
        while is_free and other != _NONE and terms.least_chord_at_satellite > 0:
            apart = chord_between(sight, _sight(model, work.pairs[other].station, pair.satellite))
            is_free, other = apart >= terms.least_chord_at_satellite, work.pairs[other].before
        if is_free:
            total += _take(model, work, station)
            pair.before, satellite.last, satellite.used = (
                satellite.last,
                model.senders[station].next,
                satellite.used + 1,
            )
        if not _find_next(model, work, station):
            waiting -= 1
            heap[0] = heap[waiting]
        _sink(model.senders, heap, 0, waiting)
    return total


@inline
def _sink(senders: Records, heap: Ints, place: int, size: int) -> None:
    at = np.int64(place)
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and _goes_first(senders, heap[child + 1], heap[child])
        if not _goes_first(senders, heap[child], heap[at]):
            return
        heap[at], heap[child], at = heap[child], heap[at], child


@inline
def _goes_first(senders: Records, one: int, other: int) -> bool:
    own, rival = senders[one].level_db, senders[other].level_db
    return bool(own > rival or (own == rival and one < other))
