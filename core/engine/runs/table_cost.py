"""What a long or rough antenna table adds to the fast method's cost; see core/engine/fast/common/gain_table.py.

The other prices already hold a smooth pattern of a few hundred points, so such a table adds nothing here.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from core.physics.antennas.pattern import Pattern

_PIECE_S, _PASSED_PIECE_S = 1.5e-5, 1.5e-9
_PIECES_A_DB, _CELLS_A_RADIAN = 8, 4096
_USUAL_PIECES, _USUAL_STRIDES_A_RADIAN = 5000, 100
_STRIDE_ERROR = 0.01


class TableCost(NamedTuple):
    building_s: float = 0
    """Once in each process that runs a part."""
    strides_a_radian: float = 0
    look_up_s: float = 0


@lru_cache(maxsize=8)
def table_cost(pattern: Pattern) -> TableCost:
    """A move h over which the slope of ln G changes by T is out by h T / 4, and that sets the length of a stride."""
    if pattern.table is None:
        return TableCost()
    widths_rad, rises_db = np.radians(np.diff(pattern.table[:, 0])), np.diff(pattern.table[:, 1])
    widths_rad = np.maximum(widths_rad, 1e-12)
    pieces = 2 + _PIECES_A_DB * np.abs(rises_db)
    turns = np.abs(np.diff(rises_db / widths_rad)) * math.log(10) / 10
    strides = np.sqrt(turns * widths_rad[1:] / (4 * _STRIDE_ERROR)).sum() / math.pi
    more = max(float(pieces.sum()) - _USUAL_PIECES, 0)
    in_a_cell = more / max(1, _CELLS_A_RADIAN * math.radians(pattern.table[-2, 0]))
    return TableCost(more * _PIECE_S, max(float(strides) - _USUAL_STRIDES_A_RADIAN, 0), in_a_cell / 2 * _PASSED_PIECE_S)
