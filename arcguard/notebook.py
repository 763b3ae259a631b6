"""What a notebook shows: a result, and a job's progress. IPython is used only where it is running already."""

import base64
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from html import escape

from arcguard.documents import Document

_TONES = {"pass": "#0a6640", "fail": "#b0221a", "inconclusive": "#7d5200"}
_CELL = "text-align:left;vertical-align:top;padding:.15em .6em;background:#f3f6f8;color:#16232e"


def result_html(name: str, answer: Document, warnings: list[str], svg: bytes | None) -> str:
    """It sets its own colours, so that it reads in a dark theme too. The picture is an image, in which nothing runs."""
    tone = _TONES.get(answer["verdict"], "#46525e")
    rows = [(x["label"], x["lead"], x["text"]) for x in answer["lines"]] + [("Warning", "", text) for text in warnings]
    body = "".join(
        f'<tr><th style="{_CELL};white-space:nowrap">{escape(label)}</th>'
        f'<td style="{_CELL}"><strong style="color:{tone}">{escape(lead)}</strong> {escape(text)}</td></tr>'
        for label, lead, text in rows
    )
    address = f"data:image/svg+xml;base64,{base64.b64encode(svg or b'').decode()}"
    picture = f'<img src="{address}" alt="{escape(answer["picture"])}" style="width:100%">' if svg else ""
    return (
        f'<div class="tex2jax_ignore mathjax_ignore" style="max-width:52em"><p><strong>{escape(name)}</strong></p>'
        f'<table style="table-layout:auto;width:100%;border-left:.35em solid {tone}">{body}</table>{picture}</div>'
    )


@contextmanager
def progress_bar() -> Iterator[Callable[[float], None] | None]:
    """None outside a notebook. The bar goes when the work ends."""
    ipython = sys.modules.get("IPython")
    if ipython is None or getattr(ipython.get_ipython(), "kernel", None) is None:
        yield None
        return
    shown, handle = 0, ipython.display.display(_bar(0), raw=True, display_id=True)

    def show(done: float) -> None:
        nonlocal shown
        if int(100 * done) != shown:
            shown = int(100 * done)
            handle.update(_bar(shown), raw=True)

    try:
        yield show
    finally:
        handle.update({"text/html": "", "text/plain": ""}, raw=True)


def _bar(percent: int) -> dict[str, str]:
    words = f"{percent} %" if percent else "Starting (a first run compiles kernels)"
    return {"text/html": f'<progress value="{percent}" max="100"></progress> {words}', "text/plain": words}
