"""What is said of a result, apart from how it is shown. All of it is plain text."""

import re
from dataclasses import dataclass
from typing import TypeAlias

_NUMBER = re.compile(r"(?!.*°[NSEW])[-+]?\d[\d.e+-]*(?![A-Za-z\d.+-])|no signal|up to ")


@dataclass(frozen=True)
class Table:
    """A column headed "Verdict" holds verdicts, as the result spells them."""

    title: str
    headings: tuple[str, ...]
    rows: list[tuple[str, ...]]
    detail: bool = False
    """True if it is left out of the summary in a terminal."""

    def is_numeric(self, column: int) -> bool:
        """Whether to set the column flush right."""
        cells = [row[column] for row in self.rows if row[column]]
        return 2 * sum(bool(_NUMBER.match(cell)) for cell in cells) >= len(cells)


@dataclass(frozen=True)
class Picture:
    file: str
    """The name of one of the study's SVG files."""
    caption: str


Outline: TypeAlias = list[str | Table | Picture]
"""The most telling first. A string is a paragraph."""
