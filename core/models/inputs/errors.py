"""The one error that bad input raises. It is kept in `arcguard`, so that a client can catch it without `core`."""

import json
from collections.abc import Iterable
from typing import Any

from arcguard.errors import InputError, Problem, printable, refusal

__all__ = ["InputError", "Problem", "one_of", "printable", "refusal"]


def one_of(choices: Iterable[Any]) -> str:
    return " or ".join(json.dumps(choice) for choice in choices)
