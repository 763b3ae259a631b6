"""The few lines with which a result opens, alike in the terminal, a notebook, the console and the report."""

from dataclasses import dataclass

from pydantic import BaseModel, ConfigDict

from core.reporting import wording
from core.statistics.confidence import Interval
from core.types import Document

_SIGN = "Negative means over the limit, and positive means room to spare."


@dataclass(frozen=True)
class Gist:
    """What a study has to say in those lines. Each text is whole sentences, or empty."""

    subject: str = ""
    """The systems and the place that were examined."""
    interval_db: Interval = (None, None)
    """Of the worst margin."""
    deciding: str = ""
    """The limit point, or the part of the study, that gives the verdict."""
    why: str = ""
    advice: str = ""
    """What to try next, where the usual questions are not it."""


class Line(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    label: str
    """Examined, Verdict, Margin, Decided by, Why or Next. One with nothing to say is left out."""
    lead: str = ""
    """The verdict or the margin, to be stressed before `text`."""
    text: str
    """Plain text."""


def lines_of(result: Document, method: str, gist: Gist, advice: str) -> list[Line]:
    """A study that cannot name a cause gives its verdict's grounds as the why."""
    count, reason = len(result["warnings"]), result["verdict_reason"]
    warned = f"Read it with its {'warning' if count == 1 else f'{count} warnings'}." if count else ""
    lines = [
        Line(label="Examined", text=sentences(method, gist.subject)),
        Line(label="Verdict", lead=wording.verdict(result["verdict"]), text=sentences(gist.why and reason, warned)),
        _margin(result.get("worst_margin_db"), gist.interval_db),
        Line(label="Decided by", text=gist.deciding),
        Line(label="Why", text=gist.why or reason),
        Line(label="Next", text=gist.advice or advice),
    ]
    return [line for line in lines if line.lead or line.text]


def sentences(*texts: str) -> str:
    return " ".join(filter(None, texts))


def _margin(margin_db: float | None, interval_db: Interval) -> Line:
    if margin_db is None:
        return Line(label="Margin", text="There is none in dB.")
    low, high = map(wording.margin, interval_db)
    span = f"{low} to {high} dB" if low and high else f"{low} dB or more" if low else high and f"{high} dB or less"
    return Line(
        label="Margin",
        lead=f"{wording.margin(margin_db)} dB",
        text=sentences(span and f"(95 % interval: {span}).", _SIGN),
    )
