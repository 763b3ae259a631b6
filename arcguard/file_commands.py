"""The commands that read users' files."""

from collections.abc import Callable

COMMANDS: tuple[Callable[..., None], ...] = ()
