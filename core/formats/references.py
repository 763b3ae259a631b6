"""The places where a scenario may give {"file": path} for a command to read."""

from collections.abc import Iterator
from typing import Any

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
    "filing": "filing",
    "mss.constellation": "constellation",
    "simulation.constellation": "constellation",
    "fixed_service.non_gso.constellation": "constellation",
    "relay_users.constellation": "constellation",
    "relay_users.research_constellation": "constellation",
}
WHOLE_FILES = ("sites", "mask", "operating_parameters", "masks", "parameter_sets", "filing")
"""The targets that take no further fields beside their file."""
LISTS: dict[str, Target] = {"masks": "masks", "plane_masks": "mask", "operating_parameters": "parameter_sets"}
"""The lists whose entries may each be a file. Only an examination has a list of operating parameters."""
BESIDE_A_MASK, BESIDE_PARAMETERS = ("planes", "beamwidth_deg", "stations"), ("link",)
"""What such an entry may give besides its file, its XML or its id."""


def scenarios_in(document: Document, prefix: str = "") -> Iterator[tuple[str, Document]]:
    """The document, and each base within it, with what its fields' paths begin with."""
    yield prefix, document
    if isinstance(base := document.get("base"), dict):
        yield from scenarios_in(base, f"{prefix}base.")


def holders_in(document: Document) -> Iterator[tuple[str, Document, Document]]:
    """Like `scenarios_in`, with an aggregate's systems and a filing's orbit sets; and the scenario of each."""
    for prefix, scenario in scenarios_in(document):
        yield prefix, scenario, scenario
        systems = scenario.get("systems")
        for index, system in enumerate(systems if isinstance(systems, list) else ()):
            if isinstance(system, dict):
                yield f"{prefix}systems[{index}].", system, scenario
        for inner, orbit_set in orbit_sets_in(scenario):
            yield prefix + inner, orbit_set, scenario


def orbit_sets_in(document: Document) -> Iterator[tuple[str, Document]]:
    """Those of a scenario's filing, with what their fields' paths begin with."""
    sets = document["filing"].get("orbit_sets") if isinstance(document.get("filing"), dict) else None
    for index, each in enumerate(sets if isinstance(sets, list) else ()):
        if isinstance(each, dict):
            yield f"filing.orbit_sets[{index}].", each


def lists_in(document: Document) -> Iterator[tuple[str, Target, list[Any]]]:
    """Each list of masks or operating parameters, at any depth: its path, what its files are read as, and itself."""
    for prefix, holder, _ in holders_in(document):
        for name, target in LISTS.items():
            if isinstance(holder.get(name), list):
                yield prefix + name, target, holder[name]


def with_further(entries: list[Document], further: Document) -> list[Document]:
    """Of several masks in one file, each gets the fields that its kind takes. A field that none takes goes to all."""

    def takes(entry: Document, name: str) -> bool:
        return name not in BESIDE_A_MASK or (entry.get("transmitter") == "earth_station") != (name == "planes")

    odd = {name for name in further if not any(takes(entry, name) for entry in entries)}
    return [entry | {name: x for name, x in further.items() if name in odd or takes(entry, name)} for entry in entries]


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
