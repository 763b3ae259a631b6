"""Type names used throughout, and how progress is shared out."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Complexes: TypeAlias = NDArray[np.complex128]
Bools: TypeAlias = NDArray[np.bool_]
Document: TypeAlias = dict[str, Any]
"""A JSON object."""
Progress: TypeAlias = Callable[[float], None]
"""Told every so often what fraction of a part is done. It may raise, to stop the part."""


def within(progress: Progress, done: int, count: int, share: float) -> None:
    """The progress of one of `count` equal steps."""
    progress((done + share) / count)
