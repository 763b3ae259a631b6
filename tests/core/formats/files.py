"""Files as users would hold them, made in memory."""

import io
import zipfile

import openpyxl
import pytest

from core.formats.common.options import Options
from core.formats.convert import convert
from core.models.inputs.errors import InputError


def read(data, target, name="", masks=None, **options):
    data = data.encode() if isinstance(data, str) else data
    return convert(io.BytesIO(data), target, Options(**options), name, masks and io.BytesIO(masks))


def refused(data, target, **options):
    with pytest.raises(InputError) as caught:
        read(data, target, **options)
    return str(caught.value)


def said(conversion):
    return "\n".join(conversion.warnings)


def workbook(formats=None, hidden=(), **sheets):
    """`formats` are number formats by column letter."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        page.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            page.append(row)
        for letter, style in (formats or {}).items():
            for cell in page[letter]:
                cell.number_format = style
    book.save(file := io.BytesIO())
    return file.getvalue()


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def rezipped(data, change):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return zipped({name: change(archive.read(name)) for name in archive.namelist()})
