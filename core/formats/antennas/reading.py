"""Tells which program wrote a pattern, if any did."""

import re

from core.formats.antennas.grasp import is_grasp, read_grasp
from core.formats.antennas.planet import is_planet, read_planet
from core.formats.antennas.solvers import far_field_in, far_field_in_text, read_far_field
from core.formats.antennas.table import read_pattern_table
from core.formats.common.archives import ZIP_SIGNATURE
from core.formats.common.conversion import Conversion
from core.formats.common.options import Options
from core.formats.common.text import decode
from core.models.inputs.errors import refusal

_HEAD_CHARACTERS = 20_000
_UNREAD = {
    "a CST far-field source (.ffs)": re.compile(r"\A\s*// ?CST Farfield Source", re.IGNORECASE),
    "an HFSS far-field data file (.ffd)": re.compile(r"\A\s*(?:\S+[ \t]+\S+[ \t]+\d+\s+){2}Frequencies", re.IGNORECASE),
    "a GRASP grid (.grd)": re.compile(r"^\+\+\+\+[ \t]*\n[ \t]*1[ \t]*\n", re.MULTILINE),
}


def read_antenna(data: bytes, options: Options) -> Conversion:
    """With `columns`, the user has said what the table is."""
    if options.columns is not None:
        return read_pattern_table(data, options)
    if data.startswith(ZIP_SIGNATURE):
        from core.formats.tables.layout.workbook import read_workbook  # openpyxl is slow to import

        wanted = (options.sheet or "").strip().casefold()
        sheets = (s for s in read_workbook(data) if (s.name.strip().casefold() == wanted if wanted else not s.hidden))
        table = far_field_in(sheets)
    else:
        text = decode(data, options.encoding)[0]
        head = text[:_HEAD_CHARACTERS]
        for kind in (kind for kind, sign in _UNREAD.items() if sign.search(head)):
            allowed = "gain against theta, from HFSS as CSV or from CST as ASCII; or GRASP's .cut"
            raise refusal("", f"The file is {kind}, which Arcguard does not read", None, allowed)
        if is_planet(head):
            return read_planet(text, options)
        if is_grasp(head):
            return read_grasp(text, options)
        table = far_field_in_text(text)
    return read_far_field(table, options) if table else read_pattern_table(data, options)
