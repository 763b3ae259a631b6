"""The operator's limits on a study and on the queue. A study's own limits lie behind them."""

import logging
from collections.abc import Iterator
from typing import Any

from fastapi import HTTPException
from sqlalchemy.orm import Session

from api.common.problems import no_room
from core.formats.references import orbit_sets_in
from core.models.inputs.errors import refusal
from core.models.inputs.validation import M, validate
from core.physics.constants import HOUR_S
from core.studies.common.interface import Estimate, Scenario
from core.studies.registry import STUDIES, parse_scenario
from core.types import Document
from store import disk, jobs
from store.settings import Policy

logger = logging.getLogger(__name__)


def checked_scenario(document: Document, policy: Policy) -> tuple[Scenario, Estimate]:
    for path, system in _systems(document, ""):
        _check_lists(system, path, policy)
    scenario = parse_scenario(document)
    _check_every_cell(scenario, "", policy)
    for case in STUDIES[scenario.kind].extremes(scenario):
        for path, system in _systems(case.document(), "base."):
            _check_lists(system, path, policy)
        _check_every_cell(case, "base.", policy)
    estimate = STUDIES[scenario.kind].estimate(scenario)
    if (hours := estimate.max_cpu_s / HOUR_S) > policy.max_cpu_hours:
        message = f"The job could take {hours:.3g} CPU hours, too many for this service; shorten or cap its duration"
        raise refusal("run", message, None, f"up to {policy.max_cpu_hours:g} CPU hours")
    return scenario, estimate


def checked_submission(model: type[M], document: Document, policy: Policy) -> M:
    _check_lists(document, "", policy)
    submission = validate(model, document)
    _check_cells(submission, "", policy)
    return submission


def require_disk_space(policy: Policy) -> None:
    if disk.is_short(policy):
        logger.error("Less than %g MiB is free in %s; see `arcguard purge`", policy.min_free_mib, policy.database_disk)
        raise no_room()


def require_room(session: Session, organisation: str, policy: Policy) -> None:
    require_disk_space(policy)
    if jobs.unfinished(session, organisation) >= policy.max_queued_jobs:
        message = f"The limit is {policy.max_queued_jobs} jobs queued or running. Wait for some to end, or cancel some."
        raise HTTPException(429, message, {"Retry-After": "30"})


def _systems(document: Document, path: str) -> Iterator[tuple[str, Document]]:
    """Each object that holds a constellation, wherever its kind of study keeps it."""
    if "constellation" in document:
        yield path, document
    for name, value in document.items():
        if isinstance(value, dict):
            yield from _systems(value, f"{path}{name}.")
    for index, system in enumerate(_entries(document, "systems")):
        if isinstance(system, dict):
            yield from _systems(system, f"{path}systems[{index}].")
    for prefix, orbit_set in orbit_sets_in(document):
        yield from _systems(orbit_set, path + prefix)


def _check_lists(system: Any, path: str, policy: Policy) -> None:
    """Counts in the document as it came, since checking each entry of a huge list would take seconds."""
    shells, planes = (_entries(system, "constellation", name) for name in ("shells", "planes"))
    satellites = sum(_count(shell, "planes") * _count(shell, "satellites_per_plane") for shell in shells)
    satellites += sum(len(_entries(plane, "arguments_of_latitude_deg")) for plane in planes)
    _check(f"{path}constellation", "satellites", max(satellites, len(shells) + len(planes)), policy.max_satellites)
    stations = len(_entries(system, "earth_stations", "stations"))
    _check(f"{path}earth_stations.stations", "stations", stations, policy.max_stations)


def _check_every_cell(scenario: Scenario, path: str, policy: Policy) -> None:
    for name, value in scenario:
        (_check_every_cell if isinstance(value, Scenario) else _check_cells)(value, f"{path}{name}.", policy)
    for index, system in enumerate(getattr(scenario, "systems", ())):
        _check_cells(getattr(system, "ngso", None), f"{path}systems[{index}].ngso.", policy)


def _check_cells(system: Any, path: str, policy: Policy) -> None:
    """Automatic rings have no count until they are searched, and are held by the limit on CPU time."""
    cells: Any = getattr(system, "earth_stations", None)
    if isinstance(getattr(cells, "rings", None), int):
        _check(f"{path}earth_stations.rings", "stations", cells.station_count(cells.rings), policy.max_stations)


def _check(path: str, things: str, count: int, most: int) -> None:
    if count > most:
        raise refusal(path, f"Too many {things} for this service", count, f"up to {most} {things}")


def _entries(value: Any, *path: str) -> list[Any]:
    for name in path:
        value = value.get(name) if isinstance(value, dict) else None
    return value if isinstance(value, list) else []


def _count(shell: Any, name: str) -> int:
    """What is no count at all is left for the model to refuse by name."""
    value = shell.get(name) if isinstance(shell, dict) else None
    return int(value) if isinstance(value, int | float) and 0 < value < 10**9 else 0
