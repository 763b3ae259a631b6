"""The errors that callers catch. `core` raises InputError too, so this imports only the standard library."""

import json
import math
from dataclasses import dataclass, replace
from typing import Any

_SHOWN_CHARACTERS = 80


@dataclass(frozen=True)
class Problem:
    """One bad field: where it is, what is wrong, what was given and what would do."""

    path: str
    message: str
    value: Any = None
    allowed: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "path", printable(self.path, 4 * _SHOWN_CHARACTERS))
        object.__setattr__(self, "value", _quotable(self.value))

    def __str__(self) -> str:
        text = f"{self.path}: {self.message}" if self.path else self.message
        if self.value is not None:
            text += f". Got {json.dumps(self.value, ensure_ascii=False)}"
        if self.allowed:
            text += f". Allowed: {self.allowed}"
        return text + "."


class InputError(ValueError):
    """A scenario or submission was refused; `problems` holds every reason found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = list(problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def within(self, field: str, joint: str = ", ") -> "InputError":
        """The same problems, as parts of this field. By default they are places in a file that the field holds."""
        return InputError(*(replace(p, path=f"{field}{joint}{p.path}" if p.path else field) for p in self.problems))


class ServiceError(RuntimeError):
    """The service refused a request, or could not be reached (then `status` is None)."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class JobError(RuntimeError):
    """A job failed or was cancelled; `job` is its last state."""

    def __init__(self, job: dict[str, Any]) -> None:
        ending = f"failed: {job['error']}" if job["status"] == "failed" else "was cancelled."
        super().__init__(f"Job {job['id']} {ending}")
        self.job = job


def refusal(path: str, message: str, value: Any = None, allowed: str | None = None) -> InputError:
    """The error for a single field. Inside a model's validator, `path` is relative to that model."""
    return InputError(Problem(path, message, value, allowed))


def printable(text: str, length: int = _SHOWN_CHARACTERS) -> str:
    """A user's text, shortened, with control characters and broken Unicode spelt out."""
    shown = "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text[:length])
    return shown + ("…" if len(text) > length else "")


def _quotable(value: Any) -> Any:
    """A value that is short and is valid JSON, whatever was sent."""
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number of over 30 digits"
    if value is None or isinstance(value, int | float):
        return value
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, list | tuple):
        flat = len(value) <= 4 and not any(isinstance(item, list | tuple | dict) for item in value)
        return [_quotable(item) for item in value] if flat else f"a list of {len(value)}"
    return "an object" if isinstance(value, dict) else f"a {type(value).__name__}"
