"""A result's CDF as CSV."""

from collections.abc import Sequence

import numpy as np

from core.physics.units import from_db
from core.types import Document

_OF_THE_VICTIM = ("frequency_ghz", "diameter_m", "reference_bandwidth_khz")
"""In every row, so that the curve cannot be added to one for another victim."""


def cdf_csv(others: Sequence[str], result: Document) -> bytes:
    """Numbers only, so that it is safe to open in a spreadsheet. The result's `others` curves have a column each."""
    cdf, noise = result["cdf"], result["noise"]
    tenths = {
        round(10 * db) for curve in (result, *(result[name] for name in others)) for db in curve["cdf"]["epfd_db"][-1:]
    }
    levels_db = np.arange(round(10 * cdf["epfd_db"][0]), max(tenths) + 1) / 10 if cdf["epfd_db"] else np.zeros(0)
    sources = {name: (cdf, name) for name in ("percent_exceeded", "percent_exceeded_low", "percent_exceeded_high")}
    sources |= {f"{name}_percent_exceeded": (result[name]["cdf"], "percent_exceeded") for name in others}
    columns = {"epfd_db": [f"{db:.1f}" for db in levels_db]}
    for heading, (curve, name) in sources.items():
        columns[heading] = [f"{p:.10g}" for p in np.interp(levels_db, curve["epfd_db"] or [0], curve[name] or [0])]
    if noise:
        ratios_db = levels_db + noise["epfd_to_i0_n0_db"]
        columns["i0_n0_db"] = [f"{db:.3f}" for db in ratios_db]
        columns["delta_t_over_t_percent"] = [f"{100 * from_db(db):.4g}" for db in ratios_db]
    if cdf["epfd_db"] and result.get("diameter_m"):
        columns |= {name: [f"{result[name]:.10g}"] * len(levels_db) for name in _OF_THE_VICTIM}
    return "".join(",".join(row) + "\r\n" for row in (columns, *zip(*columns.values(), strict=True))).encode()
