"""Draws a Matplotlib figure to bytes: the same bytes each time, with a user's text kept as text."""

import io
import textwrap
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "arcguard",
    "font.size": 10,
    "axes.titlesize": 10,
}
_NO_METADATA = {"svg": {"Date": None, "Creator": None}, "png": {"Software": None}}
_ONE_AT_A_TIME = threading.Lock()
"""Matplotlib's settings are global."""
_KEPT: ContextVar["list[Figure] | None"] = ContextVar("kept", default=None)


@contextmanager
def keeping_figures() -> Iterator["list[Figure]"]:
    """Collects the figures that are drawn meanwhile, for a caller who wants more than their bytes."""
    figures: list[Figure] = []
    token = _KEPT.set(figures)
    try:
        yield figures
    finally:
        _KEPT.reset(token)


def picture(
    file_format: str, name: str, subtitle: str, draw: Callable[["Figure", "Axes"], None], height_in: float = 6.4
) -> bytes:
    import matplotlib as mpl  # slow to import, and most commands draw nothing
    from matplotlib.figure import Figure

    with _ONE_AT_A_TIME, mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure, file = Figure(figsize=(9, height_in), dpi=130, layout="constrained"), io.BytesIO()
        draw(figure, figure.add_subplot())
        figure.suptitle("\n".join([*textwrap.wrap(name, 95), subtitle]), x=0.012, ha="left", fontsize=11)
        figure.savefig(file, format=file_format, metadata=_NO_METADATA[file_format])
    if (kept := _KEPT.get()) is not None:
        kept.append(figure)
    return file.getvalue()
