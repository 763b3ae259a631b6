"""Paths to the fields of a scenario, as errors print them."""

import re
from typing import TypeAlias

from core.models.inputs.errors import refusal

Key: TypeAlias = str | int

EXAMPLE_PATH = "a path such as ngso.constellation.shells[0].altitude_km"
_PATH = re.compile(r"[^.\[\]]+(\.[^.\[\]]+|\[\d{1,9}\])*")


def keys_of(path: str) -> list[Key]:
    return [int(key[1:-1]) if key[0] == "[" else key for key in re.findall(r"\[\d+\]|[^.\[\]]+", path)]


def path_of(keys: list[Key]) -> str:
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in keys).lstrip(".")


def require_path(path: str, own_path: str) -> None:
    """Refuses it as the field `own_path`."""
    if not _PATH.fullmatch(path):
        raise refusal(own_path, "Not a path", path, EXAMPLE_PATH)
