"""The rows of a table whose status says that they are gone."""

from collections import Counter

from core.formats.common.conversion import listed
from core.formats.common.leaving_out import Sieve
from core.formats.common.status import is_unclear, says_gone, status_heading
from core.formats.tables.layout.sheets import Row
from core.formats.tables.layout.table import Table
from core.models.inputs.errors import Problem, printable


def keep_present(table: Table, sieve: Sieve) -> None:
    """Refuses such rows, or with `skip_unusable` takes them out of the table."""
    headings = {i: table.header.headings[i] for i in table.unused() if status_heading(table.header.headings[i])}
    if not headings:
        return

    def present(row: Row) -> Row:
        for index, heading in headings.items():
            if says_gone(heading, row.cell(index)):
                place = f"{table.sheet.place(row)}, {table.headings([index])}"
                problem = Problem(place, "This says that it is gone or out of use", row.cell(index))
                raise sieve.unusable(table.label(row), f"gone or out of use, by {table.headings([index])}", problem)
        return row

    table.keep(sieve.each(table.rows, present))
    sieve.require_some(table.rows)
    table.used.update(headings)
    for index, heading in headings.items():
        if unclear := Counter(cell for row in table.rows if is_unclear(heading, cell := row.cell(index))):
            counts = [f'{count} with "{printable(cell)}"' for cell, count in unclear.items()]
            table.warnings.append(f"Kept as in use, whatever {table.headings([index])} says: {listed(counts)}.")
