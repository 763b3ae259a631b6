"""Arcguard installs packages with everyday names, such as `core`, and a user's project may have its own of each."""

import importlib.util
import os
import sys
from contextlib import suppress
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

_NAMES = ("api", "core", "migrations", "store", "worker")
_HOME = Path(__file__).parents[1]


def require_our_core(need: str) -> None:
    """In the caller's process, whose own `core` must go on working. It is found, and never imported."""
    loaded = sys.modules.get("core")
    spec = importlib.util.find_spec("core") if loaded is None else loaded.__spec__
    if spec is None or not _is_ours(spec):
        where = spec and (spec.origin or next(iter(spec.submodule_search_locations or ()), None))
        raise ImportError(
            f"{need} needs Arcguard's package `core`, but in this program that name means {where or 'another module'}. "
            "Rename that one, or use the `arcguard` command, which is not affected. arcguard.Client works too, with a "
            "mapping or a JSON file that names no other files.",
            name="core",
        )


def put_ours_first() -> None:
    """In a process that is Arcguard's alone, and in those that it starts."""
    with suppress(FileNotFoundError):  # the working folder may have been deleted
        if not sys.flags.safe_path and Path(sys.path[0]) == Path.cwd() != _HOME:
            del sys.path[0]  # `python -m` put it there, where any file of the user's could stand in for a library
    sys.path[:] = _with_ours_first(sys.path)
    if inherited := os.environ.get("PYTHONPATH"):
        os.environ["PYTHONPATH"] = os.pathsep.join(_with_ours_first(inherited.split(os.pathsep)))


def _with_ours_first(folders: list[str]) -> list[str]:
    """Unchanged unless one of them would hide a package of ours. A folder with no __init__.py hides nothing."""
    for index, folder in enumerate(folders):
        specs = (PathFinder.find_spec(name, [folder]) for name in _NAMES)
        if found := [spec for spec in specs if spec and spec.origin]:
            return folders if all(map(_is_ours, found)) else [*folders[:index], str(_HOME), *folders[index:]]
    return folders


def _is_ours(spec: ModuleSpec) -> bool:
    return spec.origin is not None and Path(spec.origin).resolve() == (_HOME / spec.name / "__init__.py").resolve()
