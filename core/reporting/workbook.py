"""Tables as an xlsx workbook: the same bytes each time, with a user's text kept as text."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

_WIDEST, _LOOKED_AT = 70, 200
_NO_DATE = datetime(1980, 1, 1)


def workbook(sheets: Mapping[str, tuple[Sequence[str], Sequence[Sequence[Any]]]]) -> bytes:
    """Each sheet is its headings and its rows."""
    import openpyxl  # slow to import
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter
    from openpyxl.writer.excel import ExcelWriter

    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator, book.properties.created, book.properties.modified = "Arcguard", _NO_DATE, _NO_DATE
    for title, (headings, rows) in sheets.items():
        sheet = book.create_sheet(title)
        for row in (headings, *rows):
            sheet.append(row)
        for cell in (cell for row in sheet.iter_rows() for cell in row if isinstance(cell.value, str)):
            cell.data_type = "s"  # never a formula
            if len(cell.value) > _WIDEST:
                cell.alignment = Alignment(wrap_text=True, vertical="top")
        for column, cell in enumerate(sheet[1]):
            width = max(len(str(row[column])) for row in (headings, *rows[:_LOOKED_AT]))
            cell.font, sheet.column_dimensions[get_column_letter(column + 1)].width = (
                Font(bold=True),
                min(width + 2, _WIDEST),
            )
        sheet.freeze_panes = "A2"
    dated, content = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(dated, "w")).save()
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(content, "w") as archive:
        for name in source.namelist():
            archive.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return content.getvalue()
