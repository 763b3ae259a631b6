"""The places where a scenario may give {"file": path} for a command to read."""

from collections.abc import Iterator

from core.formats.common.conversion import Target
from core.types import Document

FILE_FIELDS: dict[str, Target] = {
    "ngso.constellation": "constellation",
    "ngso.earth_stations": "stations",
    "ngso.antenna": "antenna",
    "ngso.traffic": "traffic",
    "gso.earth_station.antenna": "antenna",
    "sites": "sites",
    "mask": "mask",
    "operating_parameters": "operating_parameters",
    "distribution": "distribution",
    "mss.constellation": "constellation",
    "simulation.constellation": "constellation",
    "fixed_service.non_gso.constellation": "constellation",
    "relay_users.constellation": "constellation",
    "relay_users.research_constellation": "constellation",
}
WHOLE_FILES = ("sites", "mask", "operating_parameters")
"""The targets that take no further fields beside their file."""


def scenarios_in(document: Document, prefix: str = "") -> Iterator[tuple[str, Document]]:
    """The document, and each base within it, with what its fields' paths begin with."""
    yield prefix, document
    if isinstance(base := document.get("base"), dict):
        yield from scenarios_in(base, f"{prefix}base.")


def holders_in(document: Document) -> Iterator[tuple[str, Document, Document]]:
    """Like `scenarios_in`, with each of an aggregate's systems too; and the scenario that each belongs to."""
    for prefix, scenario in scenarios_in(document):
        yield prefix, scenario, scenario
        systems = scenario.get("systems")
        for index, system in enumerate(systems if isinstance(systems, list) else ()):
            if isinstance(system, dict):
                yield f"{prefix}systems[{index}].", system, scenario


def file_references(document: Document) -> Iterator[tuple[str, Target, Document]]:
    """Each field that names a file: its path, what it is read as, and the object that holds it.

    A document with no `kind` may be an `ngso` or `gso` object by itself.
    """
    for path, target in FILE_FIELDS.items():
        keys = path.split(".")
        if "kind" not in document and keys[0] in ("ngso", "gso") and keys[0] not in document:
            keys = keys[1:]
        holder = document
        for key in keys[:-1]:
            holder = holder[key] if isinstance(holder.get(key), dict) else {}
        if isinstance(holder.get(keys[-1]), dict) and "file" in holder[keys[-1]]:
            yield ".".join(keys), target, holder
